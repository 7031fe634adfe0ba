package io.locsme.job;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import io.locsme.array.ArraySpec;
import io.locsme.array.UserText;
import io.locsme.beamform.StreamProcessor;
import io.locsme.beamform.Warning;
import io.locsme.wire.Limits;
import io.locsme.wire.Reject;
import io.locsme.wire.Status;
import io.locsme.wire.v1.BeamBlock;
import io.locsme.wire.v1.SampleFormat;
import io.locsme.wire.v1.SnapshotBlock;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import org.apache.flink.runtime.state.StateBackend;
import org.apache.flink.runtime.state.hashmap.HashMapStateBackend;
import org.apache.flink.state.rocksdb.EmbeddedRocksDBStateBackend;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class BeamformFunctionTest {
  private static final float[] SAMPLES = Blocks.samples(1, 5001);
  private static final float[] BEAM = Blocks.expectedBeam(Blocks.CONFIG, SAMPLES);

  @ParameterizedTest
  @ValueSource(ints = {1, 64, 1000})
  void theBeamAndStatusesIgnoreTheBlockSize(int size) throws Exception {
    try (Harness job = new Harness();
        Harness whole = new Harness()) {
      job.send("a", Blocks.split(SAMPLES, size));
      whole.send("a", Blocks.split(SAMPLES, 5001));
      assertThat(job.beam("a")).hasSize(2 * 5001).isEqualTo(BEAM);
      assertThat(job.side(BeamformFunction.STATUS))
          .containsExactlyElementsOf(whole.side(BeamformFunction.STATUS));
      assertThat(job.statuses())
          .extracting(Status::snapshots)
          .containsExactly(64L, 128L, 256L, 512L, 1024L, 2048L, 4096L, 5001L);
      assertThat(job.lastStatus().end()).isTrue();
    }
  }

  @Test
  void arraysOfDifferentSizesDoNotAffectEachOther() throws Exception {
    String circle =
        "{geometry: {circle: {sensors: 3, radius: 0.3}, unit: wavelengths}, sector: {azimuth: [90,"
            + " 100]}}";
    try (Harness job = new Harness()) {
      for (SnapshotBlock block : Blocks.split(SAMPLES, 100)) {
        job.send("a", block);
        job.send(
            "b",
            block.toBuilder()
                .setChannels(3)
                .setIndex(2 * block.getIndex())
                .setConfig(circle)
                .build());
      }
      assertThat(job.beam("a")).isEqualTo(BEAM);
      assertThat(job.beam("b")).isEqualTo(Blocks.expectedBeam(circle, SAMPLES));
    }
  }

  static Stream<StateBackend> backends() {
    return Stream.of(new HashMapStateBackend(), new EmbeddedRocksDBStateBackend());
  }

  @ParameterizedTest
  @MethodSource("backends")
  void aRestoreInMidStreamChangesNothingEvenWeeksLater(StateBackend backend) throws Exception {
    List<SnapshotBlock> blocks = Blocks.split(SAMPLES, 333);
    Collections.swap(blocks, 6, 8); // so that two are waiting
    try (Harness before = new Harness(ArrayDefaults.NONE, backend, null, 1000)) {
      before.send("a", blocks.subList(0, 8));
      try (Harness after =
          new Harness(
              ArrayDefaults.NONE,
              backend,
              before.flink.snapshot(1, 1),
              Duration.ofDays(30).toMillis())) {
        after.pass(Duration.ofSeconds(1));
        after.send("a", blocks.subList(8, blocks.size()));
        assertThat(
                Blocks.joined(
                    Stream.concat(before.beams("a").stream(), after.beams("a").stream()).toList()))
            .isEqualTo(BEAM);
      }
    }
  }

  @Test
  void jsonAndIntegerSamplesGiveTheSameBeam() throws Exception {
    String json =
        " {\"config\": "
            + ArraySpec.parse(Blocks.CONFIG).text()
            + ", \"samples\": [[[1,2],[3,4],[5,6],[7,8],[9,10],[11,-12]]], \"end\": true}\n";
    ByteBuffer counts = ByteBuffer.allocate(24).order(ByteOrder.LITTLE_ENDIAN);
    counts.asShortBuffer().put(new short[] {1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, -12});
    try (Harness job = new Harness()) {
      job.send("json".getBytes(UTF_8), json.getBytes(UTF_8));
      job.send(
          "counts",
          SnapshotBlock.newBuilder()
              .setConfig(Blocks.CONFIG)
              .setChannels(6)
              .setFormat(SampleFormat.CI16)
              .setSamples(ByteString.copyFrom(counts))
              .build());
      assertThat(job.beam("json"))
          .isEqualTo(job.beam("counts"))
          .isEqualTo(
              Blocks.expectedBeam(
                  Blocks.CONFIG, new float[] {1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, -12}));
    }
  }

  @Test
  void aProducerMaySendOnlySamples() throws Exception {
    ArrayDefaults defaults =
        ArrayDefaults.parse(
            "\"x*\": " + Blocks.config(50, 60) + "\n\"roof-*-n\": " + Blocks.CONFIG);
    try (Harness job = new Harness(defaults, new HashMapStateBackend(), null, 1000)) {
      for (SnapshotBlock block : Blocks.split(SAMPLES, 700)) {
        job.send("roof-7-n", block.toBuilder().clearIndex().clearStream().clearConfig().build());
      }
      assertThat(job.beam("roof-7-n")).isEqualTo(BEAM);
    }
    assertThat(ArrayDefaults.parse(UserText.read(Path.of("examples/defaults.yaml"))).find("buoy-1"))
        .contains("water");
  }

  @Test
  void timesFollowFromTheSampleRate() throws Exception {
    try (Harness job = new Harness()) {
      job.send(
          "a",
          Blocks.block(SAMPLES, 0, 100).toBuilder().setTimeNs(7).setSampleRateHz(1000).build());
      job.send("a", Blocks.block(SAMPLES, 100, 200));
      assertThat(job.beams("a")).extracting(BeamBlock::getTimeNs).containsExactly(7L, 100_000_007L);
    }
  }

  @Test
  void silenceIsReportedOnceAndSoIsItsEnd() throws Exception {
    try (Harness job = new Harness()) {
      job.send("a", Blocks.block(SAMPLES, 0, 2100));
      job.pass(Harness.SILENCE.minusMillis(1));
      assertThat(job.lastStatus())
          .extracting(Status::index, Status::madeAt)
          .containsExactly(2048L, "1970-01-01T00:00:01.000Z");
      job.pass(Duration.ofMillis(1));
      job.pass(Duration.ofHours(1));
      assertThat(job.lastStatus())
          .extracting(Status::index, one -> one.estimates().sinrDb(), Status::madeAt)
          .containsExactly(2100L, null, "1970-01-01T00:00:31.000Z");
      assertThat(job.statuses())
          .flatExtracting(Status::warnings)
          .extracting(Warning::code)
          .containsOnlyOnce("silent");
      job.send("a", Blocks.block(SAMPLES, 2100, 2200));
      assertThat(job.lastStatus().estimates().sinrDb()).isNotNull();
      assertThat(job.beam("a")).isEqualTo(Arrays.copyOf(BEAM, 4400));
    }
  }

  @Test
  void neitherAnEndedStreamNorLongBlocksNorABacklogAreSilence() throws Exception {
    try (Harness job = new Harness()) {
      job.send("ended", Blocks.block(SAMPLES, 0, 5001));
      job.send("slow", Blocks.block(SAMPLES, 0, 1200).toBuilder().setSampleRateHz(20).build());
      job.pass(Duration.ofMinutes(2));
      job.passInBacklog(Duration.ofHours(1));
      assertThat(job.statuses())
          .flatExtracting(Status::warnings)
          .extracting(Warning::code)
          .doesNotContain("silent");
      job.pass(Duration.ZERO);
      assertThat(job.lastStatus().warnings()).extracting(Warning::code).containsExactly("silent");
    }
  }

  @Test
  void aFaultInOneBeamformerCostsOnlyItsBlock() throws Exception {
    Processors failing =
        model -> {
          if (model.sampleRateHz() == 13) {
            throw new IllegalStateException("unlucky");
          }
          return new StreamProcessor(model);
        };
    try (Harness job =
        new Harness(
            Harness.function(ArrayDefaults.NONE, 200, failing),
            new HashMapStateBackend(),
            null,
            1000)) {
      job.send("a", Blocks.block(SAMPLES, 0, 100).toBuilder().setSampleRateHz(13).build());
      job.send("a", Blocks.block(SAMPLES, 100, 5001).toBuilder().setSampleRateHz(14).build());
      assertThat(job.rejects()).extracting(Reject::code).containsExactly("internal_error");
      assertThat(job.lastStatus())
          .extracting(Status::snapshots, one -> one.counts().missingSnapshots(), Status::end)
          .containsExactly(4901L, 100L, true);
    }
  }

  @Test
  void aSilentArraysStateExpires() throws Exception {
    try (Harness job = new Harness()) {
      job.send("a", Blocks.block(SAMPLES, 0, 100));
      job.pass(Harness.EXPIRY.minusHours(1));
      job.send("a", Blocks.block(SAMPLES, 100, 200));
      job.pass(Harness.EXPIRY.minusHours(1));
      assertThat(job.flink.numKeyedStateEntries()).isPositive();
      job.pass(Duration.ofHours(2));
      assertThat(job.flink.numKeyedStateEntries()).isZero();
      assertThat(job.flink.numProcessingTimeTimers() + job.flink.numEventTimeTimers()).isZero();
      assertThat(job.lastStatus().warnings())
          .extracting(Warning::code)
          .contains("stream_abandoned");
    }
  }

  @Test
  void theLargestBlockOfTheLargestArrayFitsADefaultBroker() throws Exception {
    try (Harness job = new Harness()) {
      String id = "é".repeat(Limits.NAME_BYTES / 2);
      job.send(
          id, Blocks.block(Blocks.samples(1, Limits.BLOCK_SNAPSHOTS), 0, Limits.BLOCK_SNAPSHOTS));
      job.send(
          "wide",
          Blocks.block(Blocks.samples(1, 2560), 0, 2560).toBuilder()
              .setChannels(256)
              .setConfig(Blocks.CONFIG.replace("6", "256"))
              .build());
      job.letFinish();
      assertThat(job.rejects()).isEmpty();
      assertThat(job.beam("wide")).hasSize(2 * 60);
      assertThat(job.flink.extractOutputValues()).allMatch(record -> record.value.length < 600_000);
      assertThat(job.side(BeamformFunction.STATUS)).allMatch(bytes -> bytes.length < 100_000);
    }
  }
}
