package io.locsme.job;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.locsme.Shell;
import io.locsme.client.TopicReader;
import io.locsme.local.Broker;
import io.locsme.local.Daemon;
import io.locsme.wire.Json;
import io.locsme.wire.Topics;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Real processes, and the real {@code flink run} with the job jar. */
class ClusterIT {
  private static final String JAR = Path.of("target/locsme-job.jar").toAbsolutePath().toString();
  private static final String START =
      "cluster start --kafka-port 0 --web-port 0 -Dexecution.checkpointing.interval=500ms"
          + " -Dheartbeat.interval=1s -Dheartbeat.timeout=15s"
          + " -Drestart-strategy.exponential-delay.max-backoff=2s";
  private static final int ARRAYS = 6;
  private static final int LENGTH = 12_000;

  @TempDir static Path folder;
  private static Shell shell;
  private static Properties kafka;
  private static String webUi;

  @BeforeAll
  static void start() throws Exception {
    shell = new Shell(folder);
    Shell.Result started = shell.locsme(START).succeeded();
    kafka =
        KafkaAccess.withDefaults(
            new Properties(), "bootstrap.servers", started.find("Kafka +(\\S+)"));
    webUi = started.find("Web UI +(\\S+)");
  }

  @AfterAll
  static void stop() throws Exception {
    shell.locsme("cluster stop").succeeded();
    assertThat(shell.locsme("cluster status").code()).isEqualTo(3);
  }

  private static Shell.Result flink(Object... words) throws Exception {
    return shell.run(
        Stream.concat(Stream.of(folder.resolve("locsme-cluster/bin/flink")), Stream.of(words))
            .toArray());
  }

  private static String submit(Object... words) throws Exception {
    return flink(Stream.concat(Stream.of("run", "-d"), Stream.of(words)).toArray())
        .succeeded()
        .find("JobID (\\w+)");
  }

  private static String web(String path) throws IOException {
    try (InputStream in = URI.create(webUi + path).toURL().openStream()) {
      return new String(in.readAllBytes(), UTF_8);
    }
  }

  private static TopicClient client(String prefix) throws Exception {
    Broker.createTopics(kafka, Topics.withPrefix(prefix), 4);
    return new TopicClient(kafka, Topics.withPrefix(prefix));
  }

  /** Sends this share, in twelfths, of every array's stream. */
  private static void send(TopicClient client, int from, int to) {
    for (int array = 0; array < ARRAYS; array++) {
      client.send(
          "a" + array, Blocks.split(Blocks.samples(array, LENGTH), 250).subList(4 * from, 4 * to));
    }
  }

  private static void assertUndisturbed(TopicClient client) {
    client.readUntilEnded(ARRAYS);
    for (int array = 0; array < ARRAYS; array++) {
      assertThat(client.beam("a" + array))
          .isEqualTo(Blocks.expectedBeam(Blocks.CONFIG, Blocks.samples(array, LENGTH)));
    }
    assertThat(client.statuses)
        .extracting(status -> status.arrayId() + "@" + status.index())
        .doesNotHaveDuplicates()
        .hasSize(9 * ARRAYS);
    assertThat(client.rejects).isEmpty();
  }

  private static void kill(String name) throws Exception {
    ProcessHandle process =
        new Daemon(folder.resolve("locsme-cluster"), name).process().orElseThrow();
    process.destroyForcibly();
    await().until(() -> new Daemon(folder.resolve("locsme-cluster"), name).process().isEmpty());
  }

  @Test
  void aKilledTaskManagerAndARestartedBrokerLoseAndDoubleNothing() throws Exception {
    try (TopicClient client = client("crash")) {
      String job = submit("-p", 2, JAR, "--topic-prefix", "crash");
      send(client, 0, 2);
      client.readUntil(() -> client.beams.size() >= 8 * ARRAYS);
      sendUntilUncommitted(client, 2, 4);
      kill("taskmanager-1");
      send(client, 4, 6);
      shell.locsme(START).succeeded();
      client.readUntil(() -> client.beams.size() >= 24 * ARRAYS);
      sendUntilUncommitted(client, 6, 9);
      kill("broker");
      shell.locsme(START).succeeded();
      send(client, 9, 12);
      assertUndisturbed(client);
      assertThat(
              Json.MAPPER
                  .readTree(web("/jobs/" + job + "/checkpoints"))
                  .at("/counts/restored")
                  .asInt())
          .isPositive();
      flink("cancel", job).succeeded();
    }
  }

