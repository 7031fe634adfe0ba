package io.locsme.beamform.coherence;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Sensors that have changed alike, as those of one receiver do. A source that moves changes each
 * sensor by another amount, in step with its position.
 *
 * @param offsets each sensor's group's change, less that of the largest group; NaN where unknown
 * @param count the number of groups
 * @param scatter the sum of the squared changes within the groups
 */
record Groups(double[] offsets, int count, double scatter) {
  /** Groups lie this many times as far apart as any of them is wide. */
  private static final double APART = 4;

  /** Groups must leave this many times less scatter than the movement of a source does. */
  private static final double BETTER = 10;

  /** Even so, a movement that leaves less than this share of the changes may be the cause. */
  private static final double CURVATURE = 0.02;

  /** A fit of a wave and an offset is checked only if it has so many sensors to spare. */
  private static final int SPARE = 3;

  /** By single linkage. Null if the changes form no groups. */
  static @Nullable Groups of(double[] changes) {
    int[] order = sorted(changes);
    if (order.length < 2) {
      return null;
    }
    double least = (changes[order[order.length - 1]] - changes[order[0]]) / APART;
    List<int[]> groups = new ArrayList<>();
    double gap = Double.POSITIVE_INFINITY;
    double width = 0;
    for (int from = 0, to = 1; to <= order.length; to++) {
      double step = to < order.length ? changes[order[to]] - changes[order[to - 1]] : gap;
      if (step > least) {
        groups.add(Arrays.stream(order, from, to).sorted().toArray());
        gap = Math.min(gap, step);
        width = Math.max(width, changes[order[to - 1]] - changes[order[from]]);
        from = to;
      }
    }
    if (groups.size() < 2 || gap < APART * width) {
      return null;
    }
    groups.sort(Comparator.<int[]>comparingInt(set -> -set.length).thenComparingInt(set -> set[0]));
    double[] offsets = changes.clone();
    double scatter = 0;
    for (int[] group : groups) {
      for (int m : group) {
        offsets[m] = mean(changes, group) - mean(changes, groups.get(0));
        scatter += (changes[m] - mean(changes, group)) * (changes[m] - mean(changes, group));
      }
    }
    return new Groups(offsets, groups.size(), scatter);
  }

  /**
   * The two runs of neighbouring channels, as on two sound cards, whose offset best explains what
   * the turn of a plane wave leaves. Talkers who overlap shift all times like such a turn. Null if
   * there are too few sensors to check that fit.
   */
  static @Nullable Groups besideWave(double[] changes, double[][] positions) {
    int[] known = Arrays.stream(sorted(changes)).sorted().toArray();
    if (known.length < 2 + SPARE) {
      return null;
    }
    PlaneWave wave = new PlaneWave(positions, known);
    double[] left = wave.residuals(changes);
    Groups best = null;
    for (int cut = 1; cut < known.length && known.length > wave.unknowns() + SPARE; cut++) {
      int[] run =
          2 * cut < known.length
              ? Arrays.copyOf(known, cut)
              : Arrays.copyOfRange(known, cut, known.length);
      double[] offsets = Arrays.stream(changes).map(v -> Double.isNaN(v) ? v : 0).toArray();
      Arrays.stream(run).forEach(m -> offsets[m] = 1);
      double[] step = wave.residuals(offsets);
      double size =
          Arrays.stream(known).mapToDouble(m -> step[m] * left[m]).sum()
              / Arrays.stream(known).mapToDouble(m -> square(step[m])).sum();
      double scatter =
          Arrays.stream(known).mapToDouble(m -> square(left[m] - size * step[m])).sum();
      Arrays.stream(run).forEach(m -> offsets[m] = size);
      if (Double.isFinite(scatter) && (best == null || scatter < best.scatter)) {
        best = new Groups(offsets, 2, scatter);
      }
    }
    return best != null && best.isNoMovement(positions) ? best : null;
  }

  private static int[] sorted(double[] values) {
    return IntStream.range(0, values.length)
        .filter(m -> !Double.isNaN(values[m]))
        .boxed()
        .sorted(Comparator.comparingDouble(m -> values[m]))
        .mapToInt(m -> m)
        .toArray();
  }

  private static double mean(double[] values, int[] some) {
    return Arrays.stream(some).mapToDouble(m -> values[m]).average().orElseThrow();
  }

  /** The most sensors whose values lie within a span. Of equal sets, that with the first sensor. */
  static int[] largest(double[] values, double span) {
    return Arrays.stream(values)
        .mapToObj(
            low ->
                IntStream.range(0, values.length)
                    .filter(m -> values[m] >= low && values[m] <= low + span)
                    .toArray())
        .max(
            Comparator.<int[]>comparingInt(set -> set.length)
                .thenComparingInt(set -> set.length == 0 ? 0 : -set[0]))
        .orElseThrow();
  }

  /** The sensors whose change is known. */
  int[] known() {
    return IntStream.range(0, offsets.length).filter(m -> !Double.isNaN(offsets[m])).toArray();
  }

  /** The sensors outside the largest group. */
  int[] strays() {
    return Arrays.stream(known()).filter(m -> offsets[m] != 0).toArray();
  }

  /** The largest offset, without its sign. */
  double size() {
    return Arrays.stream(known()).mapToDouble(m -> Math.abs(offsets[m])).max().orElseThrow();
  }

  /** The standard deviation of one sensor's change within its group. */
  double deviation() {
    return Math.sqrt(scatter / Math.max(1, known().length - count));
  }

  /** Whether too many sensors agree for chance, and no turn of a plane wave does as well. */
  boolean isNoMovement(double[][] positions) {
    int[] known = known();
    double[] left = new PlaneWave(positions, known).residuals(offsets);
    double mean = mean(offsets, known);
    double all = Arrays.stream(known).mapToDouble(m -> square(offsets[m] - mean)).sum();
    double unexplained = Arrays.stream(known).mapToDouble(m -> square(left[m])).sum();
    return 2 * count <= known.length && unexplained > BETTER * scatter + CURVATURE * all;
  }

  private static double square(double value) {
    return value * value;
  }
}
