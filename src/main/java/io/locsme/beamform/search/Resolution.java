package io.locsme.beamform.search;

import static io.locsme.beamform.search.SearchParameters.SEARCH;

import io.locsme.array.SearchGrid;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** What an array can tell apart in data of some frequencies. */
final class Resolution {

  private Resolution() {}

  /** The grid that does justice to three quarters of these frequencies. */
  static SearchGrid.Grid grid(SearchGrid searchGrid, double[] frequencies) {
    return searchGrid.grid(
        Arrays.stream(frequencies).sorted().toArray()[3 * frequencies.length / 4]);
  }

  /** The points from the highest score down. */
  static IntStream ranked(SearchGrid.Grid grid, double[] scores) {
    return IntStream.range(0, scores.length)
        .boxed()
        .sorted(
            Comparator.comparingDouble(
                point -> -scores[point] * (grid.inSector(point) ? SEARCH.sectorFavour() : 1)))
        .mapToInt(point -> point);
  }

  /**
   * The first of these items, as far as their frequencies are independent. A steering vector hardly
   * changes within 1/(2·crossing time). So at frequencies where any vector fits some direction,
   * repeats prove nothing.
   *
   * @param room how many items count in such a stretch, at an ambiguity of 1
   */
  static <T> List<T> independent(
      SearchGrid searchGrid, List<T> items, ToDoubleFunction<T> frequency, double room, int least) {
    Map<Long, Integer> taken = new HashMap<>();
    List<T> kept = new ArrayList<>();
    for (T item : items) {
      double at = frequency.applyAsDouble(item);
      double ambiguity = searchGrid.ambiguity(at);
      int count = taken.merge((long) (2 * at * searchGrid.delays().crossing()), 1, Integer::sum);
      if (count <= Math.max(least, room / (ambiguity * ambiguity))) {
        kept.add(item);
      }
    }
    return kept;
  }

  /**
   * The fit that the best direction gets by chance with this many independent vectors, given the
   * mean of the fit over all directions and of its square.
   */
  static double chance(double mean, double meanSquare, double vectors) {
    double spread = Math.sqrt(Math.max(0, meanSquare - mean * mean) / vectors);
    return Math.min(1, mean + 2.5 * spread);
  }
}
