package io.locsme.beamform;

import static io.locsme.linalg.ComplexVectors.dot;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.locsme.array.Geometry;
import io.locsme.array.Manifold;
import io.locsme.array.Sector;
import io.locsme.linalg.Complex;
import io.locsme.simulate.Mismatch;
import io.locsme.simulate.Scenario;
import io.locsme.simulate.Scene;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

class AccuracyTest {
  private static double meanLoss(Scenario scenario, Algorithm algorithm, int snapshots) {
    return IntStream.range(0, scenario.manifold().sensors() > 12 ? 6 : 32)
        .mapToDouble(
            seed ->
                Scenes.lossAfter(
                    new Beamformer(scenario.manifold(), algorithm), scenario.draw(seed), snapshots))
        .average()
        .orElseThrow();
  }

  @ParameterizedTest
  @EnumSource(Mismatch.class)
  void isNearTheOptimumAfter500Snapshots(Mismatch mismatch) {
    for (Algorithm algorithm : List.of(Algorithm.LOCSME_SG, Algorithm.RECONSTRUCT)) {
      assertThat(meanLoss(Scenario.paper(mismatch, -10, 30), algorithm, 500)).isLessThan(0.5);
      assertThat(meanLoss(Scenario.paper(mismatch, 0, 30), algorithm, 500)).isLessThan(0.6);
      assertThat(meanLoss(Scenario.paper(mismatch, 20, 0), algorithm, 500)).isLessThan(1);
    }
  }

  @Test
  void aFaintSourceThatIsScatteredWithinItsSectorIsNotTakenForNoise() {
    assertThat(meanLoss(Scenario.paper(Mismatch.COHERENT, -10, -30), Algorithm.LOCSME_SG, 500))
        .isLessThan(0.25);
  }

  @Test
  void aStrongSourceIsNotCancelled() {
    for (Algorithm algorithm : List.of(Algorithm.LOCSME_SG, Algorithm.RECONSTRUCT)) {
      assertThat(meanLoss(Scenario.paper(Mismatch.COHERENT, 30, 10), algorithm, 500))
          .isLessThan(0.5);
      assertThat(meanLoss(Scenario.paper(Mismatch.COHERENT, 30, 30), algorithm, 500))
          .isLessThan(0.5);
      assertThat(meanLoss(Scenario.paper(Mismatch.UNCALIBRATED, 30, 10), algorithm, 500))
          .isLessThan(2);
    }
  }

  @Test
  void aScatteredSourceIsNotTakenForPartOfAFarStrongerInterferer() {
    assertThat(meanLoss(Scenario.paper(Mismatch.COHERENT, -5, 80), Algorithm.LOCSME_SG, 500))
        .isLessThan(0.3);
  }

  @Test
  void aSourceOnTheEdgeOfItsSectorIsKept() {
    for (int sensors : new int[] {8, 64}) {
      Manifold line = Scenes.line(sensors, 5, 15);
      for (double azimuth : new double[] {4.99, 5, 15, 15.01}) {
        Scene scene =
            new Scene(
                sensors,
                List.of(Scenes.source(line, azimuth, 10)),
                List.of(Scenes.source(line, 45, 30)),
                1);
        assertThat(Scenes.lossAfter(new Beamformer(line, Algorithm.LOCSME_SG), scene, 1000))
            .isLessThan(0.3);
      }
    }
  }

  @Test
  void twoSensorsDoNotFollowAnInterferer() {
    Manifold pair = Scenes.line(2, 5, 15);
    Scene scene =
        new Scene(2, List.of(Scenes.source(pair, 10, 0)), List.of(Scenes.source(pair, -60, 30)), 1);
    assertThat(Scenes.lossAfter(new Beamformer(pair, Algorithm.LOCSME_SG), scene, 2000))
        .isLessThan(0.5);
  }

  @Test
  void aBadlyCalibratedSourceWinsOverAStrongerNeighbour() {
    Random random = new Random(1);
    Manifold nominal = Scenes.line(9, -8, 8);
    for (Algorithm algorithm : List.of(Algorithm.LOCSME_SG, Algorithm.RECONSTRUCT)) {
      double sum = 0;
      for (int trial = 0; trial < 20; trial++) {
        double[] gains =
            IntStream.range(0, 18)
                .mapToDouble(i -> 1 - i % 2 + 0.3 * random.nextGaussian())
                .toArray();
        Manifold real = new Manifold(Geometry.line(9, 0.5), nominal.sector(), gains);
        Scene scene =
            new Scene(
                9, List.of(Scenes.source(real, 0, 5)), List.of(Scenes.source(real, 16, 15)), trial);
        sum += Scenes.lossAfter(new Beamformer(nominal, algorithm), scene, 2000);
      }
      assertThat(sum / 20).isLessThan(3);
    }
  }

