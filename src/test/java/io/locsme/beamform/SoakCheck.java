package io.locsme.beamform;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.locsme.array.Manifold;
import io.locsme.simulate.Mismatch;
import io.locsme.simulate.Scenario;
import io.locsme.simulate.Scene;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Too long for every build: {@code ./mvnw test -Dtest=SoakCheck}. */
class SoakCheck {
  @ParameterizedTest
  @CsvSource({"LOCSME_SG, 12", "RECONSTRUCT, 12", "LOCSME_SG, 24"})
  void doesNotDriftOverAHundredMillionSnapshots(Algorithm algorithm, int sensors) {
    Manifold manifold = Scenes.line(sensors, 5, 15);
    Scene scene =
        new Scenario(manifold, Mismatch.UNCALIBRATED, 10, 30, List.of(50.0, 90.0)).draw(1);
    Beamformer beamformer = new Beamformer(manifold, algorithm);
    double[] losses =
        IntStream.range(0, 1000)
            .mapToDouble(i -> Scenes.lossAfter(beamformer, scene, 100_000))
            .toArray();
    double early = Arrays.stream(losses, 10, 110).average().orElseThrow();
    double late = Arrays.stream(losses, 900, 1000).average().orElseThrow();
    double worst = Arrays.stream(losses).max().orElseThrow();
    System.out.printf(
        "%s, %d sensors: loss %.3f dB early, %.3f dB late, %.3f dB at worst%n",
        algorithm, sensors, early, late, worst);
    assertThat(late).isCloseTo(early, within(0.05));
    assertThat(worst).isLessThan(1);
  }
}
