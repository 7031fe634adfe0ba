package io.locsme.job;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.locsme.Shell;
import io.locsme.kafka.KafkaSettings;
import io.locsme.local.Broker;
import io.locsme.local.Daemon;
import io.locsme.wire.Json;
import io.locsme.wire.Topics;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Properties;
import java.util.function.LongPredicate;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.ParameterContext;
import org.junit.jupiter.api.extension.ParameterResolver;

/** A {@code locsme cluster}: real processes, and the real {@code flink run} with the job jar. */
final class TestCluster implements AutoCloseable {
  static final String JAR = Path.of("target/locsme-job.jar").toAbsolutePath().toString();
  static final Duration PATIENCE = Duration.ofMinutes(2);
  private static final String START =
      "cluster start --kafka-port 0 --web-port 0 -Dexecution.checkpointing.interval=500ms"
          + " -Dheartbeat.interval=1s -Dheartbeat.timeout=15s -Dlocsme.silence-timeout=1h"
          + " -Dhigh-availability.zookeeper.client.session-timeout=10s -Dweb.refresh-interval=100ms"
          + " -Dmetrics.fetcher.update-interval=200ms"
          + " -Drestart-strategy.exponential-delay.max-backoff=2s";

  final Path folder;
  final Shell shell;
  private final String command;
  private Shell.Result started;

  /** Gives all tests one cluster, with no job left from the test before. */
  static final class Shared implements ParameterResolver, AfterEachCallback {
    @Override
    public boolean supportsParameter(ParameterContext parameter, ExtensionContext context) {
      return parameter.getParameter().getType() == TestCluster.class;
    }

    @Override
    public TestCluster resolveParameter(ParameterContext parameter, ExtensionContext context) {
      return context
          .getRoot()
          .getStore(ExtensionContext.Namespace.GLOBAL)
          .getOrComputeIfAbsent(TestCluster.class, key -> create(), TestCluster.class);
    }

    private static TestCluster create() {
      try {
        Path folder = Path.of("target/test-cluster").toAbsolutePath();
        FileUtils.deleteDirectory(folder.toFile());
        return new TestCluster(Files.createDirectories(folder), "");
      } catch (Exception e) {
        throw new AssertionError(e);
      }
    }

    @Override
    public void afterEach(ExtensionContext context) throws Exception {
      resolveParameter(null, context).cancelAll();
    }
  }

  TestCluster(Path folder, String settings) throws Exception {
    this.folder = folder;
    shell = new Shell(folder);
    command = START + settings;
    start();
  }

  /** Replaces the processes that have died, and returns what it printed. */
  String start() throws Exception {
    started = shell.locsme(command).succeeded();
    return started.out();
  }

  String brokers() {
    return started.find("Kafka +(\\S+)");
  }

  Properties kafka() {
    return KafkaSettings.overridden(new Properties(), "bootstrap.servers", brokers());
  }

  Path file(String name) {
    return folder.resolve("locsme-cluster").resolve(name);
  }

  TopicClient client(String prefix, int partitions) throws Exception {
    Broker.createTopics(kafka(), Topics.withPrefix(prefix), partitions);
    return new TopicClient(kafka(), Topics.withPrefix(prefix));
  }

  Shell.Result flink(Object... words) throws Exception {
    return shell.run(Stream.concat(Stream.of(file("bin/flink")), Stream.of(words)).toArray());
  }

  /** {@code flink run -d}, with these space-separated words before and after the jar. */
  Shell.Result run(String before, String after) throws Exception {
    return flink(
        Stream.of(("run -d " + before).split(" "), new String[] {JAR}, after.split(" "))
            .flatMap(Arrays::stream)
            .toArray());
  }

  /** Returns the job's id. */
  String submit(String before, String after) throws Exception {
    return run(before, after).succeeded().find("JobID (\\w+)");
  }

  /** Returns the savepoint's path. */
  String stop(String job) throws Exception {
    awaitCheckpoints(job, 1);
    return flink("stop", job).succeeded().find("Path: (\\S+)");
  }

  JsonNode web(String path) throws IOException {
    try (InputStream in = URI.create(started.find("Web UI +(\\S+)") + path).toURL().openStream()) {
      return Json.MAPPER.readTree(in);
    }
  }

  /** Since they come each half second, this also lets time pass for the job. */
  void awaitCheckpoints(String job, int more) {
    int[] before = {-1};
    await()
        .atMost(PATIENCE)
        .ignoreExceptions()
        .until(
            () -> {
              int count = web("/jobs/" + job + "/checkpoints").at("/counts/completed").asInt();
              before[0] = before[0] < 0 ? count : before[0];
              return count >= before[0] + more;
            });
  }

  void awaitState(String job, String state) {
    await().atMost(PATIENCE).until(() -> web("/jobs/" + job).path("state").asText(), state::equals);
  }

  /** Waits until one of the job's counters, over all subtasks, is as wanted. */
  void awaitMetric(String job, String name, LongPredicate wanted) throws IOException {
    String path =
        "/jobs/"
            + job
            + "/vertices/"
            + web("/jobs/" + job).at("/vertices/1/id").asText()
            + "/subtasks/metrics?get=beamform.locsme."
            + name;
    await().atMost(PATIENCE).until(() -> web(path).at("/0/sum").asLong(), wanted::test);
  }

  List<String> unfinishedJobs() throws IOException {
    List<String> ids = new ArrayList<>();
    for (JsonNode job : web("/jobs/overview").path("jobs")) {
      if (job.path("end-time").asLong() <= 0) {
        ids.add(job.path("jid").asText());
      }
    }
    return ids;
  }

  void cancelAll() throws Exception {
    for (String job : unfinishedJobs()) {
      HttpClient.newHttpClient()
          .send(
              HttpRequest.newBuilder(
                      URI.create(started.find("Web UI +(\\S+)") + "/jobs/" + job + "?mode=cancel"))
                  .method("PATCH", HttpRequest.BodyPublishers.noBody())
                  .build(),
              HttpResponse.BodyHandlers.discarding());
    }
    await().atMost(PATIENCE).until(() -> unfinishedJobs().isEmpty());
  }

  void kill(String name) throws Exception {
    Daemon daemon = new Daemon(file(""), name);
    daemon.process().orElseThrow().destroyForcibly();
    await().until(() -> daemon.process().isEmpty());
  }

  @Override
  public void close() throws Exception {
    shell.locsme("cluster stop").succeeded();
    assertThat(shell.locsme("cluster status").code()).isEqualTo(3);
    FileUtils.deleteDirectory(file("kafka").toFile()); // the logs stay
  }
}