  static Stream<Scenario> hardScenes() {
    Sector ahead = Sector.azimuth(-5, 5);
    return Stream.of(
        new Scenario(Scenes.LINE, Mismatch.LOOK, 0, 40, List.of(21.0, -2.0)),
        new Scenario(
            new Manifold(Geometry.circle(5, 0.29), Sector.azimuth(20, 40)),
            Mismatch.LOOK,
            0,
            30,
            List.of(52.0)),
        new Scenario(Scenes.LINE, Mismatch.UNCALIBRATED, 0, 60, List.of(50.0, -30.0)),
        new Scenario(Scenes.line(3, -5, 5), Mismatch.LOOK, 0, 30, List.of(45.0)),
        new Scenario(Scenes.line(64, -5, 5), Mismatch.LOOK, -5, 30, List.of(20.0, -12.0, 40.0)),
        new Scenario(
            Scenes.line(32, 5, 15),
            Mismatch.UNCALIBRATED,
            0,
            30,
            IntStream.of(-70, -55, -42, -30, -20, -9, 24, 33, 45, 60)
                .mapToObj(at -> 1.0 * at)
                .toList()),
        new Scenario(
            new Manifold(Geometry.circle(8, 0.6), Sector.azimuth(0, 180)),
            Mismatch.UNCALIBRATED,
            10,
            30,
            List.of(-60.0, -120.0)),
        new Scenario(Scenes.line(256, -2, 6), Mismatch.COHERENT, -15, 20, List.of(20.0, -12.0)),
        new Scenario(
            new Manifold(Geometry.circle(5, 0.4), Sector.azimuth(172, -178)),
            Mismatch.LOOK,
            5,
            40,
            List.of(60.0)),
        new Scenario(
            new Manifold(Geometry.grid(5, 5, 0.5), ahead.withElevation(15, 25)),
            Mismatch.LOOK,
            0,
            30,
            List.of(40.0, -35.0)),
        new Scenario(
            new Manifold(Geometry.line(16, 0.5), ahead.withRange(10)),
            Mismatch.LOOK,
            0,
            30,
            List.of(30.0)));
  }

  @ParameterizedTest
  @MethodSource("hardScenes")
  void copesWithNearStrongInterferersAndAnyGeometry(Scenario scenario) {
    assertThat(meanLoss(scenario, Algorithm.LOCSME_SG, 2000)).isLessThan(1);
    assertThat(meanLoss(scenario, Algorithm.RECONSTRUCT, 2000)).isLessThan(1);
  }

  /** A baseline that got better or worse than this is no longer the textbook recursion. */
  @ParameterizedTest
  @CsvSource({
    "locsme, -20, 2, 6",
    "locsme-sg-paper, -20, 0.5, 3.5",
    "smi, 30, 1, 5",
    "sg, 30, 1, 5",
    "worst-case, 30, 1, 5",
    "das, -20, 0, 3",
    "das, 30, 19, 25"
  })
  void theBaselinesLoseWhatTheyAreKnownTo(String name, double inrDb, double least, double most) {
    assertThat(meanLoss(Scenario.paper(Mismatch.COHERENT, 0, inrDb), Algorithm.named(name), 500))
        .isBetween(least, most);
  }

  @Test
  void hasUnitGainAndASteadyPhaseTowardTheSource() {
    Beamformer beamformer = new Beamformer(Scenes.LINE, Algorithm.LOCSME_SG);
    Scene scene = Scenes.of(13, 10, 1, 50);
    beamformer.process(scene.next(500));
    for (int step = 0; step < 50; step++) {
      beamformer.process(scene.next(500));
      Complex gain = dot(beamformer.weights(), Scenes.source(Scenes.LINE, 13, 0));
      assertThat(gain.re()).isCloseTo(1, within(0.02));
      assertThat(gain.im()).isCloseTo(0, within(0.03));
    }
  }

  @Test
  void usesAKnownCalibration() {
    double[] gains = new double[24];
    Random random = new Random(1);
    Arrays.setAll(gains, i -> random.nextGaussian());
    Manifold calibrated = new Manifold(Geometry.line(12, 0.5), Sector.azimuth(5, 15), gains);
    Scenario scenario = new Scenario(calibrated, Mismatch.LOOK, 0, 30, List.of(50.0));
    assertThat(meanLoss(scenario, Algorithm.LOCSME_SG, 1000)).isLessThan(0.5);
  }
}
