package io.locsme.cli;

import io.locsme.array.BadInputException;
import io.locsme.array.Section;
import io.locsme.kafka.UnavailableException;
import io.locsme.local.FatalErrors;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.InvalidPathException;
import java.util.Locale;
import java.util.Objects;
import java.util.concurrent.ExecutionException;
import org.apache.kafka.common.KafkaException;
import org.slf4j.LoggerFactory;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/** Parses the command line, and turns failures into one line and an exit code. */
@Command(
    name = "locsme",
    description = "Robust adaptive beamforming on Kafka and Flink.",
    mixinStandardHelpOptions = true,
    scope = CommandLine.ScopeType.INHERIT,
    versionProvider = Main.Version.class,
    sortOptions = false,
    subcommands = {
      DemoCommand.class,
      RunCommand.class,
      InspectCommand.class,
      SimulateCommand.class,
      EvaluateCommand.class,
      ClusterCommand.class,
      ReplayCommand.class,
      CollectCommand.class,
      WatchCommand.class,
      ConfigureCommand.class,
      BenchCommand.class
    },
    footer = {
      "%nExamples:",
      "  locsme demo",
      "  locsme inspect capture.npy --array array.yaml",
      "  locsme run capture.npy --array array.yaml --out results",
      "%nExit codes: 0 done, 1 failed, 2 bad input, 3 Kafka or the cluster unavailable,",
      "130 interrupted."
    })
public final class Main {
  static final int FAILED = 1;
  static final int BAD_INPUT = 2;
  static final int UNAVAILABLE = 3;

  private Main() {}

  static final class Version implements CommandLine.IVersionProvider {
    @Override
    public String[] getVersion() {
      return new String[] {"locsme " + Main.class.getPackage().getImplementationVersion()};
    }
  }

  public static void main(String[] arguments) {
    StandardError.takeOver();
    Locale.setDefault(Locale.ROOT);
    System.setProperty("java.awt.headless", "true");
    if (System.getProperty("locsme.log") == null) {
      String state =
          System.getenv()
              .getOrDefault("XDG_STATE_HOME", System.getProperty("user.home") + "/.local/state");
      System.setProperty("locsme.log", state + "/locsme/locsme.log");
    }
    CommandLine line =
        new CommandLine(new Main())
            .setExpandAtFiles(false)
            .setCaseInsensitiveEnumValuesAllowed(true);
    line.setParameterExceptionHandler(
        (error, given) -> {
          Terminal.error(String.valueOf(error.getMessage()));
          if (error.getCommandLine().equals(line) && given.length > 0) {
            System.err.println(
                "Did you mean '"
                    + Section.nearest(given[0], line.getSubcommands().keySet())
                    + "'?");
          } else {
            CommandLine.UnmatchedArgumentException.printSuggestions(
                error, error.getCommandLine().getErr());
          }
          System.err.println(
              "See '" + error.getCommandLine().getCommandSpec().qualifiedName() + " --help'.");
          return BAD_INPUT;
        });
    line.setExecutionExceptionHandler((error, command, parsed) -> explain(error));
    int code;
    try {
      code = arguments.length == 0 ? line.execute("--help") : line.execute(arguments);
    } catch (OutOfMemoryError e) {
      Cleanup.fail(e);
      code = FAILED;
    }
    Cleanup.exit(code);
  }

  private static int explain(Throwable error) {
    if ((error instanceof ExecutionException || error instanceof UncheckedIOException)
        && error.getCause() != null) {
      return explain(error.getCause());
    }
    if (!(error instanceof BadInputException) && FatalErrors.isOutOfMemory(error)) {
      Cleanup.fail(error);
    }
    if (Cleanup.interrupted()) {
      return FAILED;
    }
    if (error instanceof BadInputException
        || error instanceof InvalidPathException
        || error instanceof UnavailableException) {
      Terminal.error(String.valueOf(error.getMessage()));
      return error instanceof UnavailableException ? UNAVAILABLE : BAD_INPUT;
    }
    LoggerFactory.getLogger(Main.class).error("The command failed", error);
    String cause =
        error instanceof AccessDeniedException
            ? "permission denied: " + error.getMessage()
            : Objects.requireNonNullElse(error.getMessage(), error.toString());
    Terminal.error(
        cause
            + (error instanceof IOException ? "; check the path and the free disk space" : "")
            + " (details in "
            + System.getProperty("locsme.log")
            + ")");
    return error instanceof KafkaException ? UNAVAILABLE : FAILED;
  }
}
