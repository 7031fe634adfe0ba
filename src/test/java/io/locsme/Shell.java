package io.locsme;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Runs real processes. */
public final class Shell {
  /** What a process left. */
  public record Result(int code, String out, String err) {
    public Result succeeded() {
      assertThat(code).as("exit code; it printed %s%s", out, err).isZero();
      return this;
    }

    /** The first group of this pattern in the output. */
    public String find(String pattern) {
      Matcher matcher = Pattern.compile(pattern).matcher(out);
      assertThat(matcher.find()).as("%s in %s", pattern, out).isTrue();
      return matcher.group(1);
    }
  }

  public static final String LOCSME = Path.of("bin/locsme").toAbsolutePath().toString();

  private final Path folder;

  /** Processes start in this folder, and keep their temporary files and logs in it. */
  public Shell(Path folder) {
    this.folder = folder;
  }

  public Path temporary() throws IOException {
    return Files.createDirectories(folder.resolve("tmp"));
  }

  public ProcessBuilder builder(Object... words) throws IOException {
    ProcessBuilder builder =
        new ProcessBuilder(Arrays.stream(words).map(Object::toString).toList())
            .directory(folder.toFile());
    builder
        .environment()
        .putAll(Map.of("TMPDIR", temporary().toString(), "XDG_STATE_HOME", folder.toString()));
    return builder;
  }

  public Result run(Object... words) throws IOException, InterruptedException {
    Path out = Files.createTempFile(folder, "out", ".txt");
    Path err = Files.createTempFile(folder, "err", ".txt");
    Process process =
        builder(words).redirectOutput(out.toFile()).redirectError(err.toFile()).start();
    try {
      assertThat(process.waitFor(3, TimeUnit.MINUTES)).as("%s ended", List.of(words)).isTrue();
    } finally {
      process.destroyForcibly();
    }
    return new Result(process.exitValue(), Files.readString(out), Files.readString(err));
  }

  /** The tool, started in the background. What it prints goes to NAME.out and NAME.err. */
  public Running start(String name, String arguments) throws IOException {
    Path out = folder.resolve(name + ".out");
    Path err = folder.resolve(name + ".err");
    ProcessBuilder builder =
        builder(Stream.concat(Stream.of(LOCSME), Stream.of(arguments.split(" "))).toArray());
    return new Running(
        builder.redirectOutput(out.toFile()).redirectError(err.toFile()).start(), out, err);
  }

  /** A process that runs until it is stopped. */
  public record Running(Process process, Path out, Path err) implements AutoCloseable {
    public void awaitThat(Callable<Boolean> condition) {
      await()
          .atMost(Duration.ofMinutes(2))
          .ignoreExceptions()
          .failFast(
              () ->
                  assertThat(process.isAlive())
                      .as("it runs; it said %s", Files.readString(err))
                      .isTrue())
          .until(condition);
    }

    /** Signals it as Ctrl-C or a service manager would, and returns what it said. */
    public String interrupt() throws Exception {
      process.toHandle().destroy();
      assertThat(process.waitFor(1, TimeUnit.MINUTES)).isTrue();
      assertThat(process.exitValue()).isEqualTo(130);
      return Files.readString(err);
    }

    @Override
    public void close() {
      process.destroyForcibly();
    }
  }

  /** Runs the tool with these space-separated arguments. */
  public Result locsme(String arguments) throws IOException, InterruptedException {
    return run(Stream.concat(Stream.of(LOCSME), Stream.of(arguments.split(" "))).toArray());
  }
}
