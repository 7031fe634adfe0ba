package io.locsme.connect;

import io.locsme.kafka.KafkaSettings;
import java.io.Closeable;
import java.io.IOException;
import java.io.Serializable;
import java.time.Duration;
import java.util.Properties;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.connector.source.Boundedness;
import org.apache.flink.api.connector.source.Source;
import org.apache.flink.api.connector.source.SourceReader;
import org.apache.flink.api.connector.source.SourceReaderContext;
import org.apache.flink.api.connector.source.SplitEnumerator;
import org.apache.flink.api.connector.source.SplitEnumeratorContext;
import org.apache.flink.api.java.typeutils.ResultTypeQueryable;
import org.apache.flink.connector.kafka.source.KafkaSource;
import org.apache.flink.connector.kafka.source.enumerator.KafkaSourceEnumState;
import org.apache.flink.connector.kafka.source.enumerator.initializer.OffsetsInitializer;
import org.apache.flink.connector.kafka.source.reader.deserializer.KafkaRecordDeserializationSchema;
import org.apache.flink.connector.kafka.source.split.KafkaPartitionSplit;
import org.apache.flink.core.io.SimpleVersionedSerializer;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;

/**
 * Flink's Kafka source, with the same stored state and a watermark of its own kind: at watermark t,
 * every record that reached the broker before t has been passed on. That rests on offsets alone, so
 * it holds in a backlog, behind an open transaction, for added partitions and for any timestamps.
 */
public final class SnapshotSource<T>
    implements Source<T, KafkaPartitionSplit, KafkaSourceEnumState>, ResultTypeQueryable<T> {
  private static final long serialVersionUID = 1;

  /** What to read. After a start or an outage, the watermark stands still for {@code grace}. */
  public record Input<T>(
      Properties consumer,
      String topic,
      InputEnd end,
      Duration grace,
      KafkaRecordDeserializationSchema<T> deserializer)
      implements Serializable {}

  /** Something that runs on the JobManager for as long as the job does. */
  public interface Companion extends Serializable {
    Companion NONE = () -> () -> {};

    Closeable start();
  }

  private final Input<T> input;
  private final KafkaSource<T> usual;
  private final Companion companion;

  public SnapshotSource(Input<T> input, OffsetsInitializer start, Companion companion) {
    this.input = input;
    this.companion = companion;
    usual =
        KafkaSource.<T>builder()
            .setTopics(input.topic())
            .setProperties(input.consumer())
            .setStartingOffsets(start)
            .setDeserializer(input.deserializer())
            .build();
  }

  /** A consumer's properties, from the user's. */
  public static Properties consumer(Properties kafka, String group) {
    String bytes = ByteArrayDeserializer.class.getName();
    return KafkaSettings.overridden(
        KafkaSettings.withDefaults(
            kafka,
            "group.id",
            group,
            "client.id.prefix",
            group,
            "isolation.level",
            "read_committed",
            "enable.auto.commit",
            "false",
            "partition.discovery.interval.ms",
            "5000",
            // A partition has one fetch on its way at a time, so larger ones empty a backlog
            // faster.
            "max.partition.fetch.bytes",
            Integer.toString(4 << 20),
            "fetch.max.bytes",
            Integer.toString(16 << 20),
            "receive.buffer.bytes",
            "-1"),
        "key.deserializer",
        bytes,
        "value.deserializer",
        bytes,
        // Wherever the job first started, retention must cost only what it has deleted.
        "auto.offset.reset",
        "earliest");
  }

  @Override
  public Boundedness getBoundedness() {
    return Boundedness.CONTINUOUS_UNBOUNDED; // the readers find the end themselves
  }

  @Override
  public SourceReader<T, KafkaPartitionSplit> createReader(SourceReaderContext context) {
    return new ProgressReader<>(input, context);
  }

  @Override
  public SplitEnumerator<KafkaPartitionSplit, KafkaSourceEnumState> createEnumerator(
      SplitEnumeratorContext<KafkaPartitionSplit> context) {
    return new CountingEnumerator(usual.createEnumerator(context), context, companion);
  }

  @Override
  public SplitEnumerator<KafkaPartitionSplit, KafkaSourceEnumState> restoreEnumerator(
      SplitEnumeratorContext<KafkaPartitionSplit> context, KafkaSourceEnumState state)
      throws IOException {
    return new CountingEnumerator(usual.restoreEnumerator(context, state), context, companion);
  }

  @Override
  public SimpleVersionedSerializer<KafkaPartitionSplit> getSplitSerializer() {
    return usual.getSplitSerializer();
  }

  @Override
  public SimpleVersionedSerializer<KafkaSourceEnumState> getEnumeratorCheckpointSerializer() {
    return usual.getEnumeratorCheckpointSerializer();
  }

  @Override
  public TypeInformation<T> getProducedType() {
    return usual.getProducedType();
  }
}
