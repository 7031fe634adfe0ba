package io.locsme.beamform;

import static io.locsme.linalg.ComplexVectors.scaled;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.locsme.linalg.Complex;
import io.locsme.simulate.Scene;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

class NumericalSafetyTest {
  private static final List<Algorithm> ROBUST = List.of(Algorithm.LOCSME_SG, Algorithm.RECONSTRUCT);

  private static float[] noiselessWave(double azimuth, int snapshots) {
    double[] wave = Scenes.source(Scenes.LINE, azimuth, 0);
    float[] samples = new float[24 * snapshots];
    for (int t = 0; t < snapshots; t++) {
      double[] x = scaled(wave, Complex.phasor(0.37 * t));
      for (int i = 0; i < 24; i++) {
        samples[24 * t + i] = (float) x[i];
      }
    }
    return samples;
  }

  static Stream<float[]> awkwardInputs() {
    float[] scene = Scenes.of(12, 10, 1, 50).next(3000);
    float[] constant = new float[24 * 500];
    Arrays.fill(constant, 1);
    float[] huge = constant.clone();
    Arrays.fill(huge, Float.MAX_VALUE);
    return Stream.of(
        new float[24 * 3000],
        constant,
        huge,
        noiselessWave(12, 3000),
        noiselessWave(60, 3000),
        Arrays.copyOf(scene, 24 * 5),
        Scenes.withChannel(scene, 0, i -> 0),
        Scenes.withChannel(scene, 5, i -> scene[i - 2]),
        Scenes.withChannel(scene, 2, i -> i % 1000 < 24 ? Double.NaN : scene[i]),
        Scenes.times(Arrays.copyOf(scene, 24 * 100), 1000),
        Scenes.times(scene, 1e-30f),
        Scenes.times(scene, 1e30f));
  }

  @ParameterizedTest(name = "input {index}")
  @MethodSource("awkwardInputs")
  void staysFiniteAndRecovers(float[] awkward) {
    for (Algorithm algorithm : Algorithm.values()) {
      for (int before : new int[] {0, 5000}) {
        Scene scene = Scenes.of(8, 10, 2, -35);
        Beamformer beamformer = new Beamformer(Scenes.LINE, algorithm);
        beamformer.process(scene.next(before));
        assertThat(Scenes.allFinite(beamformer.process(awkward))).isTrue();
        beamformer.estimate();
        double loss = Scenes.lossAfter(beamformer, scene, ROBUST.contains(algorithm) ? 8000 : 500);
        assertThat(loss)
            .as("%s after %d", algorithm, before)
            .isLessThan(ROBUST.contains(algorithm) ? 1 : 80);
      }
    }
  }

  @Test
  void passesANoiselessWaveUnchanged() {
    float[] beam =
        new Beamformer(Scenes.LINE, Algorithm.LOCSME_SG).process(noiselessWave(13, 1000));
    assertThat(Math.hypot(beam[1998], beam[1999])).isCloseTo(1, within(1e-3));
  }

  @Test
  void worksAroundADeadOrDuplicatedChannel() {
    Scene scene = Scenes.of(12, 10, 1, 50, -30);
    float[] clean = scene.next(2000);
    for (int copied = 0; copied <= 1; copied++) {
      int share = copied;
      Beamformer beamformer = new Beamformer(Scenes.LINE, Algorithm.LOCSME_SG);
      beamformer.process(Scenes.withChannel(clean, 5, i -> share * clean[i - 2]));
      double[] effective = beamformer.weights(); // on the true sensors
      for (int part = 0; part < 2; part++) {
        effective[8 + part] += share * effective[10 + part];
        effective[10 + part] = 0;
      }
      assertThat(scene.sinrDb(effective)).isGreaterThan(scene.optimumDb() - 3);
    }
  }

  @ParameterizedTest
  @EnumSource(Algorithm.class)
  void scalesWithItsInput(Algorithm algorithm) {
    float[] samples = Scenes.of(12, 10, 1, 50).next(600);
    float[] beam = new Beamformer(Scenes.LINE, algorithm).process(samples);
    for (float factor : new float[] {0x1p-30f, 0x1p30f}) { // about 1e-9 and 1e9, without rounding
      float[] scaledBeam =
          new Beamformer(Scenes.LINE, algorithm).process(Scenes.times(samples, factor));
      assertThat(Scenes.times(scaledBeam, 1 / factor)).containsExactly(beam, within(1e-3f));
    }
  }

  @ParameterizedTest
  @EnumSource(Algorithm.class)
  void treatsASnapshotThatIsNotFiniteAsSilence(Algorithm algorithm) {
    float[] broken = Scenes.of(12, 10, 1, 50).next(600);
    float[] silenced = broken.clone();
    broken[24 * 100 + 7] = Float.NaN;
    broken[24 * 101] = Float.NEGATIVE_INFINITY;
    Arrays.fill(silenced, 24 * 100, 24 * 102, 0);
    Beamformer beamformer = new Beamformer(Scenes.LINE, algorithm);
    assertThat(beamformer.process(broken))
        .containsExactly(new Beamformer(Scenes.LINE, algorithm).process(silenced), within(0f));
    assertThat(beamformer.invalidSnapshots()).isEqualTo(2);
  }
}
