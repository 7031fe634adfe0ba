package io.locsme.local;

import static java.util.Objects.requireNonNull;

import io.locsme.array.BadInputException;
import io.locsme.capture.Capture;
import io.locsme.job.JobOptions;
import io.locsme.job.KafkaAccess;
import io.locsme.wire.Json;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.net.URLConnection;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.ConfigurationUtils;
import org.apache.flink.configuration.GlobalConfiguration;
import org.apache.flink.runtime.taskexecutor.TaskExecutorResourceUtils;

/**
 * A broker, a JobManager and TaskManagers as separate processes, with all their files in one
 * folder.
 */
public final class LocalCluster {
  private static final Duration START_TIMEOUT = Duration.ofMinutes(2);

  private final Path folder;
  private final Installation installation = Installation.find();

  public LocalCluster(Path folder) {
    this.folder = folder.toAbsolutePath().normalize();
  }

  static Configuration loopback() {
    Configuration settings = new Configuration();
    for (String key :
        List.of(
            "jobmanager.rpc.address",
            "jobmanager.bind-host",
            "taskmanager.host",
            "taskmanager.bind-host",
            "rest.address",
            "rest.bind-address")) {
      settings.setString(key, Broker.LOOPBACK);
    }
    return settings;
  }

  private Path conf() {
    return folder.resolve("conf");
  }

  public boolean exists() {
    return Files.exists(conf().resolve("config.yaml"));
  }

  private String setting(String key) {
    return GlobalConfiguration.loadConfiguration(conf().toString()).getString(key, "");
  }

  public String brokers() {
    return setting(JobOptions.BROKERS.key());
  }

  public String webUi() {
    return "http://" + Broker.LOOPBACK + ":" + setting("rest.port");
  }

  public Path flinkCommand() {
    return folder.resolve("bin").resolve("flink");
  }

  /** The processes that were started here, in the order in which to stop them. */
  public List<Daemon> daemons() throws IOException {
    try (Stream<Path> files = Files.list(Files.createDirectories(folder.resolve("run")))) {
      return files
          .map(Capture::stem)
          .sorted(Comparator.reverseOrder())
          .map(name -> new Daemon(folder, name))
          .toList();
    }
  }

  /**
   * Writes the settings: flink-conf's, then what a local cluster needs, then the overrides. Port 0
   * is any free one.
   */
  public void configure(int kafkaPort, int webPort, Map<String, String> overrides)
      throws IOException {
    for (String name : List.of("conf", "bin", "log", "run", "tmp")) {
      Files.createDirectories(folder.resolve(name));
    }
    Configuration settings =
        GlobalConfiguration.loadConfiguration(installation.home().resolve("flink-conf").toString());
    settings.addAll(loopback());
    settings.set(JobOptions.BROKERS, Broker.LOOPBACK + ":" + available(kafkaPort, "--kafka-port"));
    settings.setString("rest.port", Integer.toString(available(webPort, "--web-port")));
    settings.setString("jobmanager.rpc.port", Integer.toString(Broker.freePort()));
    settings.setString("io.tmp.dirs", folder.resolve("tmp").toString());
    settings.setString("web.tmpdir", folder.resolve("tmp").toString());
    settings.setString(
        "execution.checkpointing.dir", folder.resolve("checkpoints").toUri().toString());
    settings.setString(
        "execution.checkpointing.savepoint-dir", folder.resolve("savepoints").toUri().toString());
    overrides.forEach(settings::setString);
    TaskExecutorResourceUtils.adjustForLocalExecution(
        settings); // Flink's start scripts would work these out
    Files.write(
        conf().resolve("config.yaml"),
        ConfigurationUtils.convertConfigToWritableLines(settings, true));
    try (InputStream logging =
        requireNonNull(getClass().getResourceAsStream("/log4j2.properties"))) {
      Files.copy(logging, conf().resolve("log4j2.properties"), StandardCopyOption.REPLACE_EXISTING);
    }
    List<String> client =
        new ArrayList<>(
            List.of(
                Installation.java(),
                "-XX:TieredStopAtLevel=1",
                "-Dlocsme.level=info",
                "-Dlocsme.log=" + folder.resolve("log").resolve("client.log")));
    client.addAll(flinkArguments("org.apache.flink.client.cli.CliFrontend"));
    String words = client.stream().map(LocalCluster::quoted).collect(Collectors.joining(" "));
    Files.writeString(
        flinkCommand(),
        "#!/bin/sh\nFLINK_CONF_DIR=" + quoted(conf().toString()) + " exec " + words + " \"$@\"\n");
    Files.setPosixFilePermissions(flinkCommand(), PosixFilePermissions.fromString("rwxr-xr-x"));
  }

