package io.locsme.cli;

import io.locsme.client.ResultWriter;
import io.locsme.wire.DetectionRecord;
import io.locsme.wire.Status;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/** Gathers the first detections of a command, and prints them. */
final class DetectionTable implements ResultWriter.Listener {
  private static final int MOST_ROWS = 100;
  private static final List<String> HEADING =
      List.of(
          "array",
          "source",
          "start (s)",
          "start (UTC)",
          "length (s)",
          "first snapshot",
          "last snapshot",
          "azimuth",
          "bearing",
          "SD",
          "elevation",
          "speed (m/s)",
          "frequency",
          "SNR dB",
          "F");

  private record Row(String arrayId, DetectionRecord detection) {}

  private final List<Row> rows = new ArrayList<>();
  private long count;

  @Override
  public void status(Status status) {
    Objects.requireNonNullElse(status.detections(), List.<DetectionRecord>of())
        .forEach(one -> add(status.arrayId(), one));
  }

  void add(String arrayId, DetectionRecord detection) {
    if (count++ < MOST_ROWS) {
      rows.add(new Row(arrayId, detection));
    }
  }

  /** It prints nothing if there are none. The advice ends the line on those that are not shown. */
  void print(String advice) {
    if (rows.isEmpty()) {
      return;
    }
    System.out.println("\nDetections:");
    rows.sort(
        Comparator.comparing(Row::arrayId).thenComparingLong(row -> row.detection.startIndex()));
    Terminal.table(
        Stream.concat(Stream.of(HEADING), rows.stream().map(DetectionTable::cells)).toList(),
        HEADING);
    if (count > rows.size()) {
      System.out.println("...and " + (count - rows.size()) + " more; " + advice + ".");
    }
  }

  private static List<String> cells(Row row) {
    DetectionRecord one = row.detection;
    Double start = one.startS();
    Double end = one.endS();
    boolean timed = start != null && end != null;
    return List.of(
        row.arrayId,
        Long.toString(one.source()),
        start == null ? "-" : String.format("%.3f", start),
        one.startUtc() == null ? "-" : one.startUtc().replaceFirst("(\\.\\d{3})\\d+", "$1"),
        start == null || end == null ? "-" : String.format("%.3f", end - start),
        timed ? "-" : Long.toString(one.startIndex()),
        timed ? "-" : Long.toString(one.endIndex() - 1),
        Terminal.decimal(one.azimuthDeg()),
        Terminal.decimal(one.bearingDeg()),
        Terminal.decimal(Math.max(0.1, one.azimuthSdDeg())),
        Terminal.decimal(one.elevationDeg()),
        Terminal.decimal(one.speed()),
        Summary.hertz(one.frequencyHz()),
        Terminal.decimal(one.snrDb()),
        Terminal.decimal(one.fisher()));
  }
}
