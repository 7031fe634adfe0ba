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
  private static final int ROLLING_SAVED = 13_157;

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

  /** It was saved within an exposure, with its nulls led. */
  @Test
  void aRollingPlatformIsStillFollowed() throws IOException {
    Manifold line = Scenes.line(24, 5, 15);
    Field field = MovementTest.rolling(line, 1);
    byte[] saved =
        Files.readAllBytes(Path.of("src/test/resources/frozen/beamformer-v4/rolling.beamformer"));
    DataInputStream in = new DataInputStream(new ByteArrayInputStream(saved));
    Beamformer beamformer = new Beamformer(line, Algorithm.LOCSME_SG);
    beamformer.restore(in);
    assertThat(in.available()).isZero();
    assertThat(beamformer.estimate().sinrDb()).isCloseTo(23.8, within(1.5));
    float[] beam = new Beamformer(line, Algorithm.LOCSME_SG).process(field.samples());
    float[] rest = new float[2 * (Field.LENGTH - ROLLING_SAVED)];
    beamformer.process(field.samples(), ROLLING_SAVED, rest.length / 2, rest);
    System.arraycopy(rest, 0, beam, 2 * ROLLING_SAVED, rest.length);
    assertThat(field.sinrDb(beam, 1000)).isGreaterThan(22.8);
  }

  @ParameterizedTest
  @CsvSource({
    "v1, 12",
    "v1, 24",
    "v2, 12",
    "v2, 24",
    "v3, 12",
    "v3, 24",
    "beamformer-v4, 12",
    "beamformer-v4, 24"
  })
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
