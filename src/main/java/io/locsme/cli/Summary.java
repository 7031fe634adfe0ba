package io.locsme.cli;

import io.locsme.array.UserText;
import io.locsme.beamform.Warning;
import io.locsme.client.BeamId;
import io.locsme.client.OutputFolder;
import io.locsme.wire.Status;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Prints the last statuses of a command's beams, and its detections. */
final class Summary {
  private Summary() {}

  static void print(List<Status> statuses, DetectionTable detections) {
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
    detections.print("--out writes them all to " + OutputFolder.DETECTIONS);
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
            "speed (m/s)",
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
                Terminal.decimal(source.speed()),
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

  static String hertz(@Nullable Double value) {
    if (value == null) {
      return "-";
    }
    double size = Math.abs(value);
    return UserText.hertz(
        size < 100
            ? Math.rint(100 * value) / 100
            : size < 1e4 ? Math.rint(value) : 100 * Math.rint(value / 100));
  }

  private static void table(List<List<String>> rows) {
    Terminal.table(
        rows, List.of("suppression dB", "bearing", "speed (m/s)", "frequency", "bandwidth"));
  }

  static void printWarnings(List<Status> statuses) {
    statuses.forEach(status -> status.warnings().forEach(warning -> warn(status, warning)));
  }

  static void warn(Status status, Warning warning) {
    Terminal.warn(BeamId.of(status).label() + ": " + warning.message());
  }
}