  /** Returns as soon as the first new beam is in the log, so mostly with a transaction open. */
  private static void sendUntilUncommitted(TopicClient client, int from, int to) {
    try (TopicReader dirty =
        new TopicReader(
            KafkaAccess.withDefaults(kafka, "isolation.level", "read_uncommitted"),
            List.of("crash.beams"),
            false)) {
      send(client, from, to);
      await()
          .atMost(Duration.ofMinutes(1))
          .pollInSameThread()
          .pollDelay(Duration.ZERO)
          .until(() -> dirty.poll().iterator().hasNext());
    }
  }

  @Test
  void aSavepointResumesAtAnotherParallelismOnTheOtherBackend() throws Exception {
    try (TopicClient client = client("move")) {
      String job =
          submit("-Dlocsme.topic-prefix=move", "-Dlocsme.kafka.ssl.key.password=hunter2", JAR);
      send(client, 0, 5);
      client.readUntil(() -> client.beams.size() >= 20 * ARRAYS);
      String vertex = Json.MAPPER.readTree(web("/jobs/" + job)).at("/vertices/1/id").asText();
      await()
          .atMost(Duration.ofMinutes(1))
          .until(
              () ->
                  web("/jobs/"
                          + job
                          + "/vertices/"
                          + vertex
                          + "/metrics?get=0.beamform.locsme.snapshots")
                      .contains("\"" + 5000 * ARRAYS + "\""));
      assertThat(web("/jobs/" + job + "/config") + web("/jobs/" + job + "/jobmanager/config"))
          .doesNotContain("hunter2");
      String savepoint = flink("stop", job).succeeded().find("Path: (\\S+)");
      send(client, 5, 8);
      String resumed =
          submit(
              "-s",
              savepoint,
              "-p",
              2,
              "-Dstate.backend.type=rocksdb",
              JAR,
              "--topic-prefix",
              "move");
      client.readUntil(() -> client.beams.size() >= 32 * ARRAYS);
      assertThat(web("/jobs/" + resumed + "/checkpoints/config")).contains("RocksDB");
      send(client, 8, 12);
      assertUndisturbed(client);
      flink("cancel", resumed).succeeded();
    }
    try (Stream<Path> logs = Files.list(folder.resolve("locsme-cluster/log"))) {
      assertThat(logs)
          .isNotEmpty()
          .allSatisfy(
              log ->
                  assertThat(log).content(StandardCharsets.ISO_8859_1).doesNotContain("hunter2"));
    }
  }

  @Test
  void theFrozenSavepointStillResumes() throws Exception {
    try (TopicClient client = client(Frozen.PREFIX)) {
      Frozen.streams()
          .forEach((id, blocks) -> client.send(id, blocks.subList(0, Frozen.SAVED_BLOCKS)));
      String job =
          submit(
              "-s",
              Frozen.FOLDER.resolve("savepoint").toAbsolutePath(),
              JAR,
              "--topic-prefix",
              Frozen.PREFIX,
              "--gap-timeout",
              "1h");
      Frozen.streams()
          .forEach(
              (id, blocks) -> client.send(id, blocks.subList(Frozen.SAVED_BLOCKS, blocks.size())));
      client.readUntilEnded(Frozen.streams().size());
      Frozen.streams().keySet().forEach(id -> Frozen.assertContinues(id, client.beam(id)));
      flink("cancel", job).succeeded();
    }
  }

