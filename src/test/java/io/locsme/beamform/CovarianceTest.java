package io.locsme.beamform;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.locsme.array.Manifold;
import io.locsme.array.Tuning;
import io.locsme.beamform.covariance.Adaptation;
import io.locsme.beamform.covariance.IntervalStatistics;
import io.locsme.beamform.sources.Sectors;
import io.locsme.beamform.stages.NarrowbandBeamformer;
import io.locsme.beamform.weights.DelayAndSum;
import io.locsme.simulate.Scene;
import java.util.ArrayList;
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
    assertThat(beamformer.covariance().times(w))
        .containsExactly(expected(noise(7, 32), w, true), within(1e-10));
  }

  @Test
  void aLargeArraysHopHoldsTheProductsWithItsProbes() {
    Manifold line = Scenes.line(37, 0, 10);
    NarrowbandBeamformer bank =
        new NarrowbandBeamformer(
            Sectors.of(line), DelayAndSum::new, Adaptation.narrowband(Tuning.DEFAULT), 0);
    List<IntervalStatistics> hops = new ArrayList<>();
    bank.listen(hops::add);
    bank.process(noise(37, 16), 0, 16, new float[1][32]);
    assertThat(hops.get(0).probes().length).isLessThan(37);
    for (double[] probe : hops.get(0).probes()) {
      assertThat(hops.get(0).times(probe))
          .containsExactly(expected(noise(37, 16), probe, false), within(1e-10));
    }
  }
}
