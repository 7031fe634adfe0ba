package io.locsme.beamform.condition;

import static io.locsme.linalg.ComplexVectors.entry;
import static io.locsme.linalg.ComplexVectors.set;

import io.locsme.beamform.filterbank.SubbandFrame;
import io.locsme.linalg.Complex;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Divides each sensor by its calibrated complex gain, so that later stages see ideal sensors. */
public final class GainEqualizer {
  private final Complex[] inverses;

  /** The gains are {@code re, im} pairs, or null if all are 1. */
  public GainEqualizer(double @Nullable [] gains) {
    inverses =
        gains == null
            ? new Complex[0]
            : IntStream.range(0, gains.length / 2)
                .mapToObj(m -> entry(gains, m).inverse())
                .toArray(Complex[]::new);
  }

  /** Changes the frame in place, and returns it. */
  public SubbandFrame apply(SubbandFrame frame) {
    for (double[] snapshot : frame.snapshots()) {
      for (int m = 0; m < inverses.length; m++) {
        set(snapshot, m, entry(snapshot, m).times(inverses[m]));
      }
    }
    return frame;
  }
}
