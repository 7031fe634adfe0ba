package io.locsme.beamform;

import static io.locsme.linalg.ComplexVectors.dot;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.locsme.array.Manifold;
import io.locsme.simulate.Mismatch;
import io.locsme.simulate.Scenario;
import io.locsme.simulate.Scene;
import java.io.ByteArrayInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Beamformers that were saved in mid-hop, after 20,005 snapshots of the scene below. */
class MigrationTest {
  static final int FAULTY_SAVED = 9005;

  /** Q is 5 % too strong, sensor 7 copies 2, sensor 3 steps, and the source stops. */
  static float[] faulty() {
    float[] x =
        new Field(Scenes.LINE, 1)
            .source(t -> 10, t -> t < 3000 ? 10 : -100)
            .interferer(t -> 50, t -> 40)
            .samples();
    for (int i = 0; i < x.length; i++) {
      int sensor = i % 24 / 2;
      x[i] =
          sensor == 7
              ? x[i - 10]
              : x[i] * (i % 2 == 1 ? 1.05f : 1) * (sensor == 3 && i > 24 * 1500 ? 2 : 1);
    }
    return x;
  }

  @Test
  void whatWasFoundOfTheReceiversIsKept() throws IOException {
    byte[] saved = Files.readAllBytes(Path.of("src/test/resources/frozen/v3/faulty.beamformer"));
    Beamformer beamformer = new Beamformer(Scenes.LINE, Algorithm.LOCSME_SG);
    beamformer.restore(new DataInputStream(new ByteArrayInputStream(saved)));
    for (int first = FAULTY_SAVED; first < 20_000; first += 5000) {
      assertThat(Scenes.codes(beamformer)).contains("copied_channel", "iq_imbalance", "gain_step");
      beamformer.process(faulty(), first, 5000, new float[10_000]);
    }
  }

  @ParameterizedTest
  @CsvSource({"v1, 12", "v1, 24", "v2, 12", "v2, 24", "v3, 12", "v3, 24"})
  void aSettledBeamGoesOnWithItsInterferersNulled(String version, int sensors) throws IOException {
    Manifold manifold = Scenes.line(sensors, 5, 15);
    Scene scene =
        new Scenario(manifold, Mismatch.UNCALIBRATED, 10, 40, List.of(50.0, -30.0)).draw(1);
    byte[] saved =
        Files.readAllBytes(
            Path.of("src/test/resources/frozen", version, "line" + sensors + ".beamformer"));
    DataInputStream in = new DataInputStream(new ByteArrayInputStream(saved));
    Beamformer beamformer = new Beamformer(manifold, Algorithm.LOCSME_SG);
    beamformer.restore(in);
    assertThat(in.available()).isZero();
    assertThat(beamformer.estimate().sinrDb()).isCloseTo(scene.optimumDb(), within(1.0));
    double[] stored = beamformer.weights();
    double storedLoss = Scenes.lossAfter(beamformer, scene, 0);
    assertThat(storedLoss).isLessThan(1);
    for (int chunk = 0; chunk < 1000; chunk++) {
      assertThat(Scenes.lossAfter(beamformer, scene, 16)).isLessThan(storedLoss + 0.2);
      assertThat(dot(stored, beamformer.weights()).angle())
          .as("the beam's phase")
          .isCloseTo(0, within(0.1));
    }
  }
}
