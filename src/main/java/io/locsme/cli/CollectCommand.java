package io.locsme.cli;

import io.locsme.client.OutputFolder;
import io.locsme.client.ResultWriter;
import io.locsme.client.TopicReader;
import io.locsme.report.Report;
import io.locsme.wire.Topics;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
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
      "  locsme collect --out live --follow --from latest --no-beams"
    })
final class CollectCommand implements Callable<Integer> {
  private static final Duration REPORT_INTERVAL = Duration.ofSeconds(5);

  /** Live producers stamp their blocks by a clock that is not the receiver's. */
  private static final Duration JITTER = Duration.ofSeconds(1);

  enum From {
    EARLIEST,
    LATEST
  }

  @Option(names = "--out", required = true, paramLabel = "DIR", description = "Where the files go.")
  Path out;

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

  @Option(names = "--no-report", description = "Leave out report.html.")
  boolean noReport;

  @Option(names = "--force", description = "Replace earlier results.")
  boolean force;

  @Override
  public Integer call() throws IOException {
    Topics topics = kafka.topics();
    List<String> wanted = noBeams ? List.of(topics.status(), topics.rejects()) : topics.outputs();
    Properties properties = kafka.connect(wanted);
    OutputFolder folder = new OutputFolder(out, force);
    folder.prepare(folder.commonFiles(), List.of());
    Report report = new Report();
    try (TopicReader reader = new TopicReader(properties, wanted, from == From.EARLIEST);
        ResultWriter results = new ResultWriter(folder, topics, JITTER, report::add)) {
      Cleanup.finishOnInterrupt();
      Instant nextReport = Instant.now();
      while (!Cleanup.interrupted()
          && (follow
              || !reader.caughtUp()
              || (noBeams ? results.endedStatuses() : results.endedStreams()) < streams)) {
        results.add(reader.poll());
        Terminal.progress(
            String.format(
                "Collected %,d beam samples and %,d rejects; %,d streams have ended",
                results.samples(), results.rejects(), results.endedStatuses()));
        if (!noReport && Instant.now().isAfter(nextReport)) {
          report.write(
              folder.resolve(OutputFolder.REPORT), results.rejects(), results.firstRejects(), true);
          nextReport = Instant.now().plus(REPORT_INTERVAL);
        }
      }
      if (!noReport) {
        report.addClips(results.sounds(), List.of());
        report.write(
            folder.resolve(OutputFolder.REPORT), results.rejects(), results.firstRejects(), false);
      }
      RunCommand.printSummary(report.latest());
      if (results.rejects() > 0) {
        Terminal.note(
            "warning: the job rejected "
                + results.rejects()
                + " records; see "
                + folder.resolve(OutputFolder.REJECTS));
      }
      if (results.foreignRecords() > 0) {
        Terminal.note(
            "warning: "
                + results.foreignRecords()
                + " records in the output topics are not the job's, and were skipped");
      }
    }
    return 0;
  }
}
