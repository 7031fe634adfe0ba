package io.locsme.cli;

import io.locsme.client.ResultWriter;
import io.locsme.client.TopicReader;
import io.locsme.kafka.KafkaSettings;
import io.locsme.watch.Board;
import io.locsme.wire.Topics;
import java.io.IOException;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Properties;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "watch",
    description =
        "Serve a live page of all arrays on a Kafka, and /metrics for Prometheus, until Ctrl-C.",
    footer = {"%nExample:", "  locsme watch --brokers kafka:9092"})
final class WatchCommand implements Callable<Integer> {
  /** So many records take a few seconds to read, and show the arrays that fell silent lately. */
  private static final long RECENT_RECORDS = 200_000;

  private static final Duration CHECK_INTERVAL = Duration.ofSeconds(5);

  enum From {
    RECENT,
    EARLIEST,
    LATEST
  }

  @Mixin KafkaOptions kafka;
  @Mixin ServeOptions serving;

  @Option(
      names = "--from",
      paramLabel = "recent|earliest|latest",
      description = "Where to start. Default: recent, which is the last 200,000 records.")
  From from = From.RECENT;

  @Override
  public Integer call() throws IOException {
    Topics topics = kafka.topics();
    List<String> wanted = List.of(topics.status(), topics.rejects());
    // A status that a failure takes back was still true, and a committed one comes a checkpoint
    // late.
    Properties properties =
        KafkaSettings.withDefaults(kafka.connect(wanted), "isolation.level", "read_uncommitted");
    try (TopicReader reader = new TopicReader(properties, wanted, from == From.EARLIEST)) {
      if (from == From.RECENT) {
        reader.rewind(RECENT_RECORDS);
      }
      Board board = new Board(Clock.systemUTC());
      board.setLoading(true);
      serving.serve(board, System.out::println);
      Every check = new Every(CHECK_INTERVAL);
      try (ResultWriter results = new ResultWriter(null, topics, Duration.ZERO, List.of(board))) {
        boolean loading = true;
        while (!Cleanup.interrupted()) {
          results.add(reader.poll());
          if (loading && reader.caughtUp()) {
            loading = false;
            board.setLoading(false);
          }
          if (check.isDue()) {
            board.setConnected(reader.refresh(CHECK_INTERVAL));
          }
        }
      }
    }
    return 0;
  }
}
