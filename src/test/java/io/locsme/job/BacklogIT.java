package io.locsme.job;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.locsme.array.ArraySpec;
import io.locsme.beamform.Algorithm;
import io.locsme.beamform.Beamformer;
import io.locsme.kafka.KafkaSettings;
import io.locsme.simulate.Mismatch;
import io.locsme.simulate.Scenario;
import io.locsme.wire.Reject;
import io.locsme.wire.Samples;
import io.locsme.wire.Status;
import io.locsme.wire.v1.BeamBlock;
import io.locsme.wire.v1.SnapshotBlock;
import java.nio.FloatBuffer;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewPartitions;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

/** What is in Kafka is filtered, however late it is read; and only what is not there is a gap. */
@ExtendWith(TestCluster.Shared.class)
class BacklogIT {
  private static final float[] SAMPLES = Blocks.samples(5, 1000);

  private final TestCluster cluster;

  BacklogIT(TestCluster cluster) {
    this.cluster = cluster;
  }

  private static float[] scene(String config) {
    return new Scenario(
            ArraySpec.parse(config).manifold(0), Mismatch.COHERENT, 10, 30, List.of(50.0))
        .draw(1)
        .next(1000);
  }

  private static SnapshotBlock.Builder blockOf(float[] scene) {
    return SnapshotBlock.newBuilder()
        .setStream("s")
        .setChannels(scene.length / 2000)
        .setSamples(Samples.encode(scene));
  }

  @Test
  @Tag("slow")
  void partitionsMayDriftFarApartWhateverTheirTimestamps() throws Exception {
    int blocks = 3200;
    String config = Blocks.CONFIG.replace("6", "12");
    float[] samples = scene(config);
    SnapshotBlock.Builder block = blockOf(samples);
    try (TopicClient client = cluster.client("backlog", 2)) {
      for (int i = 0; i < blocks; i++) {
        byte[] bytes =
            block
                .setIndex(1000L * i)
                .setConfig(i == 0 ? config : "")
                .setEnd(i == blocks - 1)
                .build()
                .toByteArray();
        client.send(
            i % 2, System.currentTimeMillis() - Duration.ofDays(1).toMillis(), "spread", bytes);
        client.send(0, "steady", bytes);
      }
      client.flush();
      String job = cluster.submit("", "--topic-prefix backlog --gap-timeout 1s");
      client.readUntilEnded(2);
      assertThat(client.beam("spread")).hasSize(2000 * blocks).isEqualTo(client.beam("steady"));
      assertThat(client.statuses)
          .allMatch(
              status ->
                  status.counts().missingSnapshots() + status.counts().duplicateBlocks() == 0);
      assertThat(client.rejects).isEmpty();
      cluster.awaitMetric(job, "rereads", count -> count > 0);
    }
  }

  @Test
  @Tag("slow")
  void aCostlyArrayThatIsFarBehindReadsItsRecordsAgain() throws Exception {
    int blocks = 600;
    String config = Blocks.CONFIG.replace("6", "96");
    float[] samples = scene(config);
    SnapshotBlock.Builder block = blockOf(samples).setConfig(config);
    Beamformer alone = new Beamformer(ArraySpec.parse(config).manifold(0), Algorithm.LOCSME_SG);
    FloatBuffer expected = FloatBuffer.allocate(2000 * blocks);
    try (TopicClient client = cluster.client("behind", 1)) {
      for (int i = 0; i < blocks; i++) {
        client.send(
            0, "large", block.setIndex(1000L * i).setEnd(i == blocks - 1).build().toByteArray());
        expected.put(alone.process(samples));
      }
      client.flush();
      String job = cluster.submit("", "--topic-prefix behind");
      client.readUntilEnded(1);
      assertThat(client.beam("large")).isEqualTo(expected.array());
      assertThat(client.rejects).isEmpty();
      cluster.awaitMetric(job, "rereads", count -> count > 0);
      cluster.awaitMetric(job, "recordsBehind", count -> count == 0);
    }
  }

  private static byte[] block(int tenth) {
    return Blocks.block(SAMPLES, 100 * tenth, 100 * tenth + 100).toByteArray();
  }

