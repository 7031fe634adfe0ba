package io.locsme.cli;

import io.locsme.array.UserText;
import io.locsme.beamform.Warning;
import io.locsme.client.BeamId;
import io.locsme.wire.Status;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Prints the last statuses of a command's beams. */
final class Summary {
  private Summary() {}

  static void print(List<Status> statuses) {
    List<List<String>> rows = new ArrayList<>();
    rows.add(
        List.of(
            "array",
            "snapshots",
            "algorithm",
            "SINR dB",
            "suppression dB",
            "azimuth",
            "bearing",
            "warnings"));
    for (Status status : statuses) {
      rows.add(
          List.of(
              BeamId.of(status).label(),
              Long.toString(status.snapshots()),
              Objects.requireNonNullElse(status.estimates().algorithm(), "-"),
              Terminal.decimal(status.estimates().sinrDb()),
              Terminal.decimal(status.estimates().suppressionDb()),
              Terminal.decimal(status.estimates().azimuthDeg()),
              Terminal.decimal(status.estimates().bearingDeg()),
              status.warnings().stream().map(Warning::code).collect(Collectors.joining(" "))));
    }
    table(rows);
    printSources(
        statuses.stream()
            .filter(
                status ->
                    List.of().equals(status.beams()) || status.estimates().suppressionDb() != null)
            .toList());
    printWarnings(statuses);
  }

  /** They are all that a direction finder has to show, and the jammers of power inversion. */
  private static void printSources(List<Status> statuses) {
    List<List<String>> rows = new ArrayList<>();
    rows.add(
        List.of(
            "array",
            "source",
            "azimuth",
            "bearing",
            "elevation",
            "SNR dB",
            "frequency",
            "bandwidth"));
    for (Status status : statuses) {
      for (Status.Source source :
          Objects.requireNonNullElse(status.details().sources(), List.<Status.Source>of())) {
        rows.add(
            List.of(
                BeamId.of(status).label(),
                Long.toString(source.id()),
                Terminal.decimal(source.azimuthDeg()),
                Terminal.decimal(source.bearingDeg()),
                Terminal.decimal(source.elevationDeg()),
                Terminal.decimal(source.snrDb()),
                hertz(source.frequencyHz()),
                hertz(source.bandwidthHz())));
      }
    }
    if (rows.size() > 1) {
      System.out.println();
      table(rows);
    }
  }

  private static String hertz(@Nullable Double value) {
    return value == null
        ? "-"
        : UserText.hertz(Math.abs(value) < 1e4 ? Math.rint(value) : 100 * Math.rint(value / 100));
  }

  /** Without the columns that only some arrays have, where no row has them. */
  private static void table(List<List<String>> rows) {
    List<List<String>> shown = rows.stream().<List<String>>map(ArrayList::new).toList();
    for (String optional : List.of("suppression dB", "bearing", "frequency", "bandwidth")) {
      int column = shown.get(0).indexOf(optional);
      if (column >= 0 && shown.stream().skip(1).allMatch(row -> row.get(column).equals("-"))) {
        shown.forEach(row -> row.remove(column));
      }
    }
    Terminal.table(shown);
  }

  static void printWarnings(List<Status> statuses) {
    statuses.forEach(status -> status.warnings().forEach(warning -> warn(status, warning)));
  }

  static void warn(Status status, Warning warning) {
    Terminal.warn(BeamId.of(status).label() + ": " + warning.message());
  }
}
