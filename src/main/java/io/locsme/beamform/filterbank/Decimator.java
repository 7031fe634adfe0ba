package io.locsme.beamform.filterbank;

import io.locsme.linalg.Buffers;
import io.locsme.linalg.FloatWorkspace;
import io.locsme.linalg.Kernels;
import java.util.Objects;

/** Runs a {@link BandPass} on each sensor. An output comes as soon as all its inputs have. */
public final class Decimator {
  private static final FloatWorkspace OUTPUT = new FloatWorkspace();

  /** The snapshots that later outputs still need. */
  public record State(float[] history) {}

  private final BandPass filter;
  private final int length;
  private final int[] offsets;
  private float[] history = new float[0];

  Decimator(BandPass filter, int sensors) {
    this.filter = filter;
    length = 2 * sensors;
    offsets = new int[2 * filter.re().length];
  }

  /**
   * Returns the snapshots that this input completes. They lie in the thread's workspace, so they
   * hold only until a decimator runs again. They may be its input.
   */
  Snapshots process(PolyphaseRun input) {
    Snapshots run = input.snapshots();
    int step = filter.decimation();
    int kept = history.length / length;
    int outputs = Math.max(0, kept + run.count() - 2 * filter.reach() - 1 + step) / step;
    float[] next = new float[(kept + run.count() - outputs * step) * length];
    int fresh = Math.min(next.length, run.count() * length);
    System.arraycopy(history, history.length + fresh - next.length, next, 0, next.length - fresh);
    System.arraycopy(
        run.samples(),
        (run.first() + run.count()) * length - fresh,
        next,
        next.length - fresh,
        fresh);
    float[] result = outputs == 0 ? new float[0] : convolve(input, outputs);
    history = next;
    return new Snapshots(result, 0, outputs);
  }

  private float[] convolve(PolyphaseRun input, int outputs) {
    float[] x = input.rows(filter.decimation(), history);
    int centre = filter.reach() - history.length / length;
    for (int k = 0; k <= filter.reach(); k++) {
      offsets[2 * k] = input.placeOf(centre + k);
      offsets[2 * k + 1] = input.placeOf(centre - k);
    }
    int padded = (outputs * length + Kernels.RUN - 1) & -Kernels.RUN;
    float[] y = OUTPUT.take(padded);
    Kernels.CHOSEN.convolve(filter.re(), filter.im(), offsets, x, padded, y);
    return y;
  }

  void clear() {
    history = new float[0];
  }

  State state() {
    return new State(history);
  }

  void restore(State state) {
    Buffers.checked(state.history.length % length, 0);
    Objects.checkIndex(state.history.length / length, 2 * filter.reach() + 1);
    history = state.history;
  }
}
