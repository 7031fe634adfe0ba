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
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Beamformers that were saved in mid-hop, after 20,005 snapshots of the scene below. */
class MigrationTest {
  @ParameterizedTest
  @CsvSource({"v1, 12", "v1, 24", "v2, 12", "v2, 24"})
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