  @Test
  void replayConfigureAndCollectWorkAgainstTheRunningJob() throws Exception {
    String brokers = " --brokers " + kafka.getProperty("bootstrap.servers");
    String job = submit(JAR, "--delivery", "at-least-once");
    shell.locsme("simulate --out scene.npy --snapshots 3000").succeeded();
    shell.locsme("replay scene.npy" + brokers).succeeded();
    shell.locsme("replay scene.npy --block 7" + brokers).succeeded();
    shell
        .locsme(
            "configure typed --array "
                + Files.writeString(folder.resolve("six.yaml"), Blocks.CONFIG)
                + brokers)
        .succeeded();
    try (TopicClient client = client(Topics.DEFAULT_PREFIX)) {
      client.send(
          "typed", List.of(Blocks.plain(Blocks.samples(1, 500), 0, 500).setEnd(true).build()));
    }
    shell.locsme("collect --out collected --streams 3" + brokers).succeeded();
    assertThat(folder.resolve("collected/scene.sigmf-data"))
        .hasSize(8 * 3000)
        .hasSameBinaryContentAs(folder.resolve("collected/scene~2.sigmf-data"));
    assertThat(folder.resolve("collected/typed.sigmf-data")).hasSize(8 * 500);
    assertThat(folder.resolve("collected/report.html")).content(UTF_8).contains("\"typed\"");
    flink("cancel", job).succeeded();
  }

  @Test
  void aMissingTopicOrBrokerIsNamedWithoutAStackTrace() throws Exception {
    Shell.Result topic = flink("run", "-d", JAR, "--topic-prefix", "absent");
    Shell.Result broker = flink("run", "-d", JAR, "--brokers", "127.0.0.1:" + Broker.freePort());
    assertThat(topic.err()).contains("no topic absent.snapshots").doesNotContain("\tat ");
    assertThat(broker.err()).contains("no Kafka broker answered").doesNotContain("\tat ");
    assertThat(List.of(topic.code(), broker.code())).containsOnly(3);
  }

  @Test
  void saslWorksAndAWrongPasswordIsNamed() throws Exception {
    String module =
        "org.apache.kafka.common.security.plain.PlainLoginModule required username=\"job\""
            + " password=\"%s\"%s;";
    Map<String, String> secured =
        Map.of(
            "listener.security.protocol.map",
            "CLIENT:SASL_PLAINTEXT,CONTROLLER:PLAINTEXT",
            "sasl.enabled.mechanisms",
            "PLAIN",
            "sasl.mechanism.inter.broker.protocol",
            "PLAIN",
            "listener.name.client.plain.sasl.jaas.config",
            module.formatted("sesame", " user_job=\"sesame\""));
    String login =
        "security.protocol=SASL_PLAINTEXT\nsasl.mechanism=PLAIN\nsasl.jaas.config=" + module;
    Path right =
        Files.writeString(folder.resolve("right.properties"), login.formatted("sesame", ""));
    Path wrong =
        Files.writeString(folder.resolve("wrong.properties"), login.formatted("barley", ""));
    try (Broker broker = Broker.start(folder.resolve("sasl"), Broker.freePort(), secured)) {
      String address = broker.client().getProperty("bootstrap.servers");
      Properties secure =
          KafkaAccess.withDefaults(KafkaAccess.readProperties(right), "bootstrap.servers", address);
      Broker.createTopics(secure, Topics.withPrefix("locsme"), 1);
      assertThat(flink("run", "-d", JAR, "--brokers", address, "--kafka-config", wrong).err())
          .contains("refused the login", "password")
          .doesNotContain("barley", "\tat ");
      String job = submit(JAR, "--brokers", address, "--kafka-config", right);
      try (TopicClient client = new TopicClient(secure, Topics.withPrefix("locsme"))) {
        send(client, 0, 12);
        assertUndisturbed(client);
      }
      flink("cancel", job).succeeded();
    }
    assertThat(folder.resolve("locsme-cluster/log/taskmanager-1.log"))
        .content(StandardCharsets.ISO_8859_1)
        .doesNotContain("sesame");
  }
}
