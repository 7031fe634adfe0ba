package io.locsme.connect;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import org.apache.flink.api.connector.source.SourceReaderContext;
import org.apache.flink.connector.base.source.reader.RecordsBySplits;
import org.apache.flink.connector.base.source.reader.RecordsWithSplitIds;
import org.apache.flink.connector.base.source.reader.splitreader.SplitsChange;
import org.apache.flink.connector.kafka.source.metrics.KafkaSourceReaderMetrics;
import org.apache.flink.connector.kafka.source.reader.KafkaPartitionSplitReader;
import org.apache.flink.connector.kafka.source.split.KafkaPartitionSplit;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.WakeupException;
import org.jspecify.annotations.Nullable;

/**
 * Tells, once each fetch has been passed on, where it ended. The records' own offsets would not do:
 * a partition may end in transaction markers, or in aborted records.
 */
final class PositionedSplitReader extends KafkaPartitionSplitReader {
  private final KafkaConsumer<?, ?> consumer;
  private final ReadProgress progress;
  private boolean splitsChanged;

  /** The connector shows its consumer only to its metrics. */
  static final class Metrics extends KafkaSourceReaderMetrics {
    private @Nullable KafkaConsumer<?, ?> latest;

    Metrics(SourceReaderContext context) {
      super(context.metricGroup());
    }

    @Override
    public void registerNumBytesIn(KafkaConsumer<?, ?> consumer) {
      latest = consumer;
      super.registerNumBytesIn(consumer);
    }
  }

  PositionedSplitReader(
      Properties kafka, SourceReaderContext context, Metrics metrics, ReadProgress progress) {
    super(kafka, context, metrics);
    this.consumer = requireNonNull(metrics.latest);
    this.progress = progress;
  }

  @Override
  public void handleSplitsChanges(SplitsChange<KafkaPartitionSplit> change) {
    super.handleSplitsChanges(change);
    splitsChanged = true;
  }

  @Override
  public RecordsWithSplitIds<ConsumerRecord<byte[], byte[]>> fetch() throws IOException {
    consumer.pause(
        consumer.assignment().stream()
            .filter(one -> progress.ended.contains(one.partition()))
            .toList());
    // An idle partition tells its position at once, not after the first poll's 10 seconds.
    RecordsWithSplitIds<ConsumerRecord<byte[], byte[]>> records =
        splitsChanged ? new RecordsBySplits<>(Map.of(), Set.of()) : super.fetch();
    splitsChanged = false;
    Map<Integer, Long> positions = new HashMap<>();
    for (TopicPartition partition : consumer.assignment()) {
      positions.put(partition.partition(), position(partition));
    }
    return new Fetch(records, () -> progress.reached(positions));
  }

  private long position(TopicPartition partition) {
    try {
      return consumer.position(partition);
    } catch (WakeupException e) {
      return consumer.position(partition); // the fetch is about to return anyway
    }
  }

  private record Fetch(RecordsWithSplitIds<ConsumerRecord<byte[], byte[]>> records, Runnable done)
      implements RecordsWithSplitIds<ConsumerRecord<byte[], byte[]>> {
    @Override
    public @Nullable String nextSplit() {
      return records.nextSplit();
    }

    @Override
    public @Nullable ConsumerRecord<byte[], byte[]> nextRecordFromSplit() {
      return records.nextRecordFromSplit();
    }

    @Override
    public Set<String> finishedSplits() {
      return records.finishedSplits();
    }

    @Override
    public void recycle() {
      records.recycle();
      done.run();
    }
  }
}
