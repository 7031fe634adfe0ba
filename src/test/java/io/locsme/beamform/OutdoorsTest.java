package io.locsme.beamform;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.locsme.array.Geometry;
import io.locsme.array.Manifold;
import io.locsme.array.Sector;
import io.locsme.linalg.Complex;
import io.locsme.linalg.ComplexVectors;
import io.locsme.simulate.Modulation;
import io.locsme.simulate.RandomTrials;
import io.locsme.simulate.Scene;
import io.locsme.simulate.Transmissions;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The default's beam where sources are no plane waves, come in bursts, or lie under the noise. */
class OutdoorsTest {
  private static float[] beam(Outdoors scene) {
    return new Beamformer(Outdoors.CIRCLE, Algorithm.LOCSME_SG).process(scene.samples());
  }

  @Test
  void randomArraysLoseLittleAndClaimNoMore() {
    RandomTrials trials = RandomTrials.outdoors(Algorithm.LOCSME_SG, 100);
    assertThat(trials.meanLoss()).isLessThan(1.2);
    assertThat(trials.medianLoss()).isLessThan(0.2);
    assertThat(trials.failed()).isLessThanOrEqualTo(0.03);
    assertThat(trials.overclaimed()).isLessThanOrEqualTo(0.04);
  }

  @Test
  void whatTheSourcesSendKeepsANullThatGeometryLoses() {
    Outdoors scene = Outdoors.withEchoes(1);
    double optimum = scene.sources().optimumDb();
    Beamformer beamformer = new Beamformer(Outdoors.CIRCLE, Algorithm.LOCSME_SG);
    double achieved =
        scene.sources().sinrDb(beamformer.process(scene.samples()), 4096, 16_384, 1024);
    assertThat(achieved).isGreaterThan(optimum - 1);
    assertThat(beamformer.estimate().sinrDb()).isCloseTo(achieved, within(1.5));

    List<double[]> signatures = scene.sources().signatures();
    Scene gaussian = new Scene(5, signatures.subList(0, 1), signatures.subList(1, 3), 1);
    assertThat(
            Scenes.lossAfter(
                new Beamformer(Outdoors.CIRCLE, Algorithm.LOCSME_SG), gaussian, 16_384))
        .isGreaterThan(4);
  }

  /** Six are more than the covariance has room for. */
  @ParameterizedTest
  @ValueSource(ints = {3, 6})
  void anInterfererThatHasBeenHeardBeforeCostsOnlyItsOwnNull(int directions) {
    Outdoors scene = Outdoors.withBursts(6, directions, t -> true, 1);
    float[] beam = beam(scene);
    DoubleSummaryStatistics losses =
        IntStream.range(2 + 2 * directions, 30)
            .mapToDouble(
                turn ->
                    scene.optimumDb(1 + turn % directions)
                        - scene.sources().sinrDb(beam, 1300 * turn, 1300 * turn + 500, 500))
            .summaryStatistics();
    assertThat(losses.getAverage()).isLessThan(0.6);
    assertThat(losses.getMax()).isLessThan(2);
  }

  @Test
  void strongPacketsBetweenAndDuringBurstsKeepTheirSinrAndPhase() {
    List<Double> losses = new ArrayList<>();
    List<Double> turns = new ArrayList<>();
    for (int seed = 1; seed <= 6; seed++) {
      Outdoors scene = Outdoors.withBursts(20, 4, t -> t % 2900 < 600, seed);
      float[] beam = beam(scene);
      double worst = IntStream.range(1, 5).mapToDouble(scene::optimumDb).min().orElseThrow();
      for (int from = 2900; from + 600 < 39_000; from += 2900) {
        losses.add(worst - scene.sources().sinrDb(beam, from, from + 600, 600));
        Complex turn = gain(scene, beam, from).times(gain(scene, beam, from + 500).conjugate());
        turns.add(Math.abs(Math.toDegrees(turn.angle())));
      }
    }
    assertThat(losses).filteredOn(loss -> loss > 2).hasSizeLessThan(losses.size() / 5);
    assertThat(turns).filteredOn(degrees -> degrees > 5).hasSizeLessThan(turns.size() / 5);
  }

  /** Over 100 snapshots, but for a real factor. */
  private static Complex gain(Outdoors scene, float[] beam, int from) {
    return ComplexVectors.dot(
        Arrays.copyOfRange(scene.sources().waveforms().get(0), 2 * from, 2 * from + 200),
        IntStream.range(2 * from, 2 * from + 200).mapToDouble(i -> beam[i]).toArray());
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 0.15})
  void aSourceUnderTheNoiseLosesNothingToDelayAndSum(double gainErrors) {
    double loss = 0;
    for (int seed = 0; seed < 6; seed++) {
      SplittableRandom random = new SplittableRandom(seed);
      Manifold grid =
          new Manifold(Geometry.grid(4, 6, 0.5), Sector.azimuth(60 * seed - 5, 60 * seed + 5));
      Transmissions satellite =
          new Transmissions(
              List.of(Scenes.source(grid, 60 * seed, -22)),
              List.of(Modulation.QPSK.waveform(random, 16_384, 0.7)));
      double[] gains =
          random.doubles(24).map(u -> 1 + gainErrors * random.nextGaussian()).toArray();
      float[] samples = satellite.samples(seed);
      for (int i = 0; i < samples.length; i++) {
        samples[i] *= (float) gains[i / 2 % 24];
      }
      Beamformer beamformer = new Beamformer(grid, Algorithm.LOCSME_SG);
      loss +=
          satellite.sinrDb(new Beamformer(grid, Algorithm.DAS).process(samples), 0, 16_384, 16_384)
              - satellite.sinrDb(beamformer.process(samples), 0, 16_384, 16_384);
      assertThat(beamformer.estimate().warnings())
          .singleElement()
          .satisfies(
              warning ->
                  assertThat(warning.message()).startsWith("Nothing stands above the noise"));
    }
    assertThat(loss / 6).isLessThan(0.05 + 2 * gainErrors);
  }
}
