package io.locsme.job;

import io.locsme.array.BadInputException;
import io.locsme.kafka.UnavailableException;
import java.util.Arrays;
import java.util.List;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;

/** The entry point for {@code flink run}. */
public final class JobMain {
  private JobMain() {}

  public static void main(String[] arguments) throws Exception {
    if (List.of(arguments).contains("--help")) {
      System.out.println(
          "Settings, each as --name value or -Dlocsme.name=value: " + JobOptions.names());
      return;
    }
    StreamExecutionEnvironment environment = StreamExecutionEnvironment.getExecutionEnvironment();
    try {
      submit(environment, arguments);
    } catch (BadInputException | UnavailableException e) {
      // Flink's client would bury the message in a stack trace. A JobManager must not be exited.
      if (Arrays.stream(new Throwable().getStackTrace())
          .anyMatch(frame -> frame.getClassName().endsWith(".CliFrontend"))) {
        System.err.println("locsme: " + e.getMessage());
        System.exit(e instanceof BadInputException ? 2 : 3);
      }
      throw e;
    }
  }

  private static void submit(StreamExecutionEnvironment environment, String[] arguments)
      throws Exception {
    Configuration flink = new Configuration((Configuration) environment.getConfiguration());
    JobOptions options = JobOptions.of(flink, arguments);
    try (Submission submission = new Submission(flink, options)) {
      Pipeline.applyDefaults(environment);
      Pipeline.build(environment, options, Processors.BEAMFORMERS, submission.companion());
      submission.check(environment.getCheckpointConfig().isCheckpointingEnabled());
      environment.registerJobListener(submission.tieBreaker());
      environment.execute(options.jobName());
    }
  }
}
