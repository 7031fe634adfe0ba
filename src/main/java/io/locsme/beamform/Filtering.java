package io.locsme.beamform;

import io.locsme.beamform.track.Covariance;
import io.locsme.beamform.track.FilterRun;
import io.locsme.beamform.track.Kernels;
import io.locsme.beamform.track.SceneTracker;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Applies each beam's weights, and the lookout's filter, to the samples of one call. */
final class Filtering {
  private final Lane[] lanes;
  private final SceneTracker tracker;
  private final double[] noiseChunk;
  private final float[] samples;
  private final int length;

  /** Outputs that were worked out ahead, for the snapshots from {@code first} up to {@code end}. */
  private @Nullable FilterRun ahead;

  private int first;
  private int end;

  Filtering(Lane[] lanes, SceneTracker tracker, double[] noiseChunk, float[] samples) {
    this.lanes = lanes;
    this.tracker = tracker;
    this.noiseChunk = noiseChunk;
    this.samples = samples;
    length = tracker.mean().length;
  }

  /** The weights have changed. */
  void discard() {
    end = 0;
  }

  /**
   * Fills the chunks from element {@code to} with {@code count} snapshots from number {@code from}.
   * The weights are expected to hold for {@code horizon} snapshots.
   */
  void apply(int from, int count, int to, int horizon) {
    if (lanes[0].rule.adaptsEachSnapshot()) {
      adapt(from, count, to);
      return;
    }
    if (from + count > end && lanes.length > 1 && horizon >= FilterRun.SHORTEST) {
      double[][] filters = new double[lanes.length + 1][];
      Arrays.setAll(
          filters, f -> f < lanes.length ? lanes[f].rule.weights() : tracker.lookout().filter());
      first = from;
      end = from + Math.min(horizon, FilterRun.LONGEST);
      ahead = FilterRun.of(filters, samples, first * length, end - first);
    }
    if (ahead == null || from + count > end) {
      filter(from, count, to);
      return;
    }
    for (int f = 0; f <= lanes.length; f++) {
      ahead.copy(f, from - first, count, f < lanes.length ? lanes[f].chunk : noiseChunk, to);
    }
  }

  private void adapt(int from, int count, int to) {
    Covariance covariance = tracker.covariance();
    double[] snapshot = new double[length];
    for (int t = 0; t < count; t++) {
      filter(from + t, 1, to + 2 * t);
      if (Kernels.load(samples, (from + t) * length, snapshot) > 0) {
        for (Lane lane : lanes) {
          lane.rule.adapt(snapshot, covariance == null ? 0 : covariance.noise());
        }
      }
    }
  }

  /** The filters go two at a time, and the lookout's with the first beam's. */
  private void filter(int from, int count, int to) {
    int at = from * length;
    double[] lookout = tracker.lookout().filter();
    Kernels.beams(
        lanes[0].rule.weights(), lookout, samples, at, count, lanes[0].chunk, noiseChunk, to);
    for (int b = 1; b < lanes.length; b += 2) {
      Lane one = lanes[b];
      Lane two = lanes[Math.min(b + 1, lanes.length - 1)];
      Kernels.beams(
          one.rule.weights(), two.rule.weights(), samples, at, count, one.chunk, two.chunk, to);
    }
  }
}
