package io.locsme.beamform.separation;

import static io.locsme.linalg.ComplexVectors.addScaled;
import static io.locsme.linalg.ComplexVectors.combine;
import static io.locsme.linalg.ComplexVectors.coordinates;
import static io.locsme.linalg.ComplexVectors.scale;

import io.locsme.beamform.covariance.Covariance;
import io.locsme.linalg.Buffers;
import io.locsme.linalg.ComplexVectors;
import io.locsme.linalg.Scratch;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Segments of consecutive snapshots x ≈ Fz, as their K coordinates z in a signal subspace. So its
 * size does not grow with the sensors.
 */
public final class SourceSample {
  /** The snapshots in a segment. */
  public static final int SEGMENT = 64;

  /** Its coordinates, snapshot after snapshot. They never change. */
  public record SampleSegment(float[] coordinates) {}

  /** The unfinished segment holds as many snapshots as have been added to it. */
  public record State(
      double[][] factor,
      double[][] filters,
      double subspaceSnapshots,
      List<SampleSegment> segments,
      float[] unfinished) {}

  private final double[][] factor;
  private final double[][] filters;
  private final double subspaceSnapshots;
  private final List<SampleSegment> segments = new ArrayList<>();
  private final float[] unfinished;
  private final double[] snapshot;
  private final double[] inSubspace;
  private int filled;

  /** An empty one, in the signal subspace of this covariance. */
  SourceSample(Covariance covariance) {
    this(
        scaledColumns(covariance.factor(), Math.sqrt(covariance.noise())),
        scaledColumns(covariance.filters(), 1 / Math.sqrt(covariance.noise())),
        covariance.sampleSize().independentNoise());
  }

  private SourceSample(double[][] factor, double[][] filters, double subspaceSnapshots) {
    this.factor = factor;
    this.filters = filters;
    this.subspaceSnapshots = subspaceSnapshots;
    unfinished = new float[2 * factor.length * SEGMENT];
    snapshot = new double[factor[0].length];
    inSubspace = new double[2 * factor.length];
  }

  private static double[][] scaledColumns(double[][] columns, double factor) {
    Arrays.stream(columns).forEach(column -> scale(column, factor));
    return columns;
  }

  /** F. Callers must not change it. */
  double[][] factor() {
    return factor;
  }

  /** G, for which z = Gᴴx. Callers must not change it. */
  double[][] filters() {
    return filters;
  }

  /** The independent snapshots that the subspace was estimated from. */
  double subspaceSnapshots() {
    return subspaceSnapshots;
  }

  /** The number of whole segments. */
  int size() {
    return segments.size();
  }

  /**
   * Adds snapshots that start at this place within a segment. A segment that lacks one of its
   * snapshots is never finished.
   */
  void add(float[] samples, int first, int count, int place, double[] mean) {
    filled = place == 0 ? 0 : filled;
    for (int t = 0; t < Math.min(count, SEGMENT - place) && filled == place + t; t++) {
      if (ComplexVectors.load(samples, first + t, snapshot)) {
        addScaled(snapshot, -1, mean);
        put(coordinates(filters, snapshot, inSubspace), unfinished, filled++);
      }
    }
    if (filled == SEGMENT) {
      segments.add(new SampleSegment(unfinished.clone()));
      filled = 0;
    }
  }

  /** Leaves the unfinished segment out. */
  void discard() {
    filled = 0;
  }

  private static void put(double[] z, float[] segment, int place) {
    for (int i = 0; i < z.length; i++) {
      segment[place * z.length + i] = (float) z[i];
    }
  }

  /** Keeps every second segment. */
  void thin() {
    for (int s = segments.size() - 2; s >= 0; s -= 2) {
      segments.remove(s);
    }
  }

  /** The same segments, in the larger signal subspace of another covariance. */
  SourceSample within(Covariance covariance) {
    SourceSample next = new SourceSample(covariance);
    double[][] change = new double[factor.length][];
    Arrays.setAll(change, k -> coordinates(next.filters, factor[k]));
    double[] z = new double[2 * factor.length];
    for (SampleSegment segment : segments) {
      float[] moved = new float[next.unfinished.length];
      for (int t = 0; t < SEGMENT; t++) {
        ComplexVectors.load(segment.coordinates(), t, z);
        put(combine(change, z), moved, t);
      }
      next.segments.add(new SampleSegment(moved));
    }
    return next;
  }

  /** For each segment, a row of {@code re, im} pairs for each coordinate. */
  List<double[][]> signals(Scratch scratch) {
    return segments.stream()
        .map(
            segment ->
                IntStream.range(0, factor.length)
                    .mapToObj(k -> signal(segment.coordinates(), k, scratch))
                    .toArray(double[][]::new))
        .toList();
  }

  private double[] signal(float[] coordinates, int k, Scratch scratch) {
    double[] signal = scratch.vector(2 * SEGMENT);
    for (int i = 0, at = 2 * k; i < signal.length; i += 2, at += 2 * factor.length) {
      signal[i] = coordinates[at];
      signal[i + 1] = coordinates[at + 1];
    }
    return signal;
  }

  State state() {
    return new State(
        factor,
        filters,
        subspaceSnapshots,
        List.copyOf(segments),
        Arrays.copyOf(unfinished, 2 * factor.length * filled));
  }

  static SourceSample restored(State state, int sensors) {
    Buffers.checked(state.filters.length, state.factor.length);
    SourceSample sample =
        new SourceSample(
            Buffers.checked(state.factor, 2 * sensors),
            Buffers.checked(state.filters, 2 * sensors),
            state.subspaceSnapshots);
    for (SampleSegment segment : state.segments) {
      Buffers.checked(segment.coordinates().length, sample.unfinished.length);
      sample.segments.add(segment);
    }
    System.arraycopy(state.unfinished, 0, sample.unfinished, 0, state.unfinished.length);
    sample.filled = state.unfinished.length / (2 * state.factor.length);
    return sample;
  }
}
