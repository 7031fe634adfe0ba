package io.locsme.local;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import io.locsme.Shell;
import io.locsme.job.TopicClient;
import io.locsme.wire.Topics;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.apache.flink.container.entrypoint.StandaloneApplicationClusterEntryPoint;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Flink as docker-compose.yml sets it up, on local processes. Only addresses and folders differ.
 */
class ComposeIT {
  private static final Pattern ADDRESS = Pattern.compile(".*(address|host|quorum|brokers)");

  @TempDir Path folder;
  private final List<Process> processes = new ArrayList<>();
  private JsonNode services;
  private ClusterFiles files;

  @Test
  @Tag("slow")
  void theJobStartsAndResumesByItselfEvenWithoutItsBrokerAndUpgradesFromASavepoint()
      throws Exception {
    JsonNode compose = new YAMLMapper().readTree(Path.of("docker-compose.yml").toFile());
    services = compose.path("services");
    assertThat(compose.at("/x-flink/user").asText()).isEqualTo("flink");
    Map<String, String> settings = new HashMap<>(Map.of("locsme.silence-timeout", "1h"));
    for (String line :
        compose.at("/x-flink/environment/FLINK_PROPERTIES").asText().lines().toList()) {
      String[] parts = line.split(": ", 2);
      if (!ADDRESS.matcher(parts[0]).matches()) {
        settings.put(parts[0], parts[1]);
      }
    }
    assertThat(settings).containsEntry("high-availability.type", "zookeeper");
    LocalCluster cluster = new LocalCluster(folder);
    cluster.configure(0, 0, settings);
    files = new ClusterFiles(folder);
    Files.copy(
        Path.of("target/locsme-job.jar"),
        Files.createDirectories(folder.resolve("usrlib")).resolve("locsme-job.jar"));
    try {
      cluster.startServices();
      crashAndUpgrade(cluster);
    } finally {
      for (Process process : processes) {
        process.destroyForcibly().waitFor();
      }
      cluster.stop();
    }
  }

  /** Returns once the JobManager has said twice that it waits for this reason. */
  private void awaitWaiting(Process jobManager, String reason) {
    Path log = folder.resolve("log/process-" + processes.indexOf(jobManager) + ".log");
    await()
        .atMost(Duration.ofMinutes(3))
        .ignoreExceptions()
        .failFast(() -> !jobManager.isAlive())
        .until(() -> Files.readString(log).split("Waiting for Kafka: .*" + reason).length > 2);
  }

  private void crashAndUpgrade(LocalCluster cluster) throws Exception {
    Process jobManager = jobManager();
    start("org.apache.flink.runtime.taskexecutor.TaskManagerRunner", List.of());
    awaitWaiting(jobManager, "has no topic");
    await().atMost(Duration.ofMinutes(2)).until(() -> cluster.createsTopics(4));
    try (TopicClient client =
        new TopicClient(Broker.clientFor(files.kafkaPort()), Topics.withPrefix("locsme"))) {
      client.sendTwelfths(0, 2);
      client.readTwelfths(2);
      client.sendUntilUncommitted(2, 4);
      jobManager.destroyForcibly().waitFor();
      ProcessHandle broker = new Daemon(folder, "broker").process().orElseThrow();
      broker.destroyForcibly();
      broker.onExit().get();
      jobManager = jobManager();
      awaitWaiting(jobManager, "no Kafka broker answered");
      cluster.startServices();
      client.sendTwelfths(4, 8);
      client.readTwelfths(8);

      Shell shell = new Shell(folder);
      String job =
          shell.run(files.flinkCommand(), "list", "-r").succeeded().find(" : (\\w{32}) : locsme ");
      String savepoint =
          shell.run(files.flinkCommand(), "stop", job).succeeded().find("Path: (\\S+)");
      jobManager.destroy();
      jobManager.waitFor();
      jobManager("--fromSavepoint", savepoint);
      client.sendTwelfths(8, 12);
      client.assertUndisturbed();
    }
  }

  private Process jobManager(String... more) throws Exception {
    List<String> words =
        new ArrayList<>(List.of(services.at("/jobmanager/command").asText().split(" ")));
    assertThat(words.remove(0)).isEqualTo("standalone-job");
    words.addAll(List.of(more));
    return start(StandaloneApplicationClusterEntryPoint.class.getName(), words);
  }

  private Process start(String mainClass, List<String> arguments) throws Exception {
    Path log = folder.resolve("log/process-" + processes.size());
    List<String> words =
        new ArrayList<>(
            List.of(Installation.java(), "-Dlocsme.level=info", "-Dlocsme.log=" + log + ".log"));
    words.addAll(files.flinkArguments(mainClass, "--configDir", files.conf().toString()));
    int classpath = words.indexOf("-cp") + 1;
    Path entryPoint =
        Path.of(
            StandaloneApplicationClusterEntryPoint.class
                .getProtectionDomain()
                .getCodeSource()
                .getLocation()
                .toURI());
    words.set(classpath, words.get(classpath) + File.pathSeparator + entryPoint);
    words.addAll(arguments);
    ProcessBuilder builder = new Shell(folder).builder(words.toArray());
    builder
        .environment()
        .put("FLINK_LIB_DIR", folder.resolve("lib").toString()); // usrlib lies beside it
    processes.add(builder.redirectErrorStream(true).redirectOutput(new File(log + ".out")).start());
    return processes.get(processes.size() - 1);
  }
}
