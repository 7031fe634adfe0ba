package io.locsme.beamform;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.locsme.array.BadInputException;
import io.locsme.array.Tuning;
import io.locsme.beamform.sources.Source;
import io.locsme.simulate.CrowdedBand.Station;
import io.locsme.simulate.Modulation;
import java.io.IOException;
import java.util.List;
import java.util.stream.IntStream;
import org.ejml.data.ZMatrixRMaj;
import org.ejml.dense.row.CommonOps_ZDRM;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PowerInversionTest {
  private static final String KEY = "algorithm: power-inversion";

  private static double power(float[] beam, int from, int to) {
    return IntStream.range(2 * from, 2 * to).mapToDouble(i -> beam[i] * beam[i]).sum()
        / (to - from);
  }

  /** 1/(R⁻¹)₁₁. */
  private static double leastPower(float[] samples) {
    ZMatrixRMaj x = new ZMatrixRMaj(samples.length / 10, 5);
    IntStream.range(0, samples.length).forEach(i -> x.data[i] = samples[i]);
    ZMatrixRMaj r = new ZMatrixRMaj(5, 5);
    CommonOps_ZDRM.multTransA(x, x, r);
    CommonOps_ZDRM.invert(r);
    return 1 / (r.getReal(0, 0) * x.numRows);
  }

  @Test
  void givesTheLeastPowerThatAFirstWeightOfOneAllows() {
    float[] samples = Outdoors.withEchoes(1).samples();
    Beamformer beamformer = new Beamformer(Outdoors.CIRCLE, Algorithm.POWER_INVERSION);
    assertThat(power(beamformer.process(samples), 2000, 16_384) / leastPower(samples))
        .isCloseTo(1, within(0.03));
    assertThat(beamformer.weights()).startsWith(new double[] {1, 0}, within(1e-9));
    assertThat(beamformer.estimate().warnings()).isEmpty();
    assertThat(beamformer.estimate().sinrDb()).isNull();
    assertThat(beamformer.estimate().variables().get("suppression_db")).isBetween(25.0, 65.0);
  }

  @Test
  void passesTheFirstSensorWhileNothingStandsAboveTheNoise() {
    float[] samples = new Outdoors(4000, 1).add(Modulation.QPSK, -25, 40).samples();
    Beamformer beamformer = new Beamformer(Outdoors.CIRCLE, Algorithm.POWER_INVERSION);
    beamformer.process(samples);
    assertThat(beamformer.weights())
        .containsExactly(new double[] {1, 0, 0, 0, 0, 0, 0, 0, 0, 0}, within(1e-9));
    assertThat(beamformer.estimate().variables()).isEmpty();
    assertThat(beamformer.estimate().warnings()).isEmpty();
  }

  @Test
  void nullsAJammerFromItsStart() {
    float[] samples =
        new Outdoors(12_000, 1).add(Modulation.CHIRP, 45, 40).during(t -> t >= 10_005).samples();
    float[] beam = new Beamformer(Outdoors.CIRCLE, Algorithm.POWER_INVERSION).process(samples);
    assertThat(power(beam, 10_005, 10_105)).isLessThan(3);
  }

  @Test
  void aJammerTooManyIsNotTakenForNoiseWithoutAWarning() {
    Outdoors scene = new Outdoors(8192, 1);
    IntStream.range(0, 5).forEach(k -> scene.add(Modulation.OFDM, 40, 67 * k));
    assertThat(codes(scene, Tuning.DEFAULT)).containsExactly("ambiguous_sources");
    assertThat(codes(scene, Tuning.DEFAULT.with("noise_power", 1)))
        .containsExactly("interference_leak");
  }

  private static List<String> codes(Outdoors scene, Tuning tuning) {
    Beamformer beamformer = new Beamformer(Outdoors.CIRCLE, Algorithm.POWER_INVERSION, tuning);
    beamformer.process(scene.samples());
    return beamformer.estimate().warnings().stream().map(Warning::code).toList();
  }

  @Test
  void subbandsNullMoreJammersThanThereAreAntennas() throws IOException {
    List<Station> jammers =
        IntStream.range(0, 8)
            .mapToObj(k -> new Station(28e3 * k - 98e3, 8e3, 43 * k - 160, 45))
            .toList();
    Air air = new Air(jammers, 1);
    ArrayModel model = Air.model(KEY + ", subbands: auto");
    StreamProcessor processor = new StreamProcessor(model);
    assertThat(power(air.beams(processor)[0], Air.LENGTH / 4, Air.LENGTH - 1000)).isLessThan(1.5);
    assertThat(processor.algorithm(0)).isEqualTo("power-inversion");
    assertThat(processor.sources(0)).hasSize(8).noneMatch(Source::wanted);
    Estimate estimate = Saved.restored(model, Saved.bytes(processor)).estimate(0, 0);
    assertThat(estimate.warnings()).isEmpty();
    assertThat(estimate.variables().get("suppression_db")).isGreaterThan(40);

    StreamProcessor whole = new StreamProcessor(Air.model(KEY));
    assertThat(power(air.beams(whole)[0], Air.LENGTH / 4, Air.LENGTH)).isGreaterThan(100);
    assertThat(whole.estimate(0, 0).warnings()).extracting(Warning::code).contains("crowded_band");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "algorithm: Power_Inversion",
        KEY + ", sector: {azimuth: [100, 120]}",
        KEY + ", beams: {l1: {band_offset_hz: [-40e3, 40e3]}}"
      })
  void needsNoSectorAndListsTheJammers(String keys) {
    StreamProcessor processor = new StreamProcessor(Air.model(keys));
    assertThat(new Air(List.of(new Station(0, 60e3, 110, 40)), 1).beams(processor))
        .hasNumberOfRows(1);
    assertThat(processor.sources(0))
        .singleElement()
        .satisfies(jammer -> assertThat(jammer.direction().azimuth()).isCloseTo(110, within(1.0)))
        .matches(jammer -> !jammer.wanted());
    assertThat(processor.estimate(0, 0).variables().get("suppression_db")).isGreaterThan(35);
  }

  @Test
  void isRefusedForSound() {
    assertThatThrownBy(() -> new ArrayModel(ArrayModel.parse(Air.config(KEY)), true, 0, 0))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("complex (IQ)");
  }
}
