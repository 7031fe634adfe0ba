package io.locsme.connect;

import io.locsme.kafka.KafkaAccess;
import java.io.IOException;
import java.lang.reflect.Field;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Properties;
import org.apache.flink.api.connector.sink2.Committer;
import org.apache.flink.api.connector.sink2.CommitterInitContext;
import org.apache.flink.api.connector.sink2.Sink;
import org.apache.flink.api.connector.sink2.SinkWriter;
import org.apache.flink.api.connector.sink2.StatefulSinkWriter;
import org.apache.flink.api.connector.sink2.SupportsCommitter;
import org.apache.flink.api.connector.sink2.SupportsWriterState;
import org.apache.flink.api.connector.sink2.WriterInitContext;
import org.apache.flink.connector.kafka.sink.KafkaCommittable;
import org.apache.flink.connector.kafka.sink.KafkaSink;
import org.apache.flink.connector.kafka.sink.KafkaWriterState;
import org.apache.flink.core.io.SimpleVersionedSerializer;
import org.apache.flink.streaming.api.connector.sink2.CommittableMessage;
import org.apache.flink.streaming.api.connector.sink2.SupportsPostCommitTopology;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.kafka.clients.admin.Admin;
import org.slf4j.LoggerFactory;

/** Flink's Kafka sink, with the same stored state and a {@link ResumingCommitter}. */
public final class ResumingSink<T>
    implements Sink<T>,
        SupportsWriterState<T, KafkaWriterState>,
        SupportsCommitter<KafkaCommittable>,
        SupportsPostCommitTopology<KafkaCommittable> {
  private static final long serialVersionUID = 1;

  private final KafkaSink<T> usual;
  private final Properties kafka;
  private final String topic;
  private final boolean transactional;

  public ResumingSink(KafkaSink<T> usual, Properties kafka, String topic, boolean transactional) {
    this.topic = topic;
    this.transactional = transactional;
    this.usual = usual;
    this.kafka = kafka;
  }

  @Override
  public SinkWriter<T> createWriter(WriterInitContext context) throws IOException {
    return restoreWriter(context, List.of());
  }

  @Override
  public StatefulSinkWriter<T, KafkaWriterState> restoreWriter(
      WriterInitContext context, Collection<KafkaWriterState> state) throws IOException {
    SupportsWriterState<T, KafkaWriterState> stateful = usual; // its own writer's class is hidden
    if (!transactional) {
      return stateful.restoreWriter(context, state);
    }
    KafkaAccess.check(kafka, List.of(topic)); // a writer that fails to start would leak
    StatefulSinkWriter<T, KafkaWriterState> writer = stateful.restoreWriter(context, state);
    closeAdminOf(writer);
    return writer;
  }

  /**
   * The writer needs its admin client only to start, and never closes it. Each restart would leave
   * a thread behind, and each job its classes, until the TaskManager died of it.
   */
  private static void closeAdminOf(SinkWriter<?> writer) {
    try {
      Field field = writer.getClass().getDeclaredField("adminClient");
      field.setAccessible(true);
      if (field.get(writer) instanceof Admin admin) {
        admin.close(Duration.ofSeconds(5));
      }
    } catch (ReflectiveOperationException e) {
      LoggerFactory.getLogger(ResumingSink.class).warn("The sink's admin client stays open", e);
    }
  }

  @Override
  public SimpleVersionedSerializer<KafkaWriterState> getWriterStateSerializer() {
    return usual.getWriterStateSerializer();
  }

  @Override
  public Committer<KafkaCommittable> createCommitter(CommitterInitContext context) {
    Committer<KafkaCommittable> committer = usual.createCommitter(context);
    return context.getRestoredCheckpointId().isPresent()
        ? new ResumingCommitter(committer, kafka)
        : committer;
  }

  @Override
  public SimpleVersionedSerializer<KafkaCommittable> getCommittableSerializer() {
    return usual.getCommittableSerializer();
  }

  @Override
  public void addPostCommitTopology(DataStream<CommittableMessage<KafkaCommittable>> committed) {
    usual.addPostCommitTopology(committed);
  }
}
