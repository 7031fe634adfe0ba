package io.locsme.beamform.separation;

import static io.locsme.linalg.ComplexVectors.addScaled;
import static io.locsme.linalg.ComplexVectors.dotPower;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.locsme.array.ArraySpec;
import io.locsme.array.Delays;
import io.locsme.array.Direction;
import io.locsme.array.Tuning;
import io.locsme.beamform.covariance.SubbandCovariances;
import io.locsme.beamform.filterbank.Band;
import io.locsme.linalg.Complex;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** Bins of a line of four microphones, with a source at 0° that comes and goes, and one at 50°. */
class VectorExtractionTest {
  private static final Delays DELAYS =
      ArraySpec.parse(
              "{geometry: {line: {sensors: 4, spacing: 0.05}, unit: meters}, sector: {azimuth: [-5,"
                  + " 5]}}")
          .delays();
  private static final Band BAND = new Band(16_000, 256, 32, 47);

  private final Random random = new Random(1);
  private final SubbandCovariances covariances = new SubbandCovariances(4, BAND, Tuning.DEFAULT);
  private final VectorExtraction extraction =
      new VectorExtraction(DELAYS, BAND, Tuning.DEFAULT, covariances);

  private static double[] wave(int bin, double azimuth) {
    return Delays.steering(DELAYS.advances(new Direction(azimuth, 0)), BAND.frequency(bin));
  }

  private void hear(int frames, double azimuth, boolean learns) {
    for (int frame = 0; frame < frames; frame++) {
      double[][] snapshots = new double[BAND.size()][];
      for (int k = 0; k < snapshots.length; k++) {
        snapshots[k] = random.doubles(8, -0.02, 0.02).toArray();
        addScaled(
            snapshots[k],
            new Complex(random.nextGaussian(), random.nextGaussian())
                .times(frame / 10 % 3 == 0 ? 1 : 0),
            wave(k, azimuth));
        addScaled(
            snapshots[k], new Complex(random.nextGaussian(), random.nextGaussian()), wave(k, 50));
      }
      if (learns) {
        covariances.add(snapshots);
      }
      double[][] beam = new double[1][2 * BAND.size()];
      extraction.apply(snapshots, beam[0], learns);
      if (learns) {
        extraction.learn(snapshots, beam[0], BeamMasks.ofOthers(beam, BAND.size())[0], false);
      }
    }
  }

  private static double gainDb(SubbandWeights filter, double azimuth) {
    return 10 * Math.log10(dotPower(filter.weights(8), wave(8, azimuth)));
  }

  @Test
  void theInterfererIsNulledAndASourceOffTheLookDirectionIsKept() {
    hear(600, 4, true);
    assertThat(gainDb(extraction, 50)).isLessThan(-30);
    assertThat(gainDb(extraction, 4)).isCloseTo(0, within(1.0));
  }

  @Test
  void aFrameThatMayNotBeLearntChangesNothing() {
    hear(50, 0, true);
    VectorExtraction.State before = extraction.state();
    hear(50, 0, false);
    assertThat(extraction.state()).usingRecursiveComparison().isEqualTo(before);
  }

  @Test
  void aBeamThatJoinsLateNullsAtOnce() {
    hear(300, 0, true);
    VectorExtraction late = new VectorExtraction(DELAYS, BAND, Tuning.DEFAULT, covariances);
    double before = gainDb(late, 50);
    late.join();
    assertThat(gainDb(late, 50)).isLessThan(before - 10);
  }
}
