package io.locsme.cli;

import io.locsme.array.BadInputException;
import io.locsme.client.Recording;
import io.locsme.client.Replay;
import io.locsme.client.ResultWriter;
import io.locsme.client.Sender;
import io.locsme.client.TopicReader;
import io.locsme.local.Embedded;
import io.locsme.wire.Status;
import io.locsme.wire.Topics;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.FutureTask;

/** Takes recordings through the embedded broker and Flink, into a results folder. */
final class LocalRun {
  private LocalRun() {}

  /** Returns each beam's last status, in the recordings' order. */
  static List<Status> execute(
      List<Recording> recordings, Outputs outputs, int block, Failures failures) throws Exception {
    outputs.prepare(recordings);
    checkRoom(recordings);
    int failedBefore = failures.count();
    Terminal.note("Starting Kafka and Flink...");
    Embedded embedded = Cleanup.embedded(false);
    Topics topics = Topics.withPrefix(Topics.DEFAULT_PREFIX);
    var plan = embedded.planForOneUser();
    embedded.createTopics(topics, Embedded.parallelism());
    FutureTask<Boolean> replay =
        new FutureTask<>(
            () -> {
              try (Sender sender = new Sender(embedded.kafka(), topics.snapshots())) {
                new Replay(sender, Replay.newStreamName(), block, count -> {}, failures::add)
                    .flatOut(recordings);
              }
            },
            true);
    new Thread(replay, "replay").start();
    Embedded.Job job = embedded.submit(plan);
    long total = recordings.stream().mapToLong(one -> one.capture().length()).sum();
    long samples = beamSamples(recordings);
    try (TopicReader reader = new TopicReader(embedded.kafka(), topics.outputs(), true);
        ResultWriter results = outputs.writer(topics, Duration.ZERO)) {
      while (outputs.areWanted()
          && results.endedStreams() < recordings.size()
          && job.isRunning()
          && (!replay.isDone() || replay.get())) {
        results.add(reader.poll());
        Terminal.progress(
            "Beamformed",
            (long) ((double) results.samples() / Math.max(1, samples) * total),
            total);
      }
      finish(outputs, results, recordings, failures.count() == failedBefore);
    }
    return outputs.latest(recordings);
  }

  /** {@code allRead} is false if a capture failed on the way, so that none may be read again. */
  static void finish(
      Outputs outputs, ResultWriter results, List<Recording> recordings, boolean allRead)
      throws IOException {
    outputs.finish(results, allRead ? recordings : List.of());
    if (allRead && outputs.areWanted()) {
      checkComplete(results, recordings);
    }
  }

  private static long beamSamples(List<Recording> recordings) {
    return recordings.stream()
        .mapToLong(one -> one.capture().length() * one.spec().beams().size())
        .sum();
  }

  /**
   * Fails unless every snapshot has reached every beam. A channel rounds each stretch to its own
   * samples.
   */
  private static void checkComplete(ResultWriter results, List<Recording> recordings) {
    long rounding = recordings.stream().mapToLong(LocalRun::rounding).sum();
    if (Math.abs(results.samples() - beamSamples(recordings)) > rounding) {
      throw new IllegalStateException(
          "only "
              + results.samples()
              + " of "
              + beamSamples(recordings)
              + " samples were beamformed");
    }
  }

  private static long rounding(Recording recording) {
    return recording.model().bands().stream()
            .mapToLong(band -> (band.decimation() - 1L) * band.beams().size())
            .sum()
        * recording.capture().stretches().size();
  }

  /** The broker keeps a copy of every sample until the run ends. */
  private static void checkRoom(List<Recording> recordings) throws IOException {
    double needed =
        recordings.stream()
            .mapToDouble(
                one ->
                    ((double) one.capture().channels() + one.spec().beams().size())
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
}
