package io.locsme.beamform.filterbank;

import io.locsme.linalg.FloatWorkspace;
import io.locsme.linalg.Kernels;

/**
 * A run of finite complex snapshots, for filters that decimate it. For the step d, snapshot i is
 * copied to row i mod d, so that the inputs of one tap for all outputs are consecutive. The
 * channels of a stream share that copy. It lives in the thread's workspace, so it holds only until
 * another run uses the same.
 */
public final class PolyphaseRun {
  private static final FloatWorkspace OF_STREAM = new FloatWorkspace();
  private static final FloatWorkspace OF_CHANNEL = new FloatWorkspace();

  /** The least room for a filter's history before the run. No anti-aliasing filter needs more. */
  private static final int LEAST_ROOM = 128;

  private final Snapshots run;
  private final int length;
  private final FloatWorkspace workspace;
  private float[] rows = new float[0];
  private int step;
  private int room;
  private int rowLength;

  private PolyphaseRun(Snapshots run, int sensors, FloatWorkspace workspace) {
    this.run = run;
    this.workspace = workspace;
    length = 2 * sensors;
  }

  /** For the stream's own snapshots. */
  public static PolyphaseRun ofStream(Snapshots run, int sensors) {
    return new PolyphaseRun(run, sensors, OF_STREAM);
  }

  /** For those between two filters of one channel. */
  static PolyphaseRun ofChannel(Snapshots run, int sensors) {
    return new PolyphaseRun(run, sensors, OF_CHANNEL);
  }

  public Snapshots snapshots() {
    return run;
  }

  /** The rows for a step that is a power of two, with a filter's history just before the run. */
  float[] rows(int wantedStep, float[] history) {
    int kept = history.length / length;
    if (wantedStep != step || kept > room) {
      step = wantedStep;
      room = Math.max(LEAST_ROOM, kept);
      rowLength = ((room + run.count()) / step + 1) * length;
      rows = workspace.take(step * rowLength + Kernels.RUN);
      put(run, 0);
    }
    put(new Snapshots(history, 0, kept), -kept);
    return rows;
  }

  private void put(Snapshots source, int number) {
    for (int t = 0; t < Math.min(step, source.count()); t++) {
      Kernels.CHOSEN.gather(
          source.samples(),
          (source.first() + t) * length,
          step * length,
          length,
          (source.count() - t + step - 1) / step,
          rows,
          placeOf(number + t));
    }
  }

  /** Where in the rows the snapshot with this number lies. Those of the history are negative. */
  int placeOf(int number) {
    return ((room + number) & (step - 1)) * rowLength
        + ((room + number) >> Integer.numberOfTrailingZeros(step)) * length;
  }
}
