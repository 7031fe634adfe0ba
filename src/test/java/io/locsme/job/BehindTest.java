package io.locsme.job;

import static io.locsme.job.Harness.hurried;
import static org.assertj.core.api.Assertions.assertThat;

import io.locsme.wire.Limits;
import io.locsme.wire.Reject;
import io.locsme.wire.Status;
import io.locsme.wire.v1.BeamBlock;
import io.locsme.wire.v1.SampleFormat;
import io.locsme.wire.v1.SnapshotBlock;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.apache.flink.runtime.state.StateBackend;
import org.apache.flink.runtime.state.hashmap.HashMapStateBackend;
import org.apache.flink.state.rocksdb.EmbeddedRocksDBStateBackend;
import org.apache.flink.streaming.util.OperatorSnapshotUtil;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** An array that falls behind must get the results that it would have had in time. */
class BehindTest {
  private static final String MICROPHONES =
      "{geometry: {line: {sensors: 16, spacing: 0.04}, unit: meters}, sector: {azimuth: [5, 15]},"
          + " sample_rate_hz: 8000, frame: 64}";
  private static final float[] SAMPLES = Blocks.samples(4, 3000);

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aLongBlockOfSoundLetsOthersInAndKeepsItsBeamAcrossARestore(boolean rocks) throws Exception {
    StateBackend backend = rocks ? new EmbeddedRocksDBStateBackend() : new HashMapStateBackend();
    SnapshotBlock sound =
        Blocks.block(Blocks.samples(1, 20_000), 0, 20_000).toBuilder()
            .setConfig(MICROPHONES)
            .setFormat(SampleFormat.RF32)
            .setChannels(16)
            .build();
    try (Harness job = hurried(backend, null, 1000);
        Harness unhurried = new Harness()) {
      for (Harness each : List.of(job, unhurried)) {
        each.send("sound", List.of(sound, sound.toBuilder().setStream("second").build()));
      }
      job.send("radio", Blocks.block(SAMPLES, 0, 100));
      assertThat(job.beam("radio")).hasSize(200);
      assertThat(job.beam("sound")).isNotEmpty().hasSizeLessThan(5000);
      job.passInBacklog(Duration.ofMillis(1));
      try (Harness after = hurried(backend, job.flink.snapshot(1, 1), 2000)) {
        after.letFinish();
        assertThat(Stream.concat(job.beams("sound").stream(), after.beams("sound").stream()))
            .hasSizeGreaterThan(8)
            .isEqualTo(unhurried.beams("sound"));
      }
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void unnamedStreamsAndConfigurationsKeepTheirOrder(boolean indexed) throws Exception {
    List<SnapshotBlock> blocks = new ArrayList<>();
    for (int recording = 0; recording < 2; recording++) {
      for (SnapshotBlock block : Blocks.split(SAMPLES, 100)) {
        SnapshotBlock.Builder unnamed = block.toBuilder().clearStream();
        blocks.add((indexed ? unnamed : unnamed.clearIndex()).build());
      }
    }
    blocks.add(10, SnapshotBlock.newBuilder().setConfig(Blocks.config(45, 55)).build());
    try (Harness job = hurried();
        Harness unhurried = new Harness()) {
      job.send("a", blocks);
      unhurried.send("a", blocks);
      assertThat(job.beams("a")).hasSize(1);
      job.letFinish();
      assertThat(job.beams("a")).hasSize(62).isEqualTo(unhurried.beams("a"));
    }
  }

  /** Blocks come shuffled, twice or never, with pauses that make some of them too late. */
  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3, 4, 5, 6, 7, 8})
  void gapsAndLateBlocksAreJudgedByWhenTheyCame(long seed) throws Exception {
    Random random = new Random(seed);
    List<SnapshotBlock> blocks = Blocks.split(SAMPLES, 100);
    blocks.remove(1 + random.nextInt(20));
    blocks.add(10, blocks.get(5));
    Collections.shuffle(blocks.subList(1, 12), random);
    Collections.shuffle(blocks.subList(12, 30), random);
    try (Harness job = hurried();
        Harness unhurried = new Harness()) {
      for (SnapshotBlock block : blocks) {
        Duration pause = Duration.ofSeconds(random.nextInt(4) == 0 ? 7 : 0);
        for (Harness each : List.of(job, unhurried)) {
          each.send("a", block);
          each.pass(pause);
        }
      }
      for (Harness each : List.of(job, unhurried)) {
        each.letFinish();
        each.pass(Harness.GAP_TIMEOUT.multipliedBy(2));
        each.letFinish();
      }
      assertThat(job.beams("a")).isEqualTo(unhurried.beams("a")).anyMatch(BeamBlock::getEnd);
      assertThat(job.rejects()).isEqualTo(unhurried.rejects());
    }
  }

  @Test
  void aDeadlineThatPassedMeanwhileIsSetAgain() throws Exception {
    try (Harness job = hurried()) {
      job.send("a", Blocks.split(SAMPLES, 100).subList(0, 10));
      job.letFinish();
      job.send("a", Blocks.split(SAMPLES, 100).subList(10, 20));
      job.pass(Harness.SILENCE.plusSeconds(1));
      job.letFinish();
      assertThat(job.lastStatus().warnings()).anyMatch(one -> one.code().equals("silent"));
      job.pass(Harness.EXPIRY);
      job.letFinish();
      assertThat(job.lastStatus()).matches(Status::end);
      assertThat(job.flink.numKeyedStateEntries()).isZero();
      assertThat(job.flink.numEventTimeTimers()).isZero();
    }
  }

  @Test
  void theEndOfInputWaitsForAnArrayThatIsBehind() throws Exception {
    try (Harness job = hurried()) {
      job.send("a", Blocks.split(SAMPLES, 100));
      assertThat(job.beams("a")).hasSize(1);
      job.flink.processWatermark(Long.MAX_VALUE);
      assertThat(job.beam("a")).isEqualTo(Blocks.expectedBeam(Blocks.CONFIG, SAMPLES));
    }
  }

  @Test
  void aFullInboxSlowsTheJobDownUnlessOtherArraysKeepUp() throws Exception {
    byte[] repeat = Blocks.plain(SAMPLES, 0, 1).build().toByteArray();
    byte[] key = {'a'};
    try (Harness job = hurried()) {
      job.send("a", Blocks.block(SAMPLES, 0, 100));
      job.flink.processWatermark(1000);
      for (int i = 0; i < Limits.RECORDS_BEHIND + 10; i++) {
        job.send(key, repeat);
      }
      assertThat(job.rejects()).isEmpty();
      job.send("b", Blocks.block(SAMPLES, 0, 100));
      job.send(key, repeat);
      assertThat(job.rejects()).extracting(Reject::code).containsExactly("too_far_behind");
    }
  }

  /** It was taken with one block of "a" filtered, and the other nine in its inbox. */
  @Test
  void aFrozenCheckpointWithAnInboxOpens() throws Exception {
    Path frozen = Frozen.FOLDER.resolveSibling("inbox/operator.snapshot");
    try (Harness job =
        hurried(
            new HashMapStateBackend(),
            OperatorSnapshotUtil.readStateHandle(frozen.toString()),
            2000)) {
      job.letFinish();
      assertThat(job.beam("a")).hasSize(2 * 450);
      assertThat(job.lastStatus()).matches(Status::end);
      assertThat(job.lastStatus().snapshots()).isEqualTo(500);
    }
  }
}
