package io.locsme.cli;

import io.locsme.array.BadInputException;
import io.locsme.client.LiveArray;
import io.locsme.client.LiveFeed;
import io.locsme.client.Recording;
import io.locsme.client.Replay;
import io.locsme.client.Sender;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.atomic.AtomicLong;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "replay",
    description = "Send captures, or a live source, to a Kafka that the job reads.",
    footer = {
      "%nExamples:",
      "  locsme replay capture.sigmf-meta --array array.yaml --brokers kafka:9092 --pace",
      "  locsme replay zmq://127.0.0.1:5555 --array array.yaml --id roof --brokers kafka:9092"
    })
final class ReplayCommand implements Callable<Integer> {
  private static final List<String> HEADING = List.of("array", "stream", "snapshots");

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
  public Integer call() throws InterruptedException, ExecutionException {
    LiveArray live = captures.liveArray(sending.algorithm);
    if (live != null) {
      sendLive(live);
      return 0;
    }
    List<Recording> recordings = captures.recordings(sending.algorithm, sending.block());
    recordings.forEach(one -> ArrayFile.noteIfAimless(one.arrayId(), one.spec()));
    long total = recordings.stream().mapToLong(one -> one.capture().length()).sum();
    String topic = kafka.topics().snapshots();
    AtomicLong sent = new AtomicLong();
    try (Sender sender = new Sender(kafka.connect(List.of(topic)), topic)) {
      Replay replay =
          new Replay(
              sender,
              stream,
              sending.block(),
              count -> Terminal.progress("Sent", sent.addAndGet(count), total),
              captures.failures::add);
      if (pace) {
        replay.paced(recordings);
      } else {
        replay.flatOut(recordings);
      }
    }
    List<List<String>> rows = new ArrayList<>(List.of(HEADING));
    recordings.forEach(
        one -> rows.add(List.of(one.arrayId(), stream, Long.toString(one.capture().length()))));
    Terminal.table(rows);
    return captures.failures.exitCode();
  }

  private void sendLive(LiveArray array) throws InterruptedException, ExecutionException {
    if (pace) {
      throw new BadInputException("a live source sets its own pace; leave out --pace");
    }
    ArrayFile.noteIfAimless(array.arrayId(), array.spec());
    String topic = kafka.topics().snapshots();
    try (Sender sender = Sender.forLive(kafka.connect(List.of(topic)), topic, List.of(array))) {
      LiveFeed feed = new LiveFeed(array, sender, stream, sending.block(), null, Terminal::warn);
      Pulse pulse = new Pulse(array.arrayId(), feed, null, Terminal::warn);
      Cleanup.finishOnInterrupt();
      feed.start();
      while (!(Cleanup.interrupted() && feed.drain()) && !feed.isDone(Duration.ofMillis(100))) {
        pulse.take();
        Terminal.progress(String.format("Sent %,d snapshots", feed.sent()));
      }
      feed.stop();
      sender.flush();
      feed.rethrow();
      Terminal.table(
          List.of(HEADING, List.of(array.arrayId(), stream, Long.toString(feed.sent()))));
    }
  }
}
