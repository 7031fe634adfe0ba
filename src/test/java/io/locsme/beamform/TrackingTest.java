package io.locsme.beamform;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.locsme.simulate.Scene;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class TrackingTest {
  private static final int SETTLED = 150_000;

  private static Beamformer settledOn(Algorithm algorithm, Scene scene) {
    Beamformer beamformer = new Beamformer(Scenes.LINE, algorithm);
    assertThat(Scenes.lossAfter(beamformer, scene, SETTLED)).isLessThan(0.3);
    return beamformer;
  }

  @ParameterizedTest
  @EnumSource(names = {"LOCSME_SG", "RECONSTRUCT"})
  void nullsInterferersThatSwitchOnOrJumpLate(Algorithm algorithm) {
    Beamformer beamformer = settledOn(algorithm, Scenes.of(12, 5, 1));
    assertThat(Scenes.lossAfter(beamformer, Scenes.of(12, 5, 2, 50, -20), 500)).isLessThan(1.5);
    beamformer.process(Scenes.of(12, 5, 3, 50, -20).next(20_000));
    assertThat(Scenes.lossAfter(beamformer, Scenes.of(12, 5, 4, 35, -45), 500)).isLessThan(1.5);
  }

  /** The mean loss while the scene moves, step by step, from 0 to 1. */
  private static double lossWhileMoving(
      Algorithm algorithm, int snapshots, BiFunction<Double, Integer, Scene> sceneAt) {
    Beamformer beamformer = settledOn(algorithm, sceneAt.apply(0.0, -1));
    int steps = snapshots / 50;
    return IntStream.range(0, steps)
        .mapToDouble(i -> Scenes.lossAfter(beamformer, sceneAt.apply((double) i / steps, i), 50))
        .average()
        .orElseThrow();
  }

  @ParameterizedTest
  @EnumSource(names = {"LOCSME_SG", "RECONSTRUCT"})
  void followsAMovingInterferer(Algorithm algorithm) {
    assertThat(
            lossWhileMoving(
                algorithm, 20_000, (share, seed) -> Scenes.of(10, 5, seed, 30 + 20 * share)))
        .isLessThan(3.5);
  }

  @ParameterizedTest
  @CsvSource({"LOCSME_SG, -5", "LOCSME_SG, 20", "RECONSTRUCT, -5", "RECONSTRUCT, 20"})
  void followsASourceAcrossItsSector(Algorithm algorithm, double snrDb) {
    assertThat(
            lossWhileMoving(
                algorithm, 40_000, (share, seed) -> Scenes.of(5.5 + 9 * share, snrDb, seed, 50)))
        .isLessThan(1);
  }

  @ParameterizedTest
  @EnumSource(names = {"LOCSME_SG", "RECONSTRUCT"})
  void findsASourceAgainAfterItsSilence(Algorithm algorithm) {
    Beamformer beamformer = settledOn(algorithm, Scenes.of(7, 10, 1, 50));
    beamformer.process(Scenes.of(7, -200, 2, 50).next(6000));
    assertThat(beamformer.estimate().sinrDb()).isNull();
    assertThat(Scenes.codes(beamformer)).containsExactly("no_source");
    beamformer.process(Scenes.of(7, -200, 3, 50).next(50_000));
    assertThat(Scenes.lossAfter(beamformer, Scenes.of(13, 10, 4, 50), 1000)).isLessThan(1);
    assertThat(beamformer.estimate().sinrDb()).isCloseTo(20.7, within(2.0));
  }
}
