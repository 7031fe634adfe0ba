package io.locsme.connect;

import io.locsme.kafka.EverySecond;
import io.locsme.kafka.KafkaAccess;
import io.locsme.kafka.UnavailableException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.flink.api.common.eventtime.Watermark;
import org.apache.flink.api.connector.source.ReaderOutput;
import org.apache.flink.api.connector.source.SourceEvent;
import org.apache.flink.api.connector.source.SourceReaderContext;
import org.apache.flink.configuration.ConfigurationUtils;
import org.apache.flink.connector.base.source.reader.RecordEmitter;
import org.apache.flink.connector.kafka.source.KafkaSourceOptions;
import org.apache.flink.connector.kafka.source.reader.KafkaRecordEmitter;
import org.apache.flink.connector.kafka.source.reader.KafkaSourceReader;
import org.apache.flink.connector.kafka.source.reader.fetcher.KafkaSourceFetcherManager;
import org.apache.flink.connector.kafka.source.split.KafkaPartitionSplit;
import org.apache.flink.connector.kafka.source.split.KafkaPartitionSplitState;
import org.apache.flink.core.io.InputStatus;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Kafka's reader, which also sends its progress as the watermark, and stops at the input's end. */
final class ProgressReader<T> extends KafkaSourceReader<T> {
  private static final Logger LOG = LoggerFactory.getLogger(ProgressReader.class);

  private final SnapshotSource.Input<T> input;
  private final ReadProgress progress;
  private @Nullable EverySecond fences;
  private boolean asking;
  private boolean finished;
  private List<KafkaPartitionSplit> finalSplits = List.of();
  private long finalCheckpoint = Long.MAX_VALUE;

  ProgressReader(SnapshotSource.Input<T> input, SourceReaderContext context) {
    this(
        input,
        context,
        new ReadProgress(input.grace().toMillis()),
        new PositionedSplitReader.Metrics(context));
  }

  private ProgressReader(
      SnapshotSource.Input<T> input,
      SourceReaderContext context,
      ReadProgress progress,
      PositionedSplitReader.Metrics metrics) {
    super(
        null, // the connector no longer uses either queue
        new KafkaSourceFetcherManager(
            null,
            () -> new PositionedSplitReader(input.consumer(), context, metrics, progress),
            finished -> {}),
        emitter(input, progress),
        ConfigurationUtils.createConfiguration(input.consumer()),
        context,
        metrics);
    this.input = input;
    this.progress = progress;
  }

  private static <T>
      RecordEmitter<ConsumerRecord<byte[], byte[]>, T, KafkaPartitionSplitState> emitter(
          SnapshotSource.Input<T> input, ReadProgress progress) {
    KafkaRecordEmitter<T> usual = new KafkaRecordEmitter<>(input.deserializer());
    return (record, output, split) -> {
      if (progress.ended.contains(record.partition()) || input.end().excludes(record)) {
        progress.ended.add(record.partition());
      } else {
        usual.emitRecord(record, output, split);
      }
    };
  }

  @Override
  public void start() {
    EverySecond clock = new EverySecond(input.consumer(), "locsme-fences");
    fences = clock;
    clock.start(
        admin -> {
          progress.add(
              Fence.measure(
                  admin, input.topic(), Set.copyOf(progress.partitions), clock.steadySince()));
          splitFetcherManager.getQueue().notifyAvailable();
        },
        "No gap is declared");
  }

  /** When one discovery of partitions overtakes another, the enumerator assigns them twice. */
  @Override
  public void addSplits(List<KafkaPartitionSplit> splits) {
    List<KafkaPartitionSplit> fresh = new ArrayList<>();
    for (KafkaPartitionSplit split : splits) {
      if (progress.partitions.add(split.getPartition())) {
        // A savepoint may hold the end of an earlier run.
        fresh.add(new KafkaPartitionSplit(split.getTopicPartition(), split.getStartingOffset()));
      }
    }
    if (!fresh.isEmpty()) {
      super.addSplits(fresh);
    }
  }

  @Override
  public void handleSourceEvents(SourceEvent event) {
    asking = false;
    progress.assigned(((CountingEnumerator.Assigned) event).partitions());
    splitFetcherManager.getQueue().notifyAvailable();
  }

  @Override
  public InputStatus pollNext(ReaderOutput<T> output) throws Exception {
    InputStatus status = super.pollNext(output);
    if (progress.update()) {
      output.emitWatermark(new Watermark(progress.watermark()));
      if (!asking && !progress.coversTopic()) {
        asking = true;
        context.sendSourceEventToCoordinator(new CountingEnumerator.Question(progress.known()));
      }
      if (!asking && progress.isAt(input.end())) {
        finished = true;
        return InputStatus.END_OF_INPUT;
      }
    }
    return status;
  }

  @Override
  public List<KafkaPartitionSplit> snapshotState(long checkpoint) {
    List<KafkaPartitionSplit> splits = super.snapshotState(checkpoint);
    if (finished && finalSplits.isEmpty()) {
      finalSplits = splits;
      finalCheckpoint = checkpoint;
    }
    return splits;
  }

  /** The connector commits in the background, and drops the last commit when it closes. */
  @Override
  public void notifyCheckpointComplete(long checkpoint) throws Exception {
    if (checkpoint < finalCheckpoint) {
      super.notifyCheckpointComplete(checkpoint);
    } else if (config.get(KafkaSourceOptions.COMMIT_OFFSETS_ON_CHECKPOINT)) {
      try (KafkaAccess access = new KafkaAccess(input.consumer())) {
        access.commit(
            input.consumer().getProperty("group.id"),
            finalSplits.stream()
                .filter(split -> split.getStartingOffset() >= 0)
                .collect(
                    Collectors.toMap(
                        KafkaPartitionSplit::getTopicPartition,
                        split -> new OffsetAndMetadata(split.getStartingOffset()))));
      } catch (UnavailableException e) {
        LOG.warn(
            "The last offsets are not committed, so a new run would repeat some input: {}",
            e.getMessage());
      }
    }
  }

  @Override
  public void close() throws Exception {
    try (EverySecond running = fences) {
      super.close();
    }
  }
}
