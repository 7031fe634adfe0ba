package io.locsme.job;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.locsme.local.Embedded;
import io.locsme.wire.Reject;
import io.locsme.wire.Topics;
import io.locsme.wire.v1.BeamBlock;
import io.locsme.wire.v1.SnapshotBlock;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The real pipeline, in a MiniCluster against a real broker. */
class PipelineIT {
  @TempDir static Path folder;
  private static Embedded embedded;

  @BeforeAll
  static void start() throws IOException {
    embedded = new Embedded(folder);
  }

  @AfterAll
  static void stop() throws Exception {
    embedded.close();
  }

  private static TopicClient client(String prefix) throws Exception {
    embedded.createTopics(Topics.withPrefix(prefix), 4);
    return new TopicClient(embedded.kafka(), Topics.withPrefix(prefix));
  }

  @Test
  void eachArrayGetsItsOwnBeamWhateverTheBlocksAndPartitions() throws Exception {
    try (TopicClient client = client("live");
        Embedded.Job job =
            embedded.submit(
                embedded.plan(
                    Map.of("locsme.topic-prefix", "live", "parallelism.default", "2"),
                    Processors.BEAMFORMERS))) {
      client.send(0, null, new byte[] {1});
      client.send(0, "size1", null);
      for (int size : List.of(1, 64, 1000)) {
        List<SnapshotBlock> blocks = Blocks.split(Blocks.samples(size, 1001), size);
        for (int i = 0; i < blocks.size(); i++) { // over two partitions, while two stay idle
          client.send(i % 2, "size" + size, blocks.get(i).toByteArray());
        }
      }
      client.readUntilEnded(3);
      client.readUntil(() -> client.rejects.size() == 2);
      for (int size : List.of(1, 64, 1000)) {
        assertThat(client.beam("size" + size))
            .hasSize(2 * 1001)
            .isEqualTo(Blocks.expectedBeam(Blocks.CONFIG, Blocks.samples(size, 1001)));
      }
      assertThat(client.rejects).extracting(Reject::offset).containsExactlyInAnyOrder(0L, 1L);
      assertThat(job.isRunning()).isTrue();
    }
  }

  @Test
  void aBoundedJobReadsBetweenItsOffsetsAndFlushesItsGaps() throws Exception {
    float[] samples = Blocks.samples(1, 1000);
    try (TopicClient client = client("bounded")) {
      client.send(0, "before", Blocks.block(samples, 0, 1000).toByteArray());
      client.send(0, "a", Blocks.block(samples, 0, 100).toByteArray());
      client.send(0, "a", Blocks.block(samples, 900, 1000).toByteArray());
      client.send("flush", List.of());
      Map<String, String> settings =
          Map.of(
              "locsme.topic-prefix",
              "bounded",
              "locsme.start",
              "0=1",
              "locsme.end",
              "latest",
              "locsme.gap-timeout",
              "1h",
              "locsme.delivery",
              "exactly-once",
              "execution.checkpointing.interval",
              "200ms");
      try (Embedded.Job job = embedded.submit(embedded.plan(settings, Processors.BEAMFORMERS))) {
        await().atMost(Duration.ofMinutes(1)).until(() -> !job.isRunning());
      }
      client.readUntilEnded(1);
      assertThat(client.beams).extracting(BeamBlock::getArrayId).containsOnly("a");
      assertThat(client.beam("a")).hasSize(2 * 200);
    }
  }
}
