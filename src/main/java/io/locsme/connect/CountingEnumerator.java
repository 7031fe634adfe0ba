package io.locsme.connect;

import java.io.Closeable;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.flink.api.connector.source.SourceEvent;
import org.apache.flink.api.connector.source.SplitEnumerator;
import org.apache.flink.api.connector.source.SplitEnumeratorContext;
import org.apache.flink.connector.kafka.source.enumerator.KafkaSourceEnumState;
import org.apache.flink.connector.kafka.source.split.KafkaPartitionSplit;
import org.jspecify.annotations.Nullable;

/**
 * Kafka's enumerator, which also tells a reader when every partition has been handed out. It speaks
 * only when asked, since an event that meets a stopping task fails the job.
 */
final class CountingEnumerator
    implements SplitEnumerator<KafkaPartitionSplit, KafkaSourceEnumState> {
  private static final long LOOK_EVERY_MILLIS = 200;

  /** Asks for an answer once so many partitions have a reader. */
  record Question(int partitions) implements SourceEvent {}

  record Assigned(int partitions) implements SourceEvent {}

  private final SplitEnumerator<KafkaPartitionSplit, KafkaSourceEnumState> usual;
  private final SplitEnumeratorContext<KafkaPartitionSplit> context;
  private final SnapshotSource.Companion companion;
  private final Map<Integer, Question> questions = new HashMap<>();
  private Closeable running = () -> {};

  CountingEnumerator(
      SplitEnumerator<KafkaPartitionSplit, KafkaSourceEnumState> usual,
      SplitEnumeratorContext<KafkaPartitionSplit> context,
      SnapshotSource.Companion companion) {
    this.usual = usual;
    this.context = context;
    this.companion = companion;
  }

  @Override
  public void start() {
    usual.start();
    running = companion.start();
    context.callAsync(
        () -> true, (ignored, never) -> answer(), LOOK_EVERY_MILLIS, LOOK_EVERY_MILLIS);
  }

  @Override
  public void handleSourceEvent(int reader, SourceEvent event) {
    questions.put(reader, (Question) event);
  }

  private void answer() {
    if (questions.isEmpty()) {
      return;
    }
    int assigned;
    try {
      assigned = usual.snapshotState(0).assignedSplits().size();
    } catch (Exception e) {
      throw new IllegalStateException(e);
    }
    Map.copyOf(questions)
        .forEach(
            (reader, question) -> {
              if (assigned >= question.partitions()
                  && context.registeredReaders().containsKey(reader)) {
                questions.remove(reader);
                context.sendEventToSourceReader(reader, new Assigned(assigned));
              }
            });
  }

  @Override
  public void handleSplitRequest(int reader, @Nullable String host) {
    usual.handleSplitRequest(reader, host);
  }

  @Override
  public void addSplitsBack(List<KafkaPartitionSplit> splits, int reader) {
    questions.remove(reader);
    usual.addSplitsBack(splits, reader);
  }

  @Override
  public void addReader(int reader) {
    usual.addReader(reader);
  }

  @Override
  public KafkaSourceEnumState snapshotState(long checkpoint) throws Exception {
    return usual.snapshotState(checkpoint);
  }

  @Override
  public void close() throws IOException {
    try (usual) {
      running.close();
    }
  }
}
