package io.locsme.beamform.diagnostics;

import io.locsme.beamform.state.StateIo;
import java.io.IOException;
import java.util.Arrays;

/**
 * Each bin's mean over the running stretch of beats and the one before. Unlike a fading mean, it
 * forgets a loud past as soon as a faint one.
 */
final class RecentMeans {
  private static final int FIRST = 8;

  private final int stretch;
  private final double[] earlier;
  private final double[] running;
  private long beats;

  RecentMeans(int bins, int stretch) {
    this.stretch = stretch;
    earlier = new double[bins];
    running = new double[bins];
  }

  void add(double[] values) {
    if (startOf(beats) == beats) {
      System.arraycopy(running, 0, earlier, 0, running.length);
      Arrays.fill(running, 0);
    }
    Arrays.setAll(running, k -> running[k] + values[k]);
    beats++;
  }

  /** The first stretches double, so that what leaked before the weights settled is soon dropped. */
  private long startOf(long beat) {
    return beat >= stretch ? beat - beat % stretch : beat < FIRST ? 0 : Long.highestOneBit(beat);
  }

  double[] means() {
    double count = Math.max(1, beats - startOf(startOf(beats - 1) - 1));
    double[] means = new double[running.length];
    Arrays.setAll(means, k -> (earlier[k] + running[k]) / count);
    return means;
  }

  void transfer(StateIo io) throws IOException {
    io.fill(earlier);
    io.fill(running);
    beats = io.field(beats);
  }
}
