package io.locsme.cli;

import static java.util.Objects.requireNonNull;

import io.locsme.array.BadInputException;
import io.locsme.capture.BeamFile;
import io.locsme.client.OutputFolder;
import io.locsme.client.Recording;
import io.locsme.client.Replay;
import io.locsme.client.ResultWriter;
import io.locsme.client.Sender;
import io.locsme.client.TopicReader;
import io.locsme.job.Processors;
import io.locsme.local.Embedded;
import io.locsme.report.Report;
import io.locsme.wire.Status;
import io.locsme.wire.Topics;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.FutureTask;
import java.util.stream.Collectors;

/** Takes recordings through the embedded broker and Flink, into a results folder. */
final class LocalRun {
  private LocalRun() {}

  /** Returns each array's last status, in the recordings' order. */
  static List<Status> execute(
      List<Recording> recordings, OutputFolder folder, int block, boolean withReport)
      throws Exception {
    List<Path> outputs = new ArrayList<>(folder.commonFiles());
    recordings.forEach(
        one ->
            outputs.addAll(
                BeamFile.paths(
                    folder.resolve(OutputFolder.fileName(one.arrayId())),
                    !one.capture().complex())));
    folder.prepare(
        outputs, recordings.stream().flatMap(one -> one.capture().files().stream()).toList());
    checkRoom(recordings);
    Terminal.note("Starting Kafka and Flink...");
    Embedded embedded = Cleanup.embedded();
    Topics topics = Topics.withPrefix(Topics.DEFAULT_PREFIX);
    var plan = embedded.plan(Map.of(), Processors.BEAMFORMERS);
    embedded.createTopics(topics, Embedded.parallelism());
    FutureTask<Boolean> replay =
        new FutureTask<>(
            () -> {
              try (Sender sender = new Sender(embedded.kafka(), topics.snapshots())) {
                new Replay(sender, Replay.newStreamName(), block, count -> {}).flatOut(recordings);
              }
            },
            true);
    new Thread(replay, "replay").start();
    Embedded.Job job = embedded.submit(plan);
    long total = recordings.stream().mapToLong(one -> one.capture().length()).sum();
    Report report = new Report();
    try (TopicReader reader = new TopicReader(embedded.kafka(), topics.outputs(), true);
        ResultWriter results = new ResultWriter(folder, topics, Duration.ZERO, report::add)) {
      while (results.endedStreams() < recordings.size()
          && job.isRunning()
          && (!replay.isDone() || replay.get())) {
        results.add(reader.poll());
        Terminal.progress("Beamformed", results.samples(), total);
      }
      if (withReport) {
        report.addClips(results.sounds(), recordings);
        report.write(
            folder.resolve(OutputFolder.REPORT), results.rejects(), results.firstRejects(), false);
      } else {
        Files.deleteIfExists(
            folder.resolve(OutputFolder.REPORT)); // it would describe an earlier run
      }
      if (results.samples() != total) {
        throw new IllegalStateException(
            "only "
                + results.samples()
                + " of "
                + total
                + " snapshots were beamformed; see "
                + folder.resolve(OutputFolder.REJECTS));
      }
    }
    Map<String, Status> last =
        report.latest().stream().collect(Collectors.toMap(Status::arrayId, status -> status));
    return recordings.stream().map(one -> requireNonNull(last.get(one.arrayId()))).toList();
  }

  /** The broker keeps a copy of every sample until the run ends. */
  private static void checkRoom(List<Recording> recordings) throws IOException {
    double needed =
        recordings.stream()
            .mapToDouble(
                one ->
                    (one.capture().channels() + 1.0)
                        * one.capture().length()
                        * (one.capture().complex() ? 8 : 4))
            .sum();
    Path scratch = Cleanup.SCRATCH.get();
    if (needed > Files.getFileStore(scratch).getUsableSpace()) {
      throw new BadInputException(
          String.format(
              "the broker needs %.1f GB in %s, which lacks the room; set TMPDIR to a larger disk",
              needed / 1e9, scratch.getParent()));
    }
  }

  static void printWarnings(List<Status> statuses) {
    statuses.forEach(
        status ->
            status
                .warnings()
                .forEach(
                    warning ->
                        Terminal.note("warning: " + status.arrayId() + ": " + warning.message())));
  }
}
