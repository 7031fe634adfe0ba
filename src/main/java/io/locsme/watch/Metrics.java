package io.locsme.watch;

import io.locsme.page.Row;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The board in Prometheus's text format. */
final class Metrics {
  static final String TYPE = "text/plain; version=0.0.4; charset=utf-8";

  private final StringBuilder text = new StringBuilder();
  private String family = "";

  private Metrics() {}

  static String of(Board board) {
    Metrics metrics = new Metrics();
    List<Row> rows = board.rows();
    metrics.gauges(
        "sinr_db",
        "The blind SINR of a running beam, while it is known.",
        rows,
        row -> row.ended() ? null : row.sinrDb());
    metrics.gauges(
        "age_seconds", "The time since a status last showed samples.", rows, Row::ageSeconds);
    metrics.gauges(
        "lag_seconds",
        "By how much the job was behind its input, or 0 if by under 10 s.",
        rows,
        Row::lagSeconds);
    metrics.gauges("ended", "1 if the last stream has ended.", rows, row -> row.ended() ? 1 : 0);
    metrics.gauges(
        "sources", "How many sources are heard.", rows, row -> row.ended() ? null : row.sources());
    metrics.gauges(
        "warnings", "How many kinds of warning there are now.", rows, row -> row.codes().size());
    metrics.start("warning", "gauge", "1 for each kind of warning that there is now.");
    rows.forEach(
        row ->
            row.codes().forEach(code -> metrics.add(labels(row) + "," + label("code", code), 1)));
    metrics.start("rejects_total", "counter", "The rejected records that have been read.");
    board.rejectCounts().forEach((id, count) -> metrics.add(label("array_id", id), count));
    metrics.start("watch_connected", "gauge", "1 while Kafka answers.");
    metrics.add("", board.isConnected() ? 1 : 0);
    metrics.start("watch_loading", "gauge", "1 while it reads the statuses from before its start.");
    metrics.add("", board.isLoading() ? 1 : 0);
    return metrics.text.toString();
  }

  private void gauges(
      String name, String help, List<Row> rows, Function<Row, @Nullable Number> value) {
    start(name, "gauge", help);
    for (Row row : rows) {
      Number number = value.apply(row);
      if (number != null && Double.isFinite(number.doubleValue())) {
        add(labels(row), number);
      }
    }
  }

  private void start(String name, String type, String help) {
    family = "locsme_" + name;
    text.append("# HELP %1$s %2$s\n# TYPE %1$s %3$s\n".formatted(family, help, type));
  }

  private void add(String labels, Number value) {
    text.append(family)
        .append(labels.isEmpty() ? "" : "{" + labels + "}")
        .append(' ')
        .append(value)
        .append('\n');
  }

  private static String labels(Row row) {
    return label("array_id", row.arrayId())
        + (row.beam().isEmpty() ? "" : "," + label("beam", row.beam()));
  }

  private static String label(String name, String value) {
    return name
        + "=\""
        + value.replace("\\", "\\\\").replace("\"", "\\\"").replace("\n", "\\n")
        + '"';
  }
}
