package io.locsme.beamform.diagnostics;

import static io.locsme.beamform.diagnostics.WarningParameters.WARNINGS;

import io.locsme.linalg.Buffers;
import java.util.Arrays;

/**
 * Each bin's mean over the running stretch of steps and the stretch before. Unlike an exponential
 * average, it forgets a loud past as soon as a faint one.
 */
public final class RecentMeans {

  public record State(double[] earlier, double[] running, long steps) {}

  private final int stretch;
  private final double[] earlier;
  private final double[] running;
  private long steps;

  RecentMeans(int bins, int stretch) {
    this.stretch = stretch;
    earlier = new double[bins];
    running = new double[bins];
  }

  void add(double[] values) {
    if (startOf(steps) == steps) {
      System.arraycopy(running, 0, earlier, 0, running.length);
      Arrays.fill(running, 0);
    }
    Arrays.setAll(running, k -> running[k] + values[k]);
    steps++;
  }

  /** The first stretches double, so that what leaked before the weights settled is soon dropped. */
  private long startOf(long step) {
    return step >= stretch
        ? step - step % stretch
        : step < WARNINGS.firstStretch() ? 0 : Long.highestOneBit(step);
  }

  double[] means() {
    double count = Math.max(1, steps - startOf(startOf(steps - 1) - 1));
    double[] means = new double[running.length];
    Arrays.setAll(means, k -> (earlier[k] + running[k]) / count);
    return means;
  }

  State state() {
    return new State(earlier.clone(), running.clone(), steps);
  }

  void restore(State state) {
    Buffers.fill(earlier, state.earlier);
    Buffers.fill(running, state.running);
    steps = state.steps;
  }
}
