package io.locsme.kafka;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.UUID;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetOutOfRangeException;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/** Reads single records again, by their offsets. It connects when it is first asked. */
public final class Rereader implements AutoCloseable {
  private static final Duration PATIENCE = Duration.ofMinutes(1);

  /**
   * The neighbours that came with a record are kept, since they are likely to be asked for next.
   */
  private static final long CACHE_BYTES = 16L << 20;

  private static final int RECORD_OVERHEAD = 256;

  private final Properties kafka;
  private final Map<Origin, ConsumerRecord<byte[], byte[]>> cache = new LinkedHashMap<>();
  private long cachedBytes;
  private @Nullable KafkaConsumer<byte[], byte[]> consumer;

  public Rereader(Properties kafka) {
    this.kafka =
        KafkaSettings.overridden(
            kafka,
            "client.id",
            "locsme-reread-" + UUID.randomUUID(),
            "isolation.level",
            "read_uncommitted", // the source has already judged each record
            "auto.offset.reset",
            "none",
            "enable.auto.commit",
            "false",
            "allow.auto.create.topics",
            "false",
            "max.partition.fetch.bytes",
            "262144",
            "fetch.max.wait.ms",
            "0",
            "receive.buffer.bytes",
            "-1");
    this.kafka.remove("group.id");
  }

  /** Null if Kafka no longer has it. */
  public @Nullable ConsumerRecord<byte[], byte[]> read(Origin origin) throws IOException {
    ConsumerRecord<byte[], byte[]> record = cache.get(origin);
    return record != null ? record : fetch(origin);
  }

  private @Nullable ConsumerRecord<byte[], byte[]> fetch(Origin origin) throws IOException {
    if (consumer == null) {
      consumer = KafkaSettings.consumer(kafka);
    }
    if (consumer.partitionsFor(origin.topic()).size() <= origin.partition()) {
      return null;
    }
    TopicPartition partition = new TopicPartition(origin.topic(), origin.partition());
    consumer.assign(List.of(partition));
    consumer.seek(partition, origin.offset());
    Instant deadline = Instant.now().plus(PATIENCE);
    try {
      while (Instant.now().isBefore(deadline)) {
        List<ConsumerRecord<byte[], byte[]>> records =
            consumer.poll(Duration.ofMillis(100)).records(partition);
        records.forEach(this::remember);
        if (!records.isEmpty()) {
          return records.get(0).offset() == origin.offset() ? records.get(0) : null;
        }
        if (requireNonNull(consumer.endOffsets(List.of(partition)).get(partition))
            <= origin.offset()) {
          return null;
        }
      }
    } catch (OffsetOutOfRangeException e) {
      return null;
    }
    throw new IOException("Kafka did not deliver " + origin + " within a minute");
  }

  private void remember(ConsumerRecord<byte[], byte[]> record) {
    if (cache.put(new Origin(record.topic(), record.partition(), record.offset()), record)
        == null) {
      cachedBytes += size(record);
    }
    Iterator<ConsumerRecord<byte[], byte[]>> oldest = cache.values().iterator();
    while (cachedBytes > CACHE_BYTES) {
      cachedBytes -= size(oldest.next());
      oldest.remove();
    }
  }

  private static long size(ConsumerRecord<byte[], byte[]> record) {
    return (long) RECORD_OVERHEAD + record.serializedKeySize() + record.serializedValueSize();
  }

  @Override
  public void close() {
    if (consumer != null) {
      consumer.close(CloseOptions.timeout(Duration.ZERO));
    }
  }
}
