package io.locsme.beamform;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.locsme.array.Geometry;
import io.locsme.array.Manifold;
import io.locsme.array.Sector;
import io.locsme.array.Tuning;
import io.locsme.simulate.Mismatch;
import io.locsme.simulate.Scenario;
import io.locsme.simulate.Scene;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class EstimateTest {
  private static Beamformer after(Algorithm algorithm, float[] samples) {
    Beamformer beamformer = new Beamformer(Scenes.LINE, algorithm);
    beamformer.process(samples);
    return beamformer;
  }

  @ParameterizedTest
  @EnumSource(Mismatch.class)
  void theBlindSinrIsCloseToTheTruth(Mismatch mismatch) {
    for (int snrDb : new int[] {-10, 0, 10}) {
      for (int snapshots : new int[] {1000, 20_000}) {
        Scene scene = Scenario.paper(mismatch, snrDb, 30).draw(snrDb + snapshots);
        Beamformer beamformer = after(Algorithm.LOCSME_SG, scene.next(snapshots));
        assertThat(beamformer.estimate().sinrDb())
            .isCloseTo(scene.sinrDb(beamformer.weights()), within(1.5));
        assertThat(beamformer.estimate().noisePower()).isCloseTo(1, within(0.1));
      }
    }
  }

  @ParameterizedTest
  @EnumSource(Algorithm.class)
  void noAlgorithmClaimsFarTooMuch(Algorithm algorithm) {
    for (int snapshots : new int[] {1000, 10_000}) {
      Scene scene = Scenes.of(13, 20, snapshots, 50, -30);
      Beamformer beamformer = after(algorithm, scene.next(snapshots));
      Double claimed = beamformer.estimate().sinrDb();
      assertThat(claimed == null ? -100 : claimed)
          .isLessThan(scene.sinrDb(beamformer.weights()) + 4);
    }
  }

  @Test
  void reportsTheSourceAndNoWarningInACleanScene() {
    Estimate estimate = after(Algorithm.LOCSME_SG, Scenes.of(13, 10, 1, 50).next(2000)).estimate();
    assertThat(estimate.direction().azimuth()).isCloseTo(13, within(0.2));
    assertThat(estimate.signalPower()).isCloseTo(10, within(1.0));
    assertThat(estimate.warnings()).isEmpty();
  }

  @Test
  void isUnknownAtFirst() {
    assertThat(after(Algorithm.LOCSME_SG, Scenes.of(13, 10, 1).next(20)).estimate().sinrDb())
        .isNull();
  }

  @Test
  void takesAGivenNoisePower() {
    Beamformer beamformer =
        new Beamformer(Scenes.LINE, Algorithm.LOCSME_SG, Tuning.DEFAULT.with("noise_power", 2));
    beamformer.process(Scenes.of(13, 10, 1).next(1000));
    assertThat(beamformer.estimate().noisePower()).isEqualTo(2);
  }

  @ParameterizedTest
  @ValueSource(doubles = {-10, 19})
  void saysWhereASourceOutsideTheSectorIs(double azimuth) {
    Estimate estimate = after(Algorithm.LOCSME_SG, Scenes.of(azimuth, 20, 1).next(2000)).estimate();
    assertThat(estimate.sinrDb()).isNull();
    assertThat(estimate.warnings())
        .singleElement()
        .extracting(Warning::message)
        .asString()
        .contains("Nothing in the sector", "azimuth " + azimuth);
  }

  @Test
  void warnsOfFollowingASourceJustOutsideTheSector() {
    Manifold small = new Manifold(Geometry.circle(5, 0.29), Sector.azimuth(20, 40));
    Beamformer beamformer = new Beamformer(small, Algorithm.LOCSME_SG);
    beamformer.process(
        new Scene(5, List.of(Scenes.source(small, 46, 20)), List.of(), 1).next(1000));
    assertThat(Scenes.codes(beamformer)).containsExactly("source_outside_sector");
    assertThat(beamformer.estimate().direction().azimuth()).isCloseTo(46, within(1.0));
  }

  @Test
  void warnsOfInterferenceThatLeaks() {
    Scene scene = Scenes.of(10, 10, 1, 50);
    Beamformer fixed = after(Algorithm.DAS, scene.next(2000));
    assertThat(Scenes.codes(fixed)).containsExactly("interference_leak");
    assertThat(fixed.estimate().sinrDb()).isCloseTo(scene.sinrDb(fixed.weights()), within(1.0));
  }

  @Test
  void namesFaultyChannels() {
    float[] clean = Scenes.of(10, 10, 1, 50).next(2000);
    Random random = new Random(1);
    Map<String, float[]> faults =
        Map.of(
            "dead_channel", Scenes.withChannel(clean, 3, i -> 0),
            "clipped_channel",
                Scenes.withChannel(clean, 3, i -> Math.max(-30, Math.min(30, clean[i]))),
            "noisy_channel",
                Scenes.withChannel(clean, 3, i -> clean[i] + 10 * random.nextGaussian()));
    faults.forEach(
        (code, samples) ->
            assertThat(after(Algorithm.LOCSME_SG, samples).estimate().warnings())
                .filteredOn(warning -> warning.code().equals(code))
                .singleElement()
                .extracting(Warning::message)
                .asString()
                .contains("[3]"));
  }
}
