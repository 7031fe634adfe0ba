package io.locsme.watch;

import io.locsme.page.Row;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Which rows of the list the page asks for.
 *
 * @param sort the name of a column, with a minus sign before it for the reverse order
 * @param page counts from 0
 */
record Query(String filter, String sort, int page) {
  static final int PAGE_ROWS = 200;

  /** All that pass the filter, in order. Those without a value in the column come last. */
  List<Row> matching(List<Row> rows) {
    List<String> terms = List.of(filter.strip().toLowerCase(Locale.ROOT).split("\\s+", -1));
    boolean reversed = sort.startsWith("-");
    Comparator<Row> order =
        switch (sort.substring(reversed ? 1 : 0)) {
          case "name" -> by(Row::order, reversed);
          case "sinr" -> by(Row::sinrDb, reversed);
          case "direction" -> by(Row::directionDeg, reversed);
          case "sources" -> by(Row::sources, reversed);
          case "age" -> by(Row::dataAgeSeconds, reversed);
          default -> by(Row::rank, reversed);
        };
    return rows.stream()
        .filter(row -> filter.isBlank() || terms.stream().allMatch(row.words()::contains))
        .sorted(order.thenComparing(Row::order).thenComparing(Row::arrayId))
        .toList();
  }

  private static <T extends Comparable<T>> Comparator<Row> by(
      Function<Row, @Nullable T> column, boolean reversed) {
    Comparator<T> values = reversed ? Comparator.reverseOrder() : Comparator.naturalOrder();
    return Comparator.comparing(column, Comparator.nullsLast(values));
  }

  /** The number of the first row of its page, or of the last page if the list is now shorter. */
  int first(int matching) {
    return PAGE_ROWS * Math.max(0, Math.min(page, (matching - 1) / PAGE_ROWS));
  }
}
