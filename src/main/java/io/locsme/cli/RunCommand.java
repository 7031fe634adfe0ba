package io.locsme.cli;

import io.locsme.beamform.Warning;
import io.locsme.client.OutputFolder;
import io.locsme.wire.Status;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "run",
    description = "Beamform captures through an embedded Kafka and Flink.",
    footer = {
      "%nExamples:",
      "  locsme run capture.npy --array array.yaml --out results",
      "  locsme run takes/*.sigmf-meta --out results --algorithm reconstruct",
      "  locsme run mic1.wav mic2.wav mic3.wav mic4.wav --array mics.yaml --out talk"
    })
final class RunCommand implements Callable<Integer> {
  @Option(
      names = "--out",
      required = true,
      paramLabel = "DIR",
      description = "Where the beams, status.jsonl and report.html go.")
  Path out;

  @Mixin CaptureOptions captures;
  @Mixin SendOptions sending;

  @Option(names = "--no-report", description = "Leave out report.html.")
  boolean noReport;

  @Option(names = "--force", description = "Replace earlier results.")
  boolean force;

  @Override
  public Integer call() throws Exception {
    List<Status> statuses =
        LocalRun.execute(
            captures.recordings(sending.algorithm, sending.block()),
            new OutputFolder(out, force),
            sending.block(),
            !noReport);
    printSummary(statuses);
    Terminal.note("Results are in " + out);
    return 0;
  }

  static void printSummary(List<Status> statuses) {
    boolean bearings = statuses.stream().anyMatch(status -> status.bearingDeg() != null);
    List<List<String>> rows = new ArrayList<>();
    rows.add(
        new ArrayList<>(
            List.of(
                "array", "snapshots", "algorithm", "SINR dB", "azimuth", "bearing", "warnings")));
    for (Status status : statuses) {
      rows.add(
          new ArrayList<>(
              List.of(
                  status.arrayId(),
                  Long.toString(status.snapshots()),
                  Objects.requireNonNullElse(status.algorithm(), "-"),
                  Terminal.decimal(status.sinrDb()),
                  Terminal.decimal(status.azimuthDeg()),
                  Terminal.decimal(status.bearingDeg()),
                  status.warnings().stream().map(Warning::code).collect(Collectors.joining(" ")))));
    }
    if (!bearings) {
      int column = rows.get(0).indexOf("bearing");
      rows.forEach(row -> row.remove(column));
    }
    Terminal.table(rows);
    LocalRun.printWarnings(statuses);
  }
}
