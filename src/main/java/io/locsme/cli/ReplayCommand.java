package io.locsme.cli;

import io.locsme.client.Recording;
import io.locsme.client.Replay;
import io.locsme.client.Sender;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicLong;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "replay",
    description = "Send captures to a Kafka that the job reads.",
    footer = {
      "%nExample:",
      "  locsme replay capture.sigmf-meta --array array.yaml --brokers kafka:9092 --pace"
    })
final class ReplayCommand implements Callable<Integer> {
  @Mixin CaptureOptions captures;
  @Mixin SendOptions sending;
  @Mixin KafkaOptions kafka;

  @Option(names = "--pace", description = "Send at the captures' own sample rates, not flat out.")
  boolean pace;

  @Option(
      names = "--stream",
      paramLabel = "NAME",
      description = "The stream's name. Default: a new one each time.")
  String stream = Replay.newStreamName();

  @Override
  public Integer call() throws InterruptedException {
    List<Recording> recordings = captures.recordings(sending.algorithm, sending.block());
    long total = recordings.stream().mapToLong(one -> one.capture().length()).sum();
    String topic = kafka.topics().snapshots();
    AtomicLong sent = new AtomicLong();
    try (Sender sender = new Sender(kafka.connect(List.of(topic)), topic)) {
      Replay replay =
          new Replay(
              sender,
              stream,
              sending.block(),
              count -> Terminal.progress("Sent", sent.addAndGet(count), total));
      if (pace) {
        replay.paced(recordings);
      } else {
        replay.flatOut(recordings);
      }
    }
    List<List<String>> rows = new ArrayList<>(List.of(List.of("array", "stream", "snapshots")));
    recordings.forEach(
        one -> rows.add(List.of(one.arrayId(), stream, Long.toString(one.capture().length()))));
    Terminal.table(rows);
    return 0;
  }
}
