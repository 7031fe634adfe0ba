package io.locsme.job;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.locsme.Shell;
import io.locsme.array.ArraySpec;
import io.locsme.beamform.Air;
import io.locsme.beamform.Algorithm;
import io.locsme.beamform.Beamformer;
import io.locsme.kafka.KafkaSettings;
import io.locsme.linalg.Kernels;
import io.locsme.local.Broker;
import io.locsme.local.Ports;
import io.locsme.wire.v1.SnapshotBlock;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;

/** Crashes, savepoints and checkpoints. */
@ExtendWith(TestCluster.Shared.class)
class RecoveryIT {
  private final TestCluster cluster;

  RecoveryIT(TestCluster cluster) {
    this.cluster = cluster;
  }

  @Test
  @Tag("slow")
  void killingAnyOfTheProcessesLosesAndDoublesNothing() throws Exception {
    try (TopicClient client = cluster.client("crash", 4)) {
      String job = cluster.submit("-p 2", "--topic-prefix crash");
      client.sendTwelfths(0, 2);
      client.readTwelfths(2);
      int sent = 2;
      for (String process : List.of("taskmanager-1", "jobmanager", "broker")) {
        client.sendUntilUncommitted(sent, sent + 2);
        cluster.kill(process);
        cluster.start();
        client.sendTwelfths(sent + 2, sent + 3);
        sent += 3;
        client.readTwelfths(sent);
      }
      cluster.shell.locsme("cluster stop").succeeded();
      assertThat(cluster.start()).contains("locsme on crash.*");
      client.sendTwelfths(sent, 12);
      client.assertUndisturbed();
      assertThat(cluster.unfinishedJobs()).containsExactly(job);
    }
  }

  @Test
  void killingTheTaskManagerLosesAndDoublesNothing() throws Exception {
    try (TopicClient client = cluster.client("kill", 4)) {
      cluster.submit("-p 2", "--topic-prefix kill");
      client.sendTwelfths(0, 4);
      client.readTwelfths(4);
      client.sendUntilUncommitted(4, 8);
      cluster.kill("taskmanager-1");
      cluster.start();
      client.sendTwelfths(8, 12);
      client.assertUndisturbed();
    }
  }

  @Test
  void killingItInMidStreamChangesNoBitOfChannelsOrSubbands() throws Exception {
    try (TopicClient client = cluster.client("radio", 4)) {
      cluster.submit("-p 2 -Dstate.backend.type=rocksdb", "--topic-prefix radio");
      client.send("a", RadioStream.blocks(0, 40_001, 3001));
      // Committed output shows that a checkpoint holds filters in mid-stream.
      client.readUntil(() -> client.beams.stream().anyMatch(beam -> beam.getIndex() > 30_000));
      client.untilUncommitted(() -> client.send("a", RadioStream.blocks(40_001, 90_000, 997)));
      cluster.kill("taskmanager-1");
      cluster.start();
      client.send("a", RadioStream.blocks(90_000, Air.LENGTH, 4096));
      client.readUntilEnded(3);
      RadioStream.assertUndisturbed(client.beams);
      assertThat(client.rejects).isEmpty();
    }
  }

  @Test
  void aSavepointResumesAtAnotherParallelismOnTheOtherBackendAndSoDoesARetainedCheckpoint()
      throws Exception {
    try (TopicClient client = cluster.client("move", 4)) {
      String job =
          cluster.submit(
              "-Dlocsme.topic-prefix=move -Dlocsme.kafka.ssl.key.password=hunter2",
              "--start earliest");
      client.sendTwelfths(0, 5);
      client.readTwelfths(5);
      cluster.awaitMetric(job, "snapshots", count -> count == 30_000);
      assertThat(
              cluster.web("/jobs/" + job + "/config")
                  + ""
                  + cluster.web("/jobs/" + job + "/jobmanager/config"))
          .doesNotContain("hunter2");
      String savepoint = cluster.stop(job);
      client.sendTwelfths(5, 8);
      job =
          cluster.submit(
              "-p 2 -Dstate.backend.type=rocksdb -s " + savepoint, "--topic-prefix move");
      client.readTwelfths(8);
      assertThat(cluster.web("/jobs/" + job + "/checkpoints/config").toString())
          .contains("RocksDB");
      client.sendUntilUncommitted(8, 10);
      cluster.cancelAll();
      assertThat(threadsOfTaskManager()).contains("main").doesNotContain("kafka-", "locsme-");
      cluster.submit(
          "-Dstate.backend.type=rocksdb -s " + newestCheckpoint(job), "--topic-prefix move");
      client.sendTwelfths(10, 12);
      client.assertUndisturbed();
    }
    assertThat(cluster.web("/jobmanager/logs").findValuesAsText("name")).contains("jobmanager.log");
    try (Stream<Path> logs = Files.list(cluster.file("log"))) {
      assertThat(logs)
          .isNotEmpty()
          .allSatisfy(log -> assertThat(log).content(ISO_8859_1).doesNotContain("hunter2"));
    }
  }

  private String threadsOfTaskManager() throws IOException {
    String id = cluster.web("/taskmanagers").at("/taskmanagers/0/id").asText();
    return String.join(
        " ", cluster.web("/taskmanagers/" + id + "/thread-dump").findValuesAsText("threadName"));
  }

