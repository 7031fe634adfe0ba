package io.locsme.page;

import java.util.List;
import java.util.function.Predicate;

/** How many arrays there are, and how many of them have a beam in each state. */
public record Counts(long arrays, long silent, long troubled, long poor, long ended, long rejects) {
  public static Counts of(List<Row> rows, long rejects) {
    long arrays = count(rows, row -> true);
    return new Counts(
        arrays,
        count(rows, row -> row.health() == Health.SILENT),
        count(rows, Row::hasWarnings),
        count(rows, row -> row.health() == Health.POOR),
        arrays - count(rows, row -> !row.ended()),
        rejects);
  }

  private static long count(List<Row> rows, Predicate<Row> test) {
    return rows.stream().filter(test).map(Row::arrayId).distinct().count();
  }
}
