package io.locsme.beamform.detection;

import io.locsme.array.Direction;
import io.locsme.array.SearchGrid;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** A direction, and the variance of its azimuth in square degrees that its aliases leave. */
record Peak(Direction direction, double ambiguity) {
  /** This many peaks of a scan are climbed. */
  private static final int CLIMBED = 4;

  /**
   * The highest peaks of a scan that are at least half as high as the first, each climbed to its
   * top.
   */
  static List<Direction> highest(
      SearchGrid.Grid grid, double[] scan, ToDoubleFunction<double[]> score) {
    double top = Arrays.stream(scan).max().orElseThrow();
    return IntStream.range(0, scan.length)
        .filter(p -> scan[p] >= top - Math.abs(top) / 2)
        .boxed()
        .sorted(Comparator.comparingDouble(p -> -scan[p]))
        .filter(p -> grid.isPeak(scan, p))
        .limit(CLIMBED)
        .map(p -> grid.climb(p, score))
        .toList();
  }

  /** One of these peaks. Each of the others adds to its variance by its own share of the odds. */
  static Peak among(Direction own, List<Direction> all, ToDoubleFunction<Direction> logOdds) {
    double[] heights = all.stream().mapToDouble(logOdds).toArray();
    double top = Arrays.stream(heights).max().orElseThrow();
    double odds = 0;
    double squares = 0;
    for (int i = 0; i < heights.length; i++) {
      double weight = StrictMath.exp(heights[i] - top);
      double apart = Math.IEEEremainder(all.get(i).azimuth() - own.azimuth(), 360);
      odds += weight;
      squares += weight * apart * apart;
    }
    return new Peak(own, squares / odds);
  }
}
