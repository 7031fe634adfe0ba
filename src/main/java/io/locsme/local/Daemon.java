package io.locsme.local;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A background process, known by the process id in its file. */
public record Daemon(Path folder, String name) {
  private static final Pattern ERROR =
      Pattern.compile("(?:\\S+ ERROR \\S+|Caused by: \\S+:) (.{1,300})");

  private Path pidFile() {
    return folder.resolve("run").resolve(name + ".pid");
  }

  Path log() {
    return folder.resolve("log").resolve(name + ".log");
  }

  /**
   * The last error or cause of one in its log, as the end of a sentence; empty if there is none.
   */
  String lastError() throws IOException {
    if (!Files.exists(log())) {
      return "";
    }
    return new String(Files.readAllBytes(log()), UTF_8)
        .lines()
        .map(ERROR::matcher)
        .filter(Matcher::lookingAt)
        .map(line -> ". The last error in " + log().getFileName() + ": " + line.group(1))
        .reduce("", (earlier, later) -> later);
  }

  /** Marks the process as ours, since the system reuses ids. */
  private String marker() {
    return "-Dlocsme.log=" + log();
  }

  public Optional<ProcessHandle> process() throws IOException {
    String pid = Files.exists(pidFile()) ? Files.readString(pidFile()).strip() : "";
    return pid.matches("\\d{1,18}")
        ? ProcessHandle.of(Long.parseLong(pid)).filter(this::isOurs)
        : Optional.empty();
  }

  private boolean isOurs(ProcessHandle process) {
    return process.info().commandLine().orElse("").contains(marker());
  }

  /** Starts Java with these arguments, unless it runs already. */
  void start(List<String> arguments) throws IOException {
    if (process().isPresent()) {
      return;
    }
    List<String> command =
        new ArrayList<>(List.of(Installation.java(), marker(), "-Dlocsme.level=info"));
    command.addAll(arguments);
    Process process =
        new ProcessBuilder(command)
            .directory(folder.toFile())
            .redirectErrorStream(true)
            .redirectOutput(folder.resolve("log").resolve(name + ".out").toFile())
            .start();
    process.getOutputStream().close();
    Files.writeString(pidFile(), process.pid() + "\n");
  }

  /** Asks it to stop, and insists after 20 seconds. */
  void stop() throws IOException, InterruptedException {
    Optional<ProcessHandle> process = process();
    process.ifPresent(ProcessHandle::destroy);
    for (int waited = 0; process().isPresent(); waited += 50) {
      if (waited == 20_000) {
        process.ifPresent(ProcessHandle::destroyForcibly);
      }
      Thread.sleep(50);
    }
    Files.deleteIfExists(pidFile());
  }
}
