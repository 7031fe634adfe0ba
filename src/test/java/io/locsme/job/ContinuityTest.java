package io.locsme.job;

import static org.assertj.core.api.Assertions.assertThat;

import io.locsme.beamform.StreamProcessor;
import io.locsme.wire.Reject;
import io.locsme.wire.v1.BeamBlock;
import java.io.IOException;
import java.util.stream.IntStream;
import org.apache.flink.core.memory.DataOutputSerializer;
import org.apache.flink.runtime.checkpoint.OperatorSubtaskState;
import org.apache.flink.runtime.state.hashmap.HashMapStateBackend;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a stream keeps through a retune, a fault and a checkpoint. */
class ContinuityTest {
  private static final float[] SAMPLES = Blocks.samples(1, 6000);
  private static final double HERTZ = 433.92e6;
  private static final String IN_METERS =
      "{geometry: {line: {sensors: 6, spacing: 0.34545}, unit: meters}, sector: {azimuth: [5,"
          + " 15]}}";

  /** The power of the beam's first samples after a retune, as a multiple of that before it. */
  private static double afterRetune(double byHz, double rateHz, String config) throws Exception {
    try (Harness job = new Harness()) {
      job.send(
          "a",
          Blocks.plain(SAMPLES, 0, 5000)
              .setConfig(IN_METERS)
              .setFrequencyHz(HERTZ)
              .setSampleRateHz(rateHz)
              .build());
      job.send(
          "a",
          Blocks.plain(SAMPLES, 5000, 6000).setConfig(config).setFrequencyHz(HERTZ + byHz).build());
      assertThat(job.rejects()).isEmpty();
      assertThat(job.beams("a").get(job.beams("a").size() - 1).getFrequencyHz())
          .isEqualTo(HERTZ + byHz);
      float[] beam =
          Blocks.joined(
              job.beams("a").stream().filter(block -> block.getBeam().isEmpty()).toList());
      float[] steady = Blocks.expectedBeam(Blocks.CONFIG, SAMPLES);
      return IntStream.range(10_000, 10_032)
              .mapToDouble(i -> Math.pow(beam[i] - steady[i], 2))
              .sum()
          / IntStream.range(10_000, 10_032).mapToDouble(i -> steady[i] * steady[i]).sum();
    }
  }

  @Test
  void aSmallRetuneKeepsWhatWasLearnt() throws Exception {
    assertThat(afterRetune(1, 1e6, "")).isLessThan(1e-3);
    assertThat(afterRetune(50e3, 1e6, "")).isLessThan(1e-3);
    assertThat(afterRetune(1, 0, IN_METERS.replace("sector", "frequency_hz: 433920001, sector")))
        .isLessThan(1e-3);
  }

  @Test
  void aRetuneToAnotherChannelStartsAfresh() throws Exception {
    assertThat(afterRetune(50e3, 48e3, "")).isGreaterThan(0.1);
    assertThat(afterRetune(5e6, 0, "")).isGreaterThan(0.1);
  }

  @Test
  void aSmallRetuneMayComeWithAnotherBeam() throws Exception {
    String one = IN_METERS.replace("sector: {azimuth: [5, 15]}", "beams: {a: {azimuth: [5, 15]}}");
    try (Harness job = new Harness()) {
      job.send("a", Blocks.plain(SAMPLES, 0, 5000).setConfig(one).setFrequencyHz(HERTZ).build());
      job.send(
          "a",
          Blocks.plain(SAMPLES, 5000, 5016)
              .setConfig(one.replace("}}}", "}, b: {azimuth: [45, 55]}}}"))
              .setFrequencyHz(HERTZ + 1)
              .setEnd(true)
              .build());
      assertThat(job.lastStatus().beam()).isEqualTo("b");
      assertThat(job.lastStatus().estimates().sinrDb()).isGreaterThan(30);
    }
  }

  @Test
  void theRateOutlastsAFaultAndARestoreAfterIt() throws Exception {
    Processors failing =
        model -> {
          throw new IllegalStateException("unlucky");
        };
    OperatorSubtaskState saved;
    try (Harness job =
        new Harness(
            Harness.function(ArrayDefaults.NONE, 200, failing),
            new HashMapStateBackend(),
            null,
            1000)) {
      job.send(
          "a",
          Blocks.block(SAMPLES, 0, 100).toBuilder().setSampleRateHz(1000).setTimeNs(0).build());
      assertThat(job.rejects()).extracting(Reject::code).containsExactly("internal_error");
      assertThat(job.lastStatus().timeNs()).isEqualTo(100_000_000);
      saved = job.flink.snapshot(1, 1000);
    }
    try (Harness job = new Harness(ArrayDefaults.NONE, new HashMapStateBackend(), saved, 2000)) {
      job.send("a", Blocks.block(SAMPLES, 100, 200));
      assertThat(job.beams("a"))
          .singleElement()
          .extracting(BeamBlock::getSampleRateHz, BeamBlock::getTimeNs)
          .containsExactly(1000.0, 100_000_000L);
    }
  }

  private static byte[] bytes(ArrayState state) throws IOException {
    DataOutputSerializer out = new DataOutputSerializer(1024);
    ArrayStateSerializer.INSTANCE.serialize(state, out);
    return out.getCopyOfBuffer();
  }

  @ParameterizedTest
  @ValueSource(strings = {"radio-beams", "sound-extract"})
  void aCopyTakesOverTheRunningProcessorAndTheOriginalStaysAsItWas(String kind) throws IOException {
    FrozenStream stream =
        FrozenStream.all().stream().filter(one -> one.name().equals(kind)).findAny().orElseThrow();
    ArrayState original = new ArrayState();
    stream.filter(original, 0, 5005);
    StreamProcessor running = original.beams.get("s").processor();
    byte[] before = bytes(original);
    ArrayState copy = ArrayStateSerializer.INSTANCE.copy(original);
    assertThat(copy.beams.get("s").processor()).isSameAs(running);
    assertThat(bytes(copy)).isEqualTo(before);
    Outbox ofCopy = stream.filter(copy, 5005, 6000);
    assertThat(bytes(original)).isEqualTo(before);
    assertThat(stream.filter(original, 5005, 6000).beams).isEqualTo(ofCopy.beams);
  }
}
