package io.locsme.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.locsme.array.BadInputException;
import io.locsme.kafka.KafkaSettings;
import io.locsme.kafka.UnavailableException;
import io.locsme.wire.Limits;
import io.locsme.wire.v1.SnapshotBlock;
import java.time.Duration;
import java.util.List;
import java.util.Properties;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.errors.RecordTooLargeException;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.jspecify.annotations.Nullable;

/** Sends blocks to the snapshot topic, and reports the first failure. */
public final class Sender implements BlockSink, AutoCloseable {
  private static final long KAFKAS_BUFFER = 32L << 20;

  /** Nearly 3 s of a KrakenSDR, which outlasts a broker's start or its wait for the disk. */
  private static final long RECEIVER_BUFFER = 256L << 20;

  private final KafkaProducer<byte[], byte[]> producer;
  private final String topic;
  private final AtomicReference<@Nullable Exception> failure = new AtomicReference<>();

  private long sent;

  public Sender(Properties kafka, String topic) {
    this.topic = topic;
    producer =
        new KafkaProducer<>(
            KafkaSettings.withDefaults(
                kafka,
                "max.request.size",
                Integer.toString(Limits.RECORD_BYTES + 4096),
                "batch.size",
                "524288",
                "linger.ms",
                "2",
                "send.buffer.bytes",
                "-1"),
            new ByteArraySerializer(),
            new ByteArraySerializer());
  }

  /** One for live sources. For any that cannot wait it holds more, if the heap has room. */
  public static Sender forLive(Properties kafka, String topic, List<LiveArray> arrays) {
    boolean urgent = arrays.stream().anyMatch(array -> array.source().cannotWait());
    long room = Math.min(RECEIVER_BUFFER, Runtime.getRuntime().maxMemory() / 8);
    long bytes = Math.max(KAFKAS_BUFFER, urgent ? room : 0);
    return new Sender(
        KafkaSettings.withDefaults(kafka, "buffer.memory", Long.toString(bytes)), topic);
  }

  /** How many it has sent. In a topic of one partition that is its own, that is the next offset. */
  public synchronized long sent() {
    return sent;
  }

  @SuppressWarnings("FutureReturnValueIgnored") // the callback keeps the failure
  @Override
  public synchronized void send(String arrayId, SnapshotBlock block) {
    check();
    producer.send(
        new ProducerRecord<>(topic, arrayId.getBytes(UTF_8), block.toByteArray()),
        (place, error) -> failure.compareAndSet(null, error));
    sent++;
  }

  @Override
  public void flush() {
    producer.flush();
    check();
  }

  private void check() {
    Exception error = failure.get();
    if (error instanceof RecordTooLargeException) {
      throw new BadInputException(
          "a block is larger than the topic "
              + topic
              + " allows; use a smaller --block, or raise max.message.bytes",
          error);
    }
    if (error != null) {
      throw new UnavailableException(
          "Kafka did not take a block (" + error.getMessage() + "); check the broker and its disk");
    }
  }

  @Override
  public void close() {
    producer.close(Duration.ZERO);
  }
}