  /** As docs/operations.md finds it. */
  private String newestCheckpoint(String job) throws Exception {
    return cluster
        .shell
        .run("sh", "-c", "ls -v locsme-cluster/checkpoints/" + job + "/chk-*/_metadata | tail -n 1")
        .succeeded()
        .out()
        .strip()
        .transform(path -> cluster.folder.resolve(path).toString());
  }

  @Test
  void theFrozenSavepointStillResumes() throws Exception {
    try (TopicClient client = cluster.client(Frozen.PREFIX, 4)) {
      Frozen.streams()
          .forEach((id, blocks) -> client.send(id, blocks.subList(0, Frozen.SAVED_BLOCKS)));
      cluster
          .flink(
              "run",
              "-d",
              "-s",
              Frozen.FOLDER.resolve("savepoint").toAbsolutePath(),
              TestCluster.JAR,
              "--topic-prefix",
              Frozen.PREFIX,
              "--gap-timeout",
              "1h")
          .succeeded();
      Frozen.streams()
          .forEach(
              (id, blocks) -> client.send(id, blocks.subList(Frozen.SAVED_BLOCKS, blocks.size())));
      client.readUntilEnded(Frozen.streams().size());
      Frozen.streams().keySet().forEach(id -> Frozen.assertContinues(id, client.beam(id)));
    }
  }

  /** It was taken with snapshot 10 missing, and so many blocks behind it that they fill pages. */
  @Test
  void soDoesThatOfVersionTwo() throws Exception {
    String config = Blocks.CONFIG.replace("]}}", "]}, algorithm: das}");
    float[] samples = Blocks.samples(1, 700);
    List<SnapshotBlock> blocks = Blocks.split(samples, 1);
    blocks.set(0, blocks.get(0).toBuilder().setConfig(config).build());
    SnapshotBlock missing = blocks.remove(10);
    try (TopicClient client = cluster.client("frozen2", 1)) {
      client.send("a", blocks);
      cluster.submit(
          "-s " + Frozen.FOLDER.resolveSibling("job-v2/savepoint").toAbsolutePath(),
          "--topic-prefix frozen2 --gap-timeout 1h");
      client.send("a", List.of(missing));
      client.readUntilEnded(1);
      float[] whole =
          new Beamformer(ArraySpec.parse(config).manifold(0), Algorithm.DAS).process(samples);
      assertThat(client.beam("a"))
          .containsExactly(Arrays.copyOfRange(whole, 20, whole.length), within(1e-3f));
    }
  }

  /** With no checkpoints, all output so far is in the savepoint's open transactions. */
  private String savepointUnderLoad(TopicClient client, String prefix) throws Exception {
    String job =
        cluster.submit(
            "-p 2 -Dexecution.checkpointing.interval=1h -Dexecution.checkpointing.min-pause=1h",
            "--topic-prefix " + prefix);
    client.sendTwelfths(0, 6);
    cluster.awaitMetric(job, "snapshots", count -> count == 36_000);
    String savepoint = cluster.flink("stop", job).succeeded().find("Path: (\\S+)");
    client.readTwelfths(6);
    return savepoint;
  }

  @Test
  @Tag("slow")
  void aSavepointResumesOnABrokerThatNeverKnewItsTransactions(@TempDir Path folder)
      throws Exception {
    try (TopicClient before = cluster.client("moved", 4);
        Broker broker = Broker.start(folder, Ports.free(), Map.of())) {
      String savepoint = savepointUnderLoad(before, "moved");
      Broker.createTopics(broker.client(), before.topics, 4);
      try (TopicClient after = new TopicClient(broker.client(), before.topics)) {
        after.sendTwelfths(0, 6); // a copy of the topic, with the same offsets
        after.sendTwelfths(6, 12);
        Shell.Result resumed =
            cluster.run(
                "-s " + savepoint,
                "--topic-prefix moved --brokers " + broker.client().get("bootstrap.servers"));
        assertThat(resumed.succeeded().err()).contains("warning", "transactions");
        after.beams.addAll(before.beams);
        before.readUntil(() -> before.statuses.size() == 7 * 6);
        after.statuses.addAll(before.statuses);
        after.assertUndisturbed();
        assertThat(cluster.file("log/taskmanager-1.log"))
            .content(ISO_8859_1)
            .contains("no longer knows the transaction moved.beams.job.beams-")
            .contains("Beamforming kernels: " + Kernels.CHOSEN.description());
      } finally {
        cluster.cancelAll();
      }
    }
  }

  @Test
  @Tag("slow")
  void aLaterTransactionUnderARestoredIdDoesNotBlockTheReaders() throws Exception {
    try (TopicClient client = cluster.client("orphan", 1)) {
      String savepoint = savepointUnderLoad(client, "orphan");
      // As if the job had gone on and crashed. One subtask never uses the second one's ids again.
      KafkaProducer<byte[], byte[]> crashed =
          new KafkaProducer<>(
              KafkaSettings.overridden(
                  cluster.kafka(),
                  "transactional.id",
                  "orphan.beams.job.beams-1-0",
                  "transaction.timeout.ms",
                  "900000"),
              new ByteArraySerializer(),
              new ByteArraySerializer());
      crashed.initTransactions();
      crashed.beginTransaction();
      crashed.send(new ProducerRecord<>(client.topics.beams(), new byte[1])).get();
      crashed.close(Duration.ZERO);
      cluster.submit("-p 1 -s " + savepoint, "--topic-prefix orphan");
      client.sendTwelfths(6, 12);
      client.assertUndisturbed();
    }
  }
}
