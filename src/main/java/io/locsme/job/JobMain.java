package io.locsme.job;

import io.locsme.array.BadInputException;
import io.locsme.kafka.UnavailableException;
import java.util.List;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.DeploymentOptions;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.slf4j.LoggerFactory;

/** The entry point for {@code flink run}, and for application mode. */
public final class JobMain {
  private static final long RETRY_MILLIS = 5000;

  private JobMain() {}

  public static void main(String[] arguments) throws Exception {
    if (List.of(arguments).contains("--help")) {
      System.out.println(
          "Settings, each as --name value or -Dlocsme.name=value: " + JobOptions.names());
      return;
    }
    try {
      submitOnceAvailable(arguments);
    } catch (BadInputException | UnavailableException e) {
      // Flink's client would bury the message in a stack trace. A JobManager must not be exited.
      if (isCalledBy(".CliFrontend")) {
        System.err.println("locsme: " + e.getMessage());
        System.exit(e instanceof BadInputException ? 2 : 3);
      }
      throw e;
    }
  }

  /**
   * In application mode the JobManager runs this program at each of its starts, while it resumes
   * the job. A failure would end the JobManager, so there it waits for Kafka.
   */
  private static void submitOnceAvailable(String[] arguments) throws Exception {
    while (true) {
      StreamExecutionEnvironment environment = StreamExecutionEnvironment.getExecutionEnvironment();
      try {
        submit(environment, arguments);
        return;
      } catch (UnavailableException e) {
        if (!isApplication(environment)) {
          throw e;
        }
        LoggerFactory.getLogger(JobMain.class).warn("Waiting for Kafka: {}", e.getMessage());
        Thread.sleep(RETRY_MILLIS);
      }
    }
  }

  /** A jar that is run through the REST API has the same target, and someone waits for it. */
  private static boolean isApplication(StreamExecutionEnvironment environment) {
    return "embedded".equals(environment.getConfiguration().get(DeploymentOptions.TARGET))
        && !isCalledBy(".DetachedApplicationRunner");
  }

  private static boolean isCalledBy(String className) {
    return StackWalker.getInstance()
        .walk(frames -> frames.anyMatch(frame -> frame.getClassName().endsWith(className)));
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
