package io.locsme.job;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.google.protobuf.ByteString;
import io.locsme.beamform.ArrayModel;
import io.locsme.beamform.StreamProcessor;
import io.locsme.wire.Limits;
import io.locsme.wire.Status;
import io.locsme.wire.v1.SampleFormat;
import io.locsme.wire.v1.SnapshotBlock;
import java.time.Duration;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.flink.core.testutils.ManuallyTriggeredScheduledExecutorService;
import org.apache.flink.runtime.checkpoint.OperatorSubtaskState;
import org.apache.flink.runtime.state.hashmap.HashMapStateBackend;
import org.junit.jupiter.api.Test;

/** How much of an array's work the subtask's own thread does, counted and not timed. */
class IsolationTest {
  private static final String MICROPHONES =
      "{geometry: {grid: {rows: 8, columns: 8, spacing: 0.04}, unit: meters}, sector: {azimuth:"
          + " [5, 15]}, sample_rate_hz: 16000}";
  private static final String PANEL =
      "{geometry: {line: {sensors: 48, spacing: 0.5}, unit: wavelengths}, sector: {azimuth: [5,"
          + " 15]}}";
  private static final float[] SAMPLES = Blocks.samples(4, 3000);

  private final ManuallyTriggeredScheduledExecutorService worker =
      new ManuallyTriggeredScheduledExecutorService();
  private final AtomicInteger costlyProcessors = new AtomicInteger();

  private Harness job(long turnMillis, OperatorSubtaskState restored) throws Exception {
    Processors counted =
        model -> {
          costlyProcessors.addAndGet(model.isCostly() ? 1 : 0);
          return new StreamProcessor(model);
        };
    return new Harness(
        Harness.function(
            ArrayDefaults.NONE, turnMillis, counted, () -> new Workers(worker, worker)),
        new HashMapStateBackend(),
        restored,
        1000);
  }

  private static SnapshotBlock.Builder sound(int snapshots) {
    return SnapshotBlock.newBuilder()
        .setConfig(MICROPHONES)
        .setFormat(SampleFormat.RI16)
        .setChannels(64)
        .setSamples(ByteString.copyFrom(new byte[2 * 64 * snapshots]));
  }

  /** Lets the worker finish a turn, and the subtask commit it. */
  private void oneTurn(Harness job) throws Exception {
    worker.triggerAll();
    job.passInBacklog(Duration.ofSeconds(1));
  }

  private void finish(Harness job) throws Exception {
    while (job.flink.numProcessingTimeTimers() > 0) {
      oneTurn(job);
    }
  }

  @Test
  void theSubtaskDoesNoneOfACostlyArraysWorkAndATurnTakesFourSlices() throws Exception {
    try (Harness job = job(Timeouts.TURN_MILLIS, null)) {
      job.send("hall", sound(3000).setEnd(true).build());
      job.send("small", Blocks.split(SAMPLES, 100));
      job.pass(Duration.ofSeconds(1));
      assertThat(job.beam("small")).hasSize(6000);
      assertThat(costlyProcessors).hasValue(0);

      oneTurn(job);
      assertThat(job.lastStatus().snapshots()).isEqualTo(4 * 256);
      finish(job);
      assertThat(job.beam("hall")).hasSize(3000);
    }
  }

  @Test
  void anEndWithoutANameGivesASmallArrayNoLongerTurn() throws Exception {
    try (Harness job = job(0, null)) {
      for (SnapshotBlock block : Blocks.split(SAMPLES, 100)) {
        job.send("a", block.toBuilder().clearStream().clearIndex().build());
      }
      assertThat(job.beams("a")).hasSize(1);
      finish(job);
      assertThat(job.beam("a")).isEqualTo(Blocks.expectedBeam(Blocks.CONFIG, SAMPLES));
    }
  }

  @Test
  void aProducerThatKeepsRestartingLeavesFourLargeStreamsOpen() throws Exception {
    try (Harness job = job(Timeouts.TURN_MILLIS, null)) {
      for (int restart = 0; restart < 12; restart++) {
        job.send("hall", sound(16).setStream("take " + restart).setIndex(0).build());
      }
      assertThat(costlyProcessors).hasValue(0);
      finish(job);
      assertThat(job.statuses()).filteredOn(Status::end).hasSize(12 - Limits.OPEN_STREAMS);
      long oneStream = new ArrayModel(ArrayModel.parse(MICROPHONES), true, 0, 0).stateBytes();
      assertThat(job.flink.snapshot(1, 1).getStateSize())
          .isBetween(3 * oneStream, Limits.OPEN_STREAMS * oneStream);
    }
  }

  @Test
  void aCheckpointNeedsNoWorkerAndTheTurnIsTakenAgain() throws Exception {
    float[] samples = Blocks.samples(1, 8000); // eight of six sensors make one of 48
    try (Harness job = job(Timeouts.TURN_MILLIS, null)) {
      job.send("panel", panel(samples, 0));
      finish(job);
      job.send("panel", panel(samples, 1));
      worker.triggerAll(); // filtered, but neither committed nor sent
      try (Harness after = job(Timeouts.TURN_MILLIS, job.flink.snapshot(1, 1))) {
        finish(after);
        job.beams("panel").forEach(beam -> assertThat(beam.getIndex()).isZero());
        finish(job);
        assertThat(after.beams("panel")).isEqualTo(job.beams("panel").subList(1, 2));
        assertThat(job.beam("panel")).isEqualTo(Blocks.expectedBeam(PANEL, samples));
      }
    }
  }

  private static SnapshotBlock panel(float[] samples, int half) {
    return Blocks.plain(samples, 4000 * half, 4000 * (half + 1))
        .setIndex(500 * half)
        .setChannels(48)
        .setConfig(PANEL)
        .build();
  }

  @Test
  void withRealThreadsAStepThatNeverEndsHoldsUpNoOtherArray() throws Exception {
    Semaphore release = new Semaphore(0);
    Processors stuck =
        model -> {
          if (model.sound()) {
            release.acquireUninterruptibly();
          }
          return new StreamProcessor(model);
        };
    float[] samples = Blocks.samples(1, 8000);
    try (Harness job =
        new Harness(
            Harness.function(ArrayDefaults.NONE, 0, stuck, Workers::threads),
            new HashMapStateBackend(),
            null,
            1000)) {
      job.send("hall", sound(16).build());
      job.send("panel", panel(samples, 0));
      job.send("small", Blocks.split(SAMPLES, 100));
      await()
          .pollInSameThread()
          .pollInterval(Duration.ofMillis(1))
          .until(
              () -> {
                job.passInBacklog(Duration.ofMillis(1));
                return job.beam("small").length == 6000 && job.beam("panel").length == 1000;
              });
      assertThat(job.statuses()).noneMatch(status -> status.arrayId().equals("hall"));
    } finally {
      release.release();
    }
  }
}
