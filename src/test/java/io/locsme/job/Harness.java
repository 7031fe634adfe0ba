package io.locsme.job;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.locsme.kafka.Origin;
import io.locsme.wire.Reject;
import io.locsme.wire.Status;
import io.locsme.wire.v1.BeamBlock;
import io.locsme.wire.v1.SnapshotBlock;
import java.time.Duration;
import java.util.List;
import java.util.Properties;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.runtime.checkpoint.OperatorSubtaskState;
import org.apache.flink.runtime.state.StateBackend;
import org.apache.flink.runtime.state.hashmap.HashMapStateBackend;
import org.apache.flink.runtime.state.storage.JobManagerCheckpointStorage;
import org.apache.flink.streaming.api.operators.KeyedProcessOperator;
import org.apache.flink.streaming.util.KeyedOneInputStreamOperatorTestHarness;
import org.apache.flink.util.OutputTag;
import org.apache.flink.util.concurrent.Executors;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/** The keyed function in Flink's operator harness. */
final class Harness implements AutoCloseable {
  static final Duration GAP_TIMEOUT = Duration.ofSeconds(10);
  static final Duration SILENCE = Duration.ofSeconds(30);
  static final Duration EXPIRY = Duration.ofDays(7);

  final KeyedOneInputStreamOperatorTestHarness<String, InputRecord, OutputRecord> flink;
  private long offset;

  Harness() throws Exception {
    this(ArrayDefaults.NONE, new HashMapStateBackend(), null, 1000);
  }

  Harness(ArrayDefaults defaults, StateBackend backend, OperatorSubtaskState restored, long now)
      throws Exception {
    this(function(defaults, Timeouts.TURN_MILLIS, Processors.BEAMFORMERS), backend, restored, now);
  }

  /** With turns of no length, every array falls behind at once. */
  static Harness hurried() throws Exception {
    return hurried(new HashMapStateBackend(), null, 1000);
  }

  static Harness hurried(StateBackend backend, OperatorSubtaskState restored, long now)
      throws Exception {
    return new Harness(
        function(ArrayDefaults.NONE, 0, Processors.BEAMFORMERS), backend, restored, now);
  }

  static BeamformFunction function(ArrayDefaults defaults, long turnMillis, Processors processors) {
    return function(defaults, turnMillis, processors, Harness::atOnce);
  }

  /** Workers that finish within the call, so that only the clock is needed to commit a turn. */
  private static Workers atOnce() {
    return new Workers(Executors.newDirectExecutorService(), Executors.newDirectExecutorService());
  }

  static BeamformFunction function(
      ArrayDefaults defaults, long turnMillis, Processors processors, Workers.Factory workers) {
    Timeouts timeouts =
        new Timeouts(GAP_TIMEOUT.toMillis(), SILENCE.toMillis(), EXPIRY.toMillis(), turnMillis);
    return new BeamformFunction(defaults, timeouts, processors, new Properties(), workers);
  }

  Harness(BeamformFunction function, StateBackend backend, OperatorSubtaskState restored, long now)
      throws Exception {
    flink =
        new KeyedOneInputStreamOperatorTestHarness<>(
            new KeyedProcessOperator<>(function), record -> record.arrayId, Types.STRING);
    flink.setStateBackend(backend);
    flink.setCheckpointStorage(new JobManagerCheckpointStorage(Integer.MAX_VALUE));
    flink.setProcessingTime(now);
    flink.setup(
        Types.POJO(OutputRecord.class)
            .createSerializer(
                new org.apache.flink.api.common.serialization.SerializerConfigImpl()));
    if (restored != null) {
      flink.initializeState(restored);
    }
    flink.open();
  }

  void send(byte[] key, byte[] value) throws Exception {
    flink.processElement(InputRecord.of(new ConsumerRecord<>("in", 3, offset++, key, value)), 0);
  }

  void send(String id, SnapshotBlock block) throws Exception {
    send(id.getBytes(UTF_8), block.toByteArray());
  }

  /** With this time in Kafka. The other records have none. */
  void sendAt(long millis, SnapshotBlock block) throws Exception {
    flink.processElement(
        InputRecord.of("a", new Origin("in", 3, offset++), block.toByteArray()), millis);
  }

  void send(String id, List<SnapshotBlock> blocks) throws Exception {
    for (SnapshotBlock block : blocks) {
      send(id, block);
    }
  }

  /** Time passes, and the source has nothing left to read. */
  void pass(Duration time) throws Exception {
    passInBacklog(time);
    flink.processWatermark(flink.getProcessingTime());
  }

  void passInBacklog(Duration time) throws Exception {
    flink.setProcessingTime(flink.getProcessingTime() + time.toMillis());
  }

  /** Lets time pass until no array is behind. */
  void letFinish() throws Exception {
    while (flink.numProcessingTimeTimers() > 0) {
      passInBacklog(Duration.ofMillis(1));
    }
  }

  List<BeamBlock> beams(String id) {
    return flink.extractOutputValues().stream()
        .filter(record -> record.arrayId.equals(id))
        .map(record -> Blocks.parseBeam(record.value))
        .toList();
  }

  float[] beam(String id) {
    return Blocks.joined(beams(id));
  }

  List<byte[]> side(OutputTag<OutputRecord> tag) {
    return flink.getSideOutput(tag) == null
        ? List.of()
        : flink.getSideOutput(tag).stream().map(record -> record.getValue().value).toList();
  }

  List<Status> statuses() {
    return side(BeamformFunction.STATUS).stream()
        .map(bytes -> Blocks.parseJson(bytes, Status.class))
        .toList();
  }

  Status lastStatus() {
    return statuses().get(statuses().size() - 1);
  }

  List<Reject> rejects() {
    return side(BeamformFunction.REJECTS).stream()
        .map(bytes -> Blocks.parseJson(bytes, Reject.class))
        .toList();
  }

  @Override
  public void close() throws Exception {
    flink.close();
  }
}