  @Test
  @Tag("slow")
  void openTransactionsAndAddedPartitionsAreWaitedForButATrueGapIsNot() throws Exception {
    try (TopicClient client = cluster.client("held", 3);
        Admin admin = Admin.create(cluster.kafka());
        KafkaProducer<byte[], byte[]> other =
            new KafkaProducer<>(
                KafkaSettings.overridden(cluster.kafka(), "transactional.id", "other"),
                new ByteArraySerializer(),
                new ByteArraySerializer())) {
      String job =
          cluster.submit("-p 2", "--topic-prefix held --gap-timeout 500ms --silence-timeout 1s");
      other.initTransactions();
      cluster.awaitCheckpoints(job, 1);
      other.beginTransaction();
      other.send(new ProducerRecord<>("held.snapshots", 1, "x".getBytes(UTF_8), block(0))).get();
      for (int tenth = 0; tenth < 3; tenth++) {
        client.send(tenth % 2, "a", block(tenth));
      }
      cluster.awaitCheckpoints(job, 8);
      other.abortTransaction();
      client.readUntil(() -> client.beams.size() == 3);

      admin.createPartitions(Map.of("held.snapshots", NewPartitions.increaseTo(4))).all().get();
      try (TopicClient aware = cluster.client("held", 4)) {
        aware.send(3, "a", block(3));
      }
      client.send(0, "a", block(4));
      client.readUntil(() -> client.beams.size() == 5);
      assertThat(client.beam("a"))
          .isEqualTo(Blocks.expectedBeam(Blocks.CONFIG, Blocks.slice(SAMPLES, 0, 500)));

      // Partition 1 now ends in a transaction marker, and partition 2 has never had a record.
      client.send(0, "a", block(6));
      client.readUntil(
          () ->
              client.statuses.stream()
                  .anyMatch(
                      status ->
                          status.index() == 700
                              && status.warnings().get(0).code().equals("silent")));
      Status last = client.statuses.get(client.statuses.size() - 1);
      assertThat(last.counts().missingSnapshots()).isEqualTo(100);
      assertThat(Instant.parse(last.madeAt()))
          .isBetween(Instant.now().minus(TestCluster.PATIENCE), Instant.now());
      assertThat(client.rejects).isEmpty();
    }
  }

  private void deleteBefore(String topic, long offset) throws Exception {
    try (Admin admin = Admin.create(cluster.kafka())) {
      admin
          .deleteRecords(Map.of(new TopicPartition(topic, 0), RecordsToDelete.beforeOffset(offset)))
          .all()
          .get();
    }
  }

  @Test
  @Tag("slow")
  void retentionCostsOnlyWhatItDeletesEvenAfterAStartAtTheLatest() throws Exception {
    try (TopicClient client = cluster.client("kept", 1)) {
      client.send("early", Blocks.split(SAMPLES, 1000));
      String savepoint = cluster.stop(cluster.submit("", "--topic-prefix kept --start latest"));
      cluster.shell.locsme("simulate --out kept.npy --snapshots 1000").succeeded();
      cluster
          .shell
          .locsme("replay kept.npy --block 10 --topic-prefix kept --brokers " + cluster.brokers())
          .succeeded();
      deleteBefore("kept.snapshots", 2); // the block with the first configuration
      cluster.submit("-s " + savepoint, "--topic-prefix kept --start latest --gap-timeout 1s");
      client.readUntilEnded(1);
      assertThat(client.beams).extracting(BeamBlock::getArrayId).containsOnly("kept");
      assertThat(client.beam("kept")).hasSize(2 * 990);
      assertThat(client.rejects).isEmpty();
    }
  }

  @Test
  @Tag("slow")
  void anEndReadsThePartitionsThatItLeavesOutAndWaitsForItsTime() throws Exception {
    try (TopicClient client = cluster.client("ends", 2)) {
      for (int tenth = 0; tenth < 4; tenth++) {
        client.send(0, "a", block(tenth));
        client.send(1, "b", block(tenth));
      }
      client.flush();
      assertThat(cluster.run("", "--topic-prefix ends --end 2=1").err())
          .contains("partition 2", "only 0 to 1");
      cluster.awaitState(cluster.submit("-p 2", "--topic-prefix ends --end 0=2"), "FINISHED");
      client.readUntil(() -> client.beams.size() == 6);
      assertThat(client.beam("a")).hasSize(2 * 200);

      Instant end = Instant.now().plusSeconds(20);
      String job = cluster.submit("", "--topic-prefix ends --end " + end);
      cluster.awaitCheckpoints(job, 1);
      client.send(1, end.toEpochMilli() - 1, "inside", block(0));
      await().atMost(TestCluster.PATIENCE).until(() -> Instant.now().isAfter(end));
      client.send(1, "outside", block(0));
      cluster.awaitState(job, "FINISHED");
      client.readUntil(() -> client.beam("inside").length > 0 && client.rejects.size() == 2);
      assertThat(client.beams).extracting(BeamBlock::getArrayId).doesNotContain("outside");
      // The second run went on from the offsets of the first, without its state.
      assertThat(client.rejects).extracting(Reject::offset).containsExactly(2L, 3L);
    }
  }
}