  private static String quoted(String word) {
    return "'" + word.replace("'", "'\\''") + "'";
  }

  private static int available(int port, String flag) {
    try (ServerSocket socket = new ServerSocket(port, 1, InetAddress.getByName(Broker.LOOPBACK))) {
      return socket.getLocalPort();
    } catch (IOException | IllegalArgumentException e) {
      throw new BadInputException(
          "port "
              + port
              + " is taken or not allowed; choose another with "
              + flag
              + ", or 0 for any free one",
          e);
    }
  }

  private List<String> flinkArguments(String mainClass, String... arguments) throws IOException {
    List<String> words =
        new ArrayList<>(List.of(setting("env.java.opts.all").strip().split("\\s+")));
    words.remove("");
    words.addAll(
        List.of(
            "-Djava.io.tmpdir=" + folder.resolve("tmp"),
            "-Dlog4j2.configurationFile=" + conf().resolve("log4j2.properties"),
            "-cp",
            installation.flinkClasspath(),
            mainClass));
    words.addAll(List.of(arguments));
    return words;
  }

  /** Starts whichever processes are not running, creates the topics, and waits until all answer. */
  public void start(int taskManagers, int partitions)
      throws IOException, InterruptedException, ExecutionException {
    int port = Integer.parseInt(brokers().substring(brokers().indexOf(':') + 1));
    new Daemon(folder, "broker")
        .start(
            List.of(
                "-Xmx1g",
                "-cp",
                installation.toolJar().toString(),
                Broker.class.getName(),
                folder.resolve("kafka").toString(),
                Integer.toString(port)));
    new Daemon(folder, "jobmanager")
        .start(
            flinkArguments(
                "org.apache.flink.runtime.entrypoint.StandaloneSessionClusterEntrypoint",
                "--configDir",
                conf().toString()));
    for (int number = 1; number <= taskManagers; number++) {
      new Daemon(folder, "taskmanager-" + number)
          .start(
              flinkArguments(
                  "org.apache.flink.runtime.taskexecutor.TaskManagerRunner",
                  "--configDir",
                  conf().toString()));
    }
    Instant deadline = Instant.now().plus(START_TIMEOUT);
    while (registeredTaskManagers() < taskManagers || !listens(port)) {
      for (Daemon daemon : daemons()) {
        boolean wanted =
            !daemon.name().startsWith("taskmanager-")
                || Integer.parseInt(daemon.name().replaceAll("\\D", "")) <= taskManagers;
        if (wanted && (daemon.process().isEmpty() || Instant.now().isAfter(deadline))) {
          throw new KafkaAccess.UnavailableException(
              "the " + daemon.name() + " did not start; see " + daemon.log());
        }
      }
      Thread.sleep(200);
    }
    Broker.createTopics(
        Broker.clientFor(port),
        new JobOptions(GlobalConfiguration.loadConfiguration(conf().toString())).topics(),
        partitions);
  }

  private int registeredTaskManagers() {
    try {
      URLConnection connection =
          URI.create(webUi() + "/overview").toURL().openConnection(java.net.Proxy.NO_PROXY);
      connection.setReadTimeout(5000);
      try (InputStream in = connection.getInputStream()) {
        return Json.MAPPER.readTree(in).path("taskmanagers").asInt();
      }
    } catch (IOException notYet) {
      return -1;
    }
  }

  private static boolean listens(int port) {
    try (Socket socket = new Socket(Broker.LOOPBACK, port)) {
      return socket.isConnected();
    } catch (IOException notYet) {
      return false;
    }
  }

  /** Stops the processes. Topics, checkpoints and logs stay in the folder. */
  public void stop() throws IOException, InterruptedException {
    for (Daemon daemon : daemons()) {
      daemon.stop();
    }
  }
}
