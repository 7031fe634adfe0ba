package io.locsme.job;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.locsme.client.TopicReader;
import io.locsme.kafka.KafkaSettings;
import io.locsme.wire.Reject;
import io.locsme.wire.Status;
import io.locsme.wire.Topics;
import io.locsme.wire.v1.BeamBlock;
import io.locsme.wire.v1.SnapshotBlock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Properties;
import java.util.function.BooleanSupplier;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.ByteArraySerializer;

/** Sends to and reads from one set of topics on a real broker. */
public final class TopicClient implements AutoCloseable {
  final List<BeamBlock> beams = new ArrayList<>();
  final List<Status> statuses = new ArrayList<>();
  final List<Reject> rejects = new ArrayList<>();

  private static final int ARRAYS = 6;
  private static final int LENGTH = 12_000;

  final Topics topics;
  private final Properties kafka;
  private final KafkaProducer<byte[], byte[]> producer;
  private final TopicReader reader;

  public TopicClient(Properties kafka, Topics topics) {
    this.kafka = kafka;
    this.topics = topics;
    producer = new KafkaProducer<>(kafka, new ByteArraySerializer(), new ByteArraySerializer());
    reader = new TopicReader(kafka, topics.outputs(), true);
  }

  void send(Integer partition, String id, byte[] value) {
    send(partition, null, id, value);
  }

  void send(Integer partition, Long timestamp, String id, byte[] value) {
    producer.send(
        new ProducerRecord<>(
            topics.snapshots(),
            partition,
            timestamp,
            id == null ? null : id.getBytes(UTF_8),
            value));
  }

  void send(String id, List<SnapshotBlock> blocks) {
    blocks.forEach(block -> send(null, id, block.toByteArray()));
    producer.flush();
  }

  void flush() {
    producer.flush();
  }

  /**
   * Sends this share, in twelfths, of the streams of six arrays. Only their first blocks are
   * configured.
   */
  public void sendTwelfths(int from, int to) {
    for (int array = 0; array < ARRAYS; array++) {
      send("a" + array, Blocks.split(Blocks.samples(array, LENGTH), 250).subList(4 * from, 4 * to));
    }
  }

  public void readTwelfths(int count) {
    readUntil(() -> beams.size() >= 4 * count * ARRAYS);
  }

  /** The six arrays' beams are whole, and nothing came twice. */
  public void assertUndisturbed() {
    readUntilEnded(ARRAYS);
    for (int array = 0; array < ARRAYS; array++) {
      assertThat(beam("a" + array))
          .isEqualTo(Blocks.expectedBeam(Blocks.CONFIG, Blocks.samples(array, LENGTH)));
    }
    assertThat(statuses)
        .extracting(status -> status.arrayId() + "@" + status.index())
        .doesNotHaveDuplicates()
        .hasSize(9 * ARRAYS);
    assertThat(rejects).isEmpty();
  }

  /**
   * As {@link #sendTwelfths}, but waits for the first new beam in the log, so mostly with a
   * transaction open.
   */
  public void sendUntilUncommitted(int from, int to) {
    untilUncommitted(() -> sendTwelfths(from, to));
  }

  void untilUncommitted(Runnable sending) {
    try (TopicReader dirty =
        new TopicReader(
            KafkaSettings.overridden(kafka, "isolation.level", "read_uncommitted"),
            List.of(topics.beams()),
            false)) {
      sending.run();
      await()
          .atMost(Duration.ofMinutes(1))
          .pollInSameThread()
          .pollDelay(Duration.ZERO)
          .until(() -> dirty.poll().iterator().hasNext());
    }
  }

  void readUntil(BooleanSupplier condition) {
    await()
        .atMost(Duration.ofMinutes(2))
        .pollInSameThread()
        .pollInterval(Duration.ofMillis(1))
        .until(
            () -> {
              for (ConsumerRecord<byte[], byte[]> record : reader.poll()) {
                if (record.topic().equals(topics.beams())) {
                  beams.add(Blocks.parseBeam(record.value()));
                } else if (record.topic().equals(topics.status())) {
                  statuses.add(Blocks.parseJson(record.value(), Status.class));
                } else {
                  rejects.add(Blocks.parseJson(record.value(), Reject.class));
                }
              }
              return condition.getAsBoolean();
            });
  }

  void readUntilEnded(int streams) {
    readUntil(
        () ->
            beams.stream().filter(BeamBlock::getEnd).count() >= streams
                && statuses.stream().filter(Status::end).count() >= streams);
  }

  float[] beam(String id) {
    return Blocks.joined(beams.stream().filter(beam -> beam.getArrayId().equals(id)).toList());
  }

  @Override
  public void close() {
    producer.close();
    reader.close();
  }
}
