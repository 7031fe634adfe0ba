package io.locsme.client;

import io.locsme.kafka.KafkaSettings;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.stream.Collectors;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.RetriableException;

/** Reads the committed records of some topics, outside any consumer group. */
public final class TopicReader implements AutoCloseable {
  private final KafkaConsumer<byte[], byte[]> consumer;
  private final Map<TopicPartition, Long> endAtStart;

  public TopicReader(Properties kafka, List<String> topics, boolean fromBeginning) {
    Properties properties =
        KafkaSettings.withDefaults(
            kafka,
            "isolation.level",
            "read_committed",
            "max.poll.records",
            "5000",
            "fetch.max.wait.ms",
            "100",
            "receive.buffer.bytes",
            "-1",
            "auto.offset.reset",
            "earliest");
    properties.remove("group.id");
    consumer = KafkaSettings.consumer(properties);
    List<TopicPartition> partitions =
        topics.stream()
            .flatMap(topic -> consumer.partitionsFor(topic).stream())
            .map(info -> new TopicPartition(info.topic(), info.partition()))
            .toList();
    consumer.assign(partitions);
    endAtStart = consumer.endOffsets(partitions);
    if (!fromBeginning) {
      endAtStart.forEach(consumer::seek);
    }
  }

  /** Goes to about the last so many records. */
  public void rewind(long records) {
    long each = Math.max(1, records / Math.max(1, endAtStart.size()));
    consumer
        .beginningOffsets(endAtStart.keySet())
        .forEach(
            (partition, first) ->
                consumer.seek(
                    partition, Math.max(first, endAtStart.getOrDefault(partition, 0L) - each)));
  }

  /** The offset of the next record in each partition. */
  public Map<TopicPartition, Long> positions() {
    return endAtStart.keySet().stream()
        .collect(Collectors.toMap(partition -> partition, consumer::position));
  }

  /**
   * Whether the brokers answer within this time. Partitions that were added are read from now on.
   */
  public boolean refresh(Duration wait) {
    try {
      List<TopicPartition> all =
          endAtStart.keySet().stream()
              .map(TopicPartition::topic)
              .distinct()
              .flatMap(topic -> consumer.partitionsFor(topic, wait).stream())
              .map(info -> new TopicPartition(info.topic(), info.partition()))
              .toList();
      consumer.endOffsets(endAtStart.keySet(), wait);
      if (!consumer.assignment().containsAll(all)) {
        consumer.assign(all);
      }
      return true;
    } catch (RetriableException e) {
      return false;
    }
  }

  /** Waits a moment for more. */
  public Iterable<ConsumerRecord<byte[], byte[]>> poll() {
    return consumer.poll(Duration.ofMillis(100));
  }

  /** Whether all that was there at the start has been read. */
  public boolean caughtUp() {
    return endAtStart.entrySet().stream()
        .allMatch(end -> consumer.position(end.getKey()) >= end.getValue());
  }

  @Override
  public void close() {
    consumer.close(CloseOptions.timeout(Duration.ZERO));
  }
}
