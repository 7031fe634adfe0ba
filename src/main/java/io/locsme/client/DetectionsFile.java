package io.locsme.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import io.locsme.wire.DetectionRecord;
import io.locsme.wire.Json;
import io.locsme.wire.Status;
import java.io.Closeable;
import java.io.Flushable;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVPrinter;

/** Writes the detections of statuses as CSV, a row each. */
final class DetectionsFile implements Flushable, Closeable {
  /** After the array's id and the stream's name. Each is the field of the same name in a status. */
  private static final List<String> FIELDS =
      List.of(
          "source",
          "start_s",
          "end_s",
          "start_utc",
          "end_utc",
          "azimuth_deg",
          "azimuth_sd_deg",
          "bearing_deg",
          "elevation_deg",
          "speed_m_s",
          "frequency_hz",
          "bandwidth_hz",
          "snr_db",
          "f_statistic",
          "latitude",
          "longitude");

  /** A spreadsheet takes a cell that starts so for a formula. */
  private static final Pattern FORMULA =
      Pattern.compile("[\\s\\h]*[-=+@\uFF0D\uFF1D\uFF0B\uFF20]|[\t\r\n']");

  private final CSVPrinter rows;

  DetectionsFile(OutputStream out) throws IOException {
    rows =
        CSVFormat.RFC4180
            .builder()
            .setRecordSeparator('\n')
            .get()
            .print(new OutputStreamWriter(out, UTF_8));
    rows.printRecord(Stream.concat(Stream.of("array_id", "stream"), FIELDS.stream()));
  }

  void add(Status status) throws IOException {
    for (DetectionRecord one :
        Objects.requireNonNullElse(status.detections(), List.<DetectionRecord>of())) {
      JsonNode fields = Json.MAPPER.valueToTree(one);
      rows.printRecord(
          Stream.concat(
              Stream.of(text(status.arrayId()), text(status.stream())),
              FIELDS.stream().map(name -> cell(fields.path(name)))));
    }
  }

  private static String cell(JsonNode value) {
    return value.isNumber() && Double.isFinite(value.asDouble())
        ? value.decimalValue().stripTrailingZeros().toPlainString()
        : value.isTextual() ? text(value.asText()) : "";
  }

  /** With an apostrophe in front if it could pass for a formula, or has one there already. */
  private static String text(String name) {
    return FORMULA.matcher(name).lookingAt() ? "'" + name : name;
  }

  @Override
  public void flush() throws IOException {
    rows.flush();
  }

  @Override
  public void close() throws IOException {
    rows.close();
  }
}
