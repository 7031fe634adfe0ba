package io.locsme.job;

import io.locsme.connect.SnapshotSource;
import io.locsme.wire.Topics;
import java.time.Duration;
import org.apache.flink.api.common.RuntimeExecutionMode;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.configuration.CheckpointingOptions;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.ExecutionOptions;
import org.apache.flink.configuration.ExternalizedCheckpointRetention;
import org.apache.flink.configuration.PipelineOptions;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;

/** The one pipeline behind every command. The uids tie it to savepoints: do not change them. */
public final class Pipeline {
  /** Divides evenly by many parallelisms. It cannot change once there is a savepoint. */
  private static final int MAX_PARALLELISM = 720;

  private static final Duration CHECKPOINT_INTERVAL = Duration.ofSeconds(5);

  /** How long a block may wait for others on its way to its subtask. Flink's own is 100 ms. */
  private static final Duration BUFFER_TIMEOUT = Duration.ofMillis(3);

  private Pipeline() {}

  /** Settings that the job needs on a cluster whose configuration says nothing of them. */
  static void applyDefaults(StreamExecutionEnvironment environment) {
    if (environment
        .getConfiguration()
        .getOptional(CheckpointingOptions.CHECKPOINTING_INTERVAL)
        .isEmpty()) {
      environment.enableCheckpointing(CHECKPOINT_INTERVAL.toMillis());
    }
    if (environment
        .getConfiguration()
        .getOptional(CheckpointingOptions.EXTERNALIZED_CHECKPOINT_RETENTION)
        .isEmpty()) {
      environment
          .getCheckpointConfig()
          .setExternalizedCheckpointRetention(
              ExternalizedCheckpointRetention.RETAIN_ON_CANCELLATION);
    }
  }

  public static void build(
      StreamExecutionEnvironment environment,
      JobOptions options,
      Processors processors,
      SnapshotSource.Companion companion) {
    environment.configure(
        new Configuration()
            .set(PipelineOptions.GENERIC_TYPES, false)
            .set(PipelineOptions.OBJECT_REUSE, true));
    environment.setRuntimeMode(RuntimeExecutionMode.STREAMING);
    if (environment.getMaxParallelism() <= 0) {
      environment.setMaxParallelism(MAX_PARALLELISM);
    }
    if (environment.getConfiguration().getOptional(ExecutionOptions.BUFFER_TIMEOUT).isEmpty()) {
      environment.setBufferTimeout(BUFFER_TIMEOUT.toMillis());
    }
    BeamformFunction function =
        new BeamformFunction(
            options.defaults(),
            options.timeouts(),
            processors,
            options.kafka().client(),
            Workers::threads);
    SingleOutputStreamOperator<OutputRecord> beams =
        environment
            .fromSource(
                KafkaConnectors.source(options, companion),
                WatermarkStrategy.noWatermarks(),
                "snapshots")
            .uid("snapshots")
            .keyBy(record -> record.arrayId, Types.STRING)
            .process(function, Types.POJO(OutputRecord.class))
            .name("beamform")
            .uid("beamform");
    Topics topics = options.kafka().topics();
    beams.sinkTo(KafkaConnectors.sink(options, topics.beams(), "beams")).name("beams").uid("beams");
    beams
        .getSideOutput(BeamformFunction.STATUS)
        .sinkTo(KafkaConnectors.sink(options, topics.status(), "status"))
        .name("status")
        .uid("status");
    beams
        .getSideOutput(BeamformFunction.REJECTS)
        .sinkTo(KafkaConnectors.sink(options, topics.rejects(), "rejects"))
        .name("rejects")
        .uid("rejects");
  }
}
