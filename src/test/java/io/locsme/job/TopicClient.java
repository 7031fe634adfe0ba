package io.locsme.job;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.awaitility.Awaitility.await;

import io.locsme.client.TopicReader;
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
final class TopicClient implements AutoCloseable {
  final List<BeamBlock> beams = new ArrayList<>();
  final List<Status> statuses = new ArrayList<>();
  final List<Reject> rejects = new ArrayList<>();

  private final Topics topics;
  private final KafkaProducer<byte[], byte[]> producer;
  private final TopicReader reader;

  TopicClient(Properties kafka, Topics topics) {
    this.topics = topics;
    producer = new KafkaProducer<>(kafka, new ByteArraySerializer(), new ByteArraySerializer());
    reader = new TopicReader(kafka, topics.outputs(), true);
  }

  void send(Integer partition, String id, byte[] value) {
    producer.send(
        new ProducerRecord<>(
            topics.snapshots(), partition, id == null ? null : id.getBytes(UTF_8), value));
  }

  void send(String id, List<SnapshotBlock> blocks) {
    blocks.forEach(block -> send(null, id, block.toByteArray()));
    producer.flush();
  }

  void readUntil(BooleanSupplier condition) {
    await()
        .atMost(Duration.ofMinutes(3))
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
