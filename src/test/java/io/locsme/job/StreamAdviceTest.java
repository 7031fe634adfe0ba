package io.locsme.job;

import static org.assertj.core.api.Assertions.assertThat;

import io.locsme.beamform.Warning;
import io.locsme.wire.Reject;
import io.locsme.wire.v1.SampleFormat;
import io.locsme.wire.v1.SnapshotBlock;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** A producer does what a warning or a reject says, and its samples get their beam. */
class StreamAdviceTest {
  private static final float[] SAMPLES = Blocks.samples(1, 1000);
  private static final SnapshotBlock WHOLE = Blocks.block(SAMPLES, 0, 1000);

  private static Arguments slip(String advice, UnaryOperator<SnapshotBlock.Builder> change) {
    return Arguments.of(advice, change.apply(WHOLE.toBuilder().setEnd(false)).build());
  }

  static Stream<Arguments> slips() {
    float[] broken = SAMPLES.clone();
    broken[99] = Float.NaN;
    return Stream.of(
        slip("make them equal", block -> block.setArrayId("other")),
        slip("count snapshots from 0", block -> block.setIndex(Long.MAX_VALUE)),
        slip("leave them out if unknown", block -> block.setFrequencyHz(-1)),
        slip("check channels and format", block -> block.setChannels(7)),
        slip("use CF32", block -> block.setFormatValue(9)),
        slip("correct the geometry", block -> block.setChannels(3)),
        slip("complex (IQ) samples", block -> block.setFormat(SampleFormat.RF32)),
        slip("locsme configure", block -> block.setConfig("")),
        slip(
            "did you mean 'sector'",
            block -> block.setConfig(Blocks.CONFIG.replace("sector", "secter"))),
        slip(
            "remove that key",
            block ->
                block
                    .setSampleRateHz(1)
                    .setConfig(Blocks.CONFIG.replaceFirst("}$", ", sample_rate_hz: 2}"))),
        slip("its datatype", block -> block.setSamples(Blocks.plain(broken, 0, 1000).getSamples())),
        slip("are missing", block -> block.setIndex(50)),
        slip("its network", block -> block));
  }

  private static List<String> said(Harness job) {
    return Stream.concat(
            job.rejects().stream().map(Reject::reason),
            job.statuses().stream()
                .flatMap(status -> status.warnings().stream())
                .map(Warning::message))
        .toList();
  }

  private static void assertServesANewStream(Harness job) throws Exception {
    int rejects = job.rejects().size();
    job.send("a", WHOLE.toBuilder().setStream("new").build());
    assertThat(job.rejects()).hasSize(rejects);
    assertThat(job.lastStatus().warnings()).isEmpty();
    assertThat(
            Blocks.joined(
                job.beams("a").stream().filter(beam -> beam.getStream().equals("new")).toList()))
        .isEqualTo(Blocks.expectedBeam(Blocks.CONFIG, SAMPLES));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("slips")
  void aMendedProducerIsServed(String advice, SnapshotBlock slip) throws Exception {
    try (Harness job = new Harness()) {
      job.send("a", slip);
      job.pass(Harness.SILENCE.multipliedBy(2));
      assertThat(said(job)).anyMatch(message -> message.contains(advice));
      assertServesANewStream(job);
    }
  }

  @Test
  void aRestartedProducerNamesANewStream() throws Exception {
    try (Harness job = new Harness()) {
      job.send(
          "a",
          List.of(
              Blocks.block(SAMPLES, 0, 500),
              Blocks.block(SAMPLES, 0, 500),
              WHOLE,
              Blocks.plain(SAMPLES, 0, 9).setIndex(1000).build()));
      assertThat(said(job))
          .anyMatch(m -> m.contains("must name a new stream"))
          .anyMatch(m -> m.contains("a new stream name"));
      assertServesANewStream(job);
    }
  }

  @Test
  void anExcludedSensorHasTheWeightZero() throws Exception {
    try (Harness job = new Harness()) {
      job.send(
          "a",
          WHOLE.toBuilder().setConfig(Blocks.CONFIG.replaceFirst("}$", ", exclude: [2]}")).build());
      assertThat(job.lastStatus().details().weights()).hasDimensions(Blocks.SENSORS, 2);
      assertThat(job.lastStatus().details().weights()[2]).containsOnly(0);
      assertThat(job.lastStatus().details().weights()[5]).doesNotContain(0);
    }
  }
}
