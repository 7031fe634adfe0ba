package io.locsme.cli;

import io.locsme.array.BadInputException;
import io.locsme.client.ResultWriter;
import io.locsme.client.TopicReader;
import io.locsme.wire.Topics;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Properties;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "collect",
    description =
        "Write the job's output topics to the files that 'run' writes. By default it takes what is"
            + " there, and stops.",
    footer = {
      "%nExamples:",
      "  locsme collect --out results --streams 1",
      "  locsme collect --out live --follow --from latest --no-beams",
      "  locsme collect --follow --from latest --beam - --pick roof.near > near.cf32"
    })
final class CollectCommand implements Callable<Integer> {
  /** Live producers stamp their blocks by a clock that is not the receiver's. */
  private static final Duration JITTER = Duration.ofSeconds(1);

  enum From {
    EARLIEST,
    LATEST
  }

  @Mixin OutputOptions output;
  @Mixin KafkaOptions kafka;

  @Option(
      names = "--from",
      paramLabel = "earliest|latest",
      description = "Where to start. Default: earliest.")
  From from = From.EARLIEST;

  @Option(names = "--follow", description = "Go on until Ctrl-C, and keep report.html fresh.")
  boolean follow;

  @Option(
      names = "--streams",
      paramLabel = "N",
      description = "Go on until this many streams have ended.")
  int streams;

  @Option(names = "--no-beams", description = "Leave out the beams.")
  boolean noBeams;

  @Override
  public Integer call() throws IOException {
    if (noBeams && output.beam != null) {
      throw new BadInputException("--beam needs the beams; leave out --no-beams");
    }
    Outputs outputs = output.open(false);
    Topics topics = kafka.topics();
    List<String> wanted = noBeams ? List.of(topics.status(), topics.rejects()) : topics.outputs();
    Properties properties = kafka.connect(wanted);
    outputs.prepare(List.of(), List.of());
    try (TopicReader reader = new TopicReader(properties, wanted, from == From.EARLIEST);
        ResultWriter results = outputs.writer(topics, JITTER)) {
      Cleanup.finishOnInterrupt();
      while (!Cleanup.interrupted()
          && !outputs.pipeIsClosed()
          && (follow
              || !reader.caughtUp()
              || (noBeams ? results.endedStatuses() : results.endedStreams()) < streams)) {
        results.add(reader.poll());
        Terminal.progress(
            String.format(
                "Collected %,d beam samples and %,d rejects; %,d streams have ended",
                results.samples(), results.rejects(), results.endedStatuses()));
        outputs.refresh(results);
      }
      outputs.finish(results, List.of());
      Summary.print(outputs.latest(), outputs.detections());
      if (results.foreignRecords() > 0) {
        Terminal.warn(
            results.foreignRecords()
                + " records in the output topics are not the job's, and were skipped");
      }
    }
    return 0;
  }
}
