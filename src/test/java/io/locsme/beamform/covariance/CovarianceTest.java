package io.locsme.beamform.covariance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.locsme.array.Tuning;
import io.locsme.beamform.Algorithm;
import io.locsme.beamform.Beamformer;
import io.locsme.beamform.Scenes;
import io.locsme.linalg.Scratch;
import io.locsme.simulate.Scene;
import java.util.List;
import java.util.Random;
import org.ejml.data.ZMatrixRMaj;
import org.ejml.dense.row.CommonOps_ZDRM;
import org.junit.jupiter.api.Test;

/** What is tracked, against plain EJML. */
class CovarianceTest {
  private static float[] noise(int sensors, int snapshots) {
    return new Scene(sensors, List.of(), List.of(), 1).next(snapshots);
  }

  /** The mean of xxᴴw, about the mean or about 0. */
  private static double[] expected(float[] samples, double[] w, boolean centred) {
    int sensors = w.length / 2;
    int count = samples.length / w.length;
    ZMatrixRMaj data = new ZMatrixRMaj(sensors, count);
    for (int i = 0; i < samples.length; i += 2) {
      data.set(i / 2 % sensors, i / w.length, samples[i], samples[i + 1]);
    }
    ZMatrixRMaj covariance = new ZMatrixRMaj(sensors, sensors);
    CommonOps_ZDRM.multTransB(1.0 / count, 0, data, data, covariance);
    ZMatrixRMaj ones = new ZMatrixRMaj(count, 1);
    CommonOps_ZDRM.fill(ones, centred ? 1.0 / count : 0, 0);
    ZMatrixRMaj mean = new ZMatrixRMaj(sensors, 1);
    CommonOps_ZDRM.mult(data, ones, mean);
    CommonOps_ZDRM.multAddTransB(-1, 0, mean, mean, covariance);
    ZMatrixRMaj product = new ZMatrixRMaj(sensors, 1);
    CommonOps_ZDRM.mult(covariance, new ZMatrixRMaj(sensors, 1, true, w), product);
    return product.data;
  }

  @Test
  void theTrackedCovarianceIsTheSampleCovariance() {
    Beamformer beamformer = new Beamformer(Scenes.line(7, 0, 10), Algorithm.DAS);
    beamformer.process(noise(7, 32));
    double[] w = new Random(1).doubles(14, -1, 1).toArray();
    assertThat(Scenes.covariance(beamformer).times(w, Scratch.NONE))
        .containsExactly(expected(noise(7, 32), w, true), within(1e-10));
  }

  @Test
  void aLargeArrayTracksOnlySomeEigenvectorsAndHasTheProductsWithThose() {
    CovarianceTracker tracker =
        new CovarianceTracker(
            Scenes.line(37, 0, 10).subspace().basis(), Adaptation.narrowband(Tuning.DEFAULT), 0);
    IntervalStatistics interval = TrackerTest.feed(tracker, noise(37, 16));
    assertThat(interval.basis.length).isLessThan(37);
    for (double[] column : interval.basis) {
      assertThat(interval.correlation(column))
          .containsExactly(expected(noise(37, 16), column, false), within(1e-10));
    }
  }
}
