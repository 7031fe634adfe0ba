package io.locsme.local;

import com.fasterxml.jackson.databind.JsonNode;
import io.locsme.array.BadInputException;
import io.locsme.capture.Capture;
import io.locsme.job.JobOptions;
import io.locsme.kafka.KafkaAccess;
import io.locsme.kafka.KafkaSettings;
import io.locsme.kafka.UnavailableException;
import io.locsme.wire.Json;
import io.locsme.wire.Topics;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.net.URLConnection;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.ExecutionException;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import org.apache.kafka.common.errors.InvalidTopicException;
import org.slf4j.LoggerFactory;

/**
 * A broker, ZooKeeper, a JobManager and TaskManagers as separate processes, with all their files in
 * one folder.
 */
public final class LocalCluster {
  private static final Duration START_TIMEOUT = Duration.ofMinutes(2);
  private static final String ATTEMPT_MILLIS = "10000";

  /** Each needs those after it. */
  private static final List<String> STOP_ORDER =
      List.of("taskmanager", "jobmanager", "zookeeper", "broker");

  private final Path folder;
  private final ClusterFiles files;

  public LocalCluster(Path folder) {
    this.folder = folder.toAbsolutePath().normalize();
    files = new ClusterFiles(this.folder);
  }

  public boolean exists() {
    return files.exists();
  }

  public String brokers() {
    return files.brokers();
  }

  public String webUi() {
    return files.webUi();
  }

  public Path flinkCommand() {
    return files.flinkCommand();
  }

  /** The processes that were started here, in the order in which to stop them. */
  public List<Daemon> daemons() throws IOException {
    try (Stream<Path> pids = Files.list(Files.createDirectories(folder.resolve("run")))) {
      return pids.map(Capture::stem)
          .sorted(
              Comparator.comparing((String name) -> STOP_ORDER.indexOf(name.replaceAll("-.*", "")))
                  .thenComparing(Comparator.reverseOrder()))
          .map(name -> new Daemon(folder, name))
          .toList();
    }
  }

  /** Port 0 is any free one. */
  public void configure(int kafkaPort, int webPort, Map<String, String> overrides)
      throws IOException {
    files.write(kafkaPort, webPort, overrides);
  }

  /** Starts whichever processes are not running, creates the topics, and waits until all answer. */
  public void start(int taskManagers, int partitions) throws IOException, InterruptedException {
    List<Daemon> wanted = startServices();
    wanted.add(startFlink("jobmanager", "entrypoint.StandaloneSessionClusterEntrypoint", "web"));
    for (int number = 1; number <= taskManagers; number++) {
      wanted.add(
          startFlink("taskmanager-" + number, "taskexecutor.TaskManagerRunner", "taskmanager"));
    }
    Instant deadline = Instant.now().plus(START_TIMEOUT);
    waitFor("Kafka", () -> createsTopics(partitions), wanted, deadline);
    waitFor(
        "Flink",
        () -> ask("/overview").path("taskmanagers").asInt() >= taskManagers,
        wanted,
        deadline);
  }

  /** The broker, and ZooKeeper unless high availability is off. */
  List<Daemon> startServices() throws IOException {
    List<Daemon> services = new ArrayList<>();
    if (files.usesZooKeeper()) {
      List<String> arguments = new ArrayList<>(List.of("-Xmx256m", "-XX:TieredStopAtLevel=1"));
      arguments.addAll(
          files.flinkArguments(
              "org.apache.flink.runtime.zookeeper.FlinkZooKeeperQuorumPeer",
              "--zkConfigFile",
              files.zooKeeperSettings().toString(),
              "--peerId",
              "1"));
      services.add(started("zookeeper", arguments));
    }
    services.add(
        started(
            "broker",
            List.of(
                "-Xmx1g",
                "-cp",
                Installation.find().toolJar().toString(),
                Broker.class.getName(),
                folder.resolve("kafka").toString(),
                Integer.toString(files.kafkaPort()))));
    return services;
  }

  /**
   * The web UI learns of the log from a setting. Given Flink's usual -Dlog.file, RocksDB would log
   * beside it under its whole path as a name, and a rescaled restore can find that too long.
   */
  private Daemon startFlink(String name, String mainClass, String logOwner) throws IOException {
    List<String> arguments = files.javaOptions(logOwner);
    arguments.addAll(
        files.flinkArguments(
            "org.apache.flink.runtime." + mainClass,
            "--configDir",
            files.conf().toString(),
            "-D",
            logOwner + ".log.path=" + new Daemon(folder, name).log()));
    return started(name, arguments);
  }

  private Daemon started(String name, List<String> arguments) throws IOException {
    Daemon daemon = new Daemon(folder, name);
    daemon.start(arguments);
    return daemon;
  }

  private void waitFor(
      String service, BooleanSupplier answers, List<Daemon> daemons, Instant deadline)
      throws IOException, InterruptedException {
    while (!answers.getAsBoolean()) {
      for (Daemon daemon : daemons) {
        if (daemon.process().isEmpty()) {
          throw new UnavailableException(
              "the " + daemon.name() + " did not start; see " + daemon.log() + daemon.lastError());
        }
      }
      if (Instant.now().isAfter(deadline)) {
        StringBuilder message =
            new StringBuilder(
                service + " did not answer in time; see the logs in " + folder.resolve("log"));
        for (Daemon daemon : daemons) {
          message.append(daemon.lastError());
        }
        throw new UnavailableException(message.toString());
      }
      Thread.sleep(200);
    }
  }

  /**
   * Each attempt is short, so that a broker's death is soon noticed, and has a new client, since
   * one that meets a starting broker may give up for good.
   */
  boolean createsTopics(int partitions) {
    if (!KafkaAccess.listens(brokers())) {
      return false;
    }
    Topics topics = new JobOptions(files.settings()).kafka().topics();
    Properties client =
        KafkaSettings.overridden(
            Broker.clientFor(files.kafkaPort()),
            "request.timeout.ms",
            ATTEMPT_MILLIS,
            "default.api.timeout.ms",
            ATTEMPT_MILLIS);
    try {
      Broker.createTopics(client, topics, partitions);
      return true;
    } catch (ExecutionException e) {
      if (e.getCause() instanceof InvalidTopicException invalid) {
        throw new BadInputException("Kafka refuses the topics' names: " + invalid.getMessage(), e);
      }
      LoggerFactory.getLogger(LocalCluster.class).warn("The broker is not ready", e);
      return false;
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return false;
    }
  }

  /** The names of the jobs that run, or are about to. */
  public List<String> jobs() {
    List<String> names = new ArrayList<>();
    for (JsonNode job : ask("/jobs/overview").path("jobs")) {
      if (job.path("end-time").asLong() <= 0) {
        names.add(job.path("name").asText());
      }
    }
    return names;
  }

  /** Empty if the JobManager does not answer. */
  private JsonNode ask(String path) {
    try {
      URLConnection connection =
          URI.create(webUi() + path).toURL().openConnection(java.net.Proxy.NO_PROXY);
      connection.setReadTimeout(5000);
      try (InputStream in = connection.getInputStream()) {
        return Json.MAPPER.readTree(in);
      }
    } catch (IOException notYet) {
      return Json.MAPPER.missingNode();
    }
  }

  /**
   * Stops the processes. Topics, checkpoints and logs stay in the folder, and jobs resume at the
   * next start.
   */
  public void stop() throws IOException, InterruptedException {
    for (Daemon daemon : daemons()) {
      daemon.stop();
    }
  }
}
