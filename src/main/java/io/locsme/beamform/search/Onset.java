package io.locsme.beamform.search;

import java.util.Arrays;
import java.util.stream.DoubleStream;

/**
 * A bin of a frame that is much louder than before, so that it holds a wave ahead of its echoes.
 *
 * @param beat the number of the frame among those listened to
 * @param phases the snapshot with each sensor scaled to size 1
 */
record Onset(long beat, int bin, double power, double[] phases) {
  /** The numbers of a stored row before the phases. */
  static final int FIELDS = 3;

  static Onset of(double[] row) {
    return new Onset(
        (long) row[0], (int) row[1], row[2], Arrays.copyOfRange(row, FIELDS, row.length));
  }

  double[] row() {
    return DoubleStream.concat(DoubleStream.of((double) beat, bin, power), Arrays.stream(phases))
        .toArray();
  }
}
