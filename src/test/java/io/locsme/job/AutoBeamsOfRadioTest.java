package io.locsme.job;

import static org.assertj.core.api.Assertions.assertThat;

import io.locsme.beamform.Air;
import io.locsme.beamform.Warning;
import io.locsme.linalg.Complex;
import io.locsme.linalg.ComplexVectors;
import io.locsme.linalg.Phasors;
import io.locsme.wire.Status;
import io.locsme.wire.v1.BeamBlock;
import java.util.List;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class AutoBeamsOfRadioTest {
  private static final int SENSORS = Blocks.SENSORS;
  private static final String LINE =
      "{geometry: {line: {sensors: 6, spacing: 0.5}, unit: wavelengths}, %s}";
  private static final String AUTO = LINE.formatted("beams: auto, sample_rate_hz: 4000");

  private final Random random = new Random(1);
  private float[] samples;

  private void noise(int length) {
    samples = new float[2 * SENSORS * length];
    IntStream.range(0, samples.length).forEach(i -> samples[i] = (float) random.nextGaussian());
  }

  /** Gaussian, and on between these snapshots. */
  private double[] signal(int from, int to) {
    double[] sent = new double[samples.length / SENSORS];
    IntStream.range(2 * from, 2 * to).forEach(i -> sent[i] = random.nextGaussian());
    return sent;
  }

  private void add(double[] sent, double gain, int late, IntToDoubleFunction azimuth) {
    for (int t = late; 2 * t < sent.length; t++) {
      double turns = 0.5 * Math.sin(Math.toRadians(azimuth.applyAsDouble(t)));
      for (int m = 0; m < SENSORS; m++) {
        Complex x =
            ComplexVectors.entry(sent, t - late)
                .times(Phasors.ofTurns(turns * (m - 2.5)))
                .times(gain);
        samples[2 * (SENSORS * t + m)] += (float) x.re();
        samples[2 * (SENSORS * t + m) + 1] += (float) x.im();
      }
    }
  }

  private AutoStream run(String config) throws Exception {
    return AutoStream.of(config, samples, SENSORS, false, 8192, false);
  }

  @Test
  void aLateSourceIsWholeAndAsGoodAsWithItsSector() throws Exception {
    noise(40_000);
    double[] sent = signal(25_000, 40_000);
    add(signal(0, 40_000), 30, 0, t -> 50);
    add(sent, 3, 0, t -> 10);
    AutoStream heard = run(AUTO);
    assertThat(heard.names()).containsExactly("1", "2");
    float[] told = run(Blocks.CONFIG).beam("");
    for (int end : new int[] {25_200, 40_000}) {
      assertThat(AutoStream.sinrDb(heard.beam("2"), sent, 50_000, 2 * end))
          .isGreaterThan(AutoStream.sinrDb(told, sent, 50_000, 2 * end) - 1);
    }
    assertThat(heard.statusesOf("2").get(0).details().sources())
        .extracting(Status.Source::wanted)
        .containsExactly(false, true);
  }

  @Test
  void aBeamFollowsItsSourceWhateverTheBlocksAndRestarts() throws Exception {
    noise(60_000);
    double[] sent = signal(0, 60_000);
    add(sent, 5, 0, t -> -40 + t / 1500.0);
    add(signal(0, 60_000), 20, 0, t -> 55);
    AutoStream heard = run(AUTO);
    assertThat(heard.names()).containsExactly("1", "2");
    assertThat(AutoStream.sinrDb(heard.beam("2"), sent, 100_000, 120_000)).isGreaterThan(18);
    AutoStream parts = AutoStream.of(AUTO, samples, SENSORS, false, 777, true);
    heard.names().forEach(name -> assertThat(parts.beam(name)).isEqualTo(heard.beam(name)));
  }

  @Test
  void aLateEchoOpensNoSecondBeam() throws Exception {
    noise(20_000);
    double[] sent = signal(0, 20_000);
    add(sent, 10, 0, t -> 10);
    add(sent, 5, 17, t -> -45);
    AutoStream heard = run(AUTO);
    assertThat(heard.names()).containsExactly("1");
    assertThat(heard.statusesOf("1").get(0).details().sources()).hasSize(2);
  }

  @Test
  void aBeamOutlastsAPauseAndEndsAfterALongSilence() throws Exception {
    noise(400_000);
    add(signal(0, 5000), 10, 0, t -> 10);
    add(signal(100_000, 105_000), 10, 0, t -> 10);
    AutoStream heard = run(AUTO);
    assertThat(heard.names()).containsExactly("1");
    assertThat(heard.statusesOf("1"))
        .filteredOn(Status::end)
        .singleElement()
        .matches(Status::removed);
    assertThat(heard.blocksOf("1"))
        .filteredOn(BeamBlock::getEnd)
        .singleElement()
        .satisfies(last -> assertThat(last.getIndex()).isBetween(345_000L, 390_000L));
    assertThat(heard.statuses())
        .filteredOn(Status::endsStream)
        .singleElement()
        .matches(last -> last.beams().isEmpty());
  }

  @Test
  void anotherArrayFileKeepsTheBeamsOrEndsThem() throws Exception {
    noise(12_000);
    add(signal(0, 12_000), 10, 0, t -> 10);
    try (Harness job = new Harness()) {
      job.send(
          "a", Blocks.plain(samples, 0, 4000).setConfig(LINE.formatted("beams: auto")).build());
      job.send(
          "a",
          Blocks.plain(samples, 4000, 8000)
              .setConfig(LINE.formatted("beams: auto, status_every: 500"))
              .build());
      job.send(
          "a", Blocks.plain(samples, 8000, 12_000).setConfig(Blocks.CONFIG).setEnd(true).build());
      job.letFinish();
      assertThat(job.rejects()).isEmpty();
      assertThat(new AutoStream(job.beams("a"), job.statuses()).beam("1")).hasSize(16_000);
      assertThat(job.beams("a"))
          .filteredOn(BeamBlock::getEnd)
          .extracting(BeamBlock::getBeam)
          .containsExactly("1", "");
    }
  }

  @Test
  void withSubbandsEachOfSixteenTransmittersHasAChannelAndTheNextIsWarnedOf() throws Exception {
    String config = Air.config("beams: auto, subbands: auto");
    float[] band = new Air(Air.crowd(), 1).samples();
    AutoStream heard = AutoStream.of(config, band, Air.SENSORS, false, 16_384, false);
    assertThat(heard.names()).hasSize(16);
    for (String name : heard.names()) {
      BeamBlock first = heard.blocksOf(name).get(0);
      assertThat(first.getIndex()).isZero();
      assertThat(first.getSampleRateHz()).isBetween(4e3, 30e3);
      assertThat(Air.crowd())
          .anyMatch(one -> Math.abs(Air.TUNING + one.offsetHz() - first.getFrequencyHz()) < 1500);
      List<Status> own = heard.statusesOf(name);
      assertThat(own.get(own.size() - 1).estimates().sinrDb()).isGreaterThan(12);
    }
    Status last = heard.statuses().get(heard.statuses().size() - 1);
    assertThat(last.warnings()).anyMatch(Warning.Code.TOO_MANY_SOURCES::matches);
    assertThat(last.details().sources()).hasSize(17);
    assertThat(heard.statuses().stream().flatMap(status -> status.detections().stream()))
        .hasSize(17);
    AutoStream parts = AutoStream.of(config, band, Air.SENSORS, false, 5001, true);
    heard.names().forEach(name -> assertThat(parts.beam(name)).isEqualTo(heard.beam(name)));
  }
}
