package io.locsme.beamform;

import static io.locsme.linalg.ComplexVectors.energy;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.locsme.beamform.track.FilterRun;
import io.locsme.beamform.track.Kernels;
import io.locsme.linalg.Complex;
import io.locsme.linalg.ComplexVectors;
import io.locsme.linalg.HermitianEigen;
import io.locsme.linalg.Phasors;
import io.locsme.simulate.Scene;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.ejml.data.ZMatrixRMaj;
import org.ejml.dense.row.CommonOps_ZDRM;
import org.junit.jupiter.api.Test;

/** The hand-written loops against plain EJML. */
class KernelsTest {
  private static final int SENSORS = 7;
  private static final int SNAPSHOTS = 37;

  private final Random random = new Random(1);
  private final float[] samples = new Scene(SENSORS, List.of(), List.of(), 1).next(SNAPSHOTS);

  /** Sensors × snapshots. */
  private ZMatrixRMaj data() {
    return columns(
        IntStream.range(0, SNAPSHOTS)
            .mapToObj(
                t ->
                    IntStream.range(0, 2 * SENSORS)
                        .mapToDouble(i -> samples[2 * SENSORS * t + i])
                        .toArray())
            .toArray(double[][]::new));
  }

  private static ZMatrixRMaj columns(double[]... columns) {
    ZMatrixRMaj rows =
        new ZMatrixRMaj(
            columns.length,
            columns[0].length / 2,
            true,
            Arrays.stream(columns).flatMapToDouble(Arrays::stream).toArray());
    return CommonOps_ZDRM.transpose(rows, null);
  }

  private double[][] randomColumns(int count) {
    return Stream.generate(() -> random.doubles(2 * SENSORS, -1, 1).toArray())
        .limit(count)
        .toArray(double[][]::new);
  }

  @Test
  void manyFiltersAtOnceGiveTheSameBits() {
    double[][] filters = randomColumns(3);
    FilterRun run = FilterRun.of(filters, samples, 2 * SENSORS, SNAPSHOTS - 1);
    for (int f = 0; f < filters.length; f++) {
      double[] expected = new double[2 * SNAPSHOTS - 6];
      Kernels.beams(
          filters[f], filters[f], samples, 6 * SENSORS, SNAPSHOTS - 3, expected, expected, 0);
      double[] found = new double[expected.length];
      run.copy(f, 2, SNAPSHOTS - 3, found, 0);
      assertThat(found).isEqualTo(expected);
    }
  }

  @Test
  void beamIsWHermitianX() {
    double[][] filters = randomColumns(2);
    double[][] outputs = new double[2][2 * SNAPSHOTS];
    Kernels.beams(filters[0], filters[1], samples, 0, SNAPSHOTS, outputs[0], outputs[1], 0);
    for (int k = 0; k < 2; k++) {
      ZMatrixRMaj expected = new ZMatrixRMaj(1, SNAPSHOTS);
      CommonOps_ZDRM.multTransA(columns(filters[k]), data(), expected);
      assertThat(outputs[k]).containsExactly(expected.data, within(1e-10));
    }
  }

  @Test
  void phasorsAreExact() {
    random
        .doubles(1000, -500, 500)
        .forEach(
            turns -> {
              Complex expected = Complex.phasor(2 * Math.PI * (turns - Math.rint(turns)));
              assertThat(Phasors.ofTurns(turns).minus(expected).power()).isLessThan(1e-29);
            });
  }

  @Test
  void theTrackedCovarianceIsTheSampleCovariance() {
    Beamformer beamformer = new Beamformer(Scenes.line(SENSORS, 0, 10), Algorithm.DAS);
    beamformer.process(samples, 0, 32, new float[64]);
    ZMatrixRMaj studied = CommonOps_ZDRM.extract(data(), 0, SENSORS, 0, 32);
    ZMatrixRMaj covariance = new ZMatrixRMaj(SENSORS, SENSORS);
    CommonOps_ZDRM.multTransB(1.0 / 32, 0, studied, studied, covariance);
    ZMatrixRMaj ones = new ZMatrixRMaj(32, 1);
    CommonOps_ZDRM.fill(ones, 1.0 / 32, 0);
    ZMatrixRMaj mean = new ZMatrixRMaj(SENSORS, 1);
    CommonOps_ZDRM.mult(studied, ones, mean);
    CommonOps_ZDRM.multAddTransB(-1, 0, mean, mean, covariance);
    double[] w = randomColumns(1)[0];
    ZMatrixRMaj expected = new ZMatrixRMaj(SENSORS, 1);
    CommonOps_ZDRM.mult(covariance, columns(w), expected);
    assertThat(beamformer.covariance().times(w)).containsExactly(expected.data, within(1e-10));
  }

  @Test
  void correlateIsXXHermitianV() {
    double[][] probes = randomColumns(5);
    double[][] products = new double[5][2 * SENSORS];
    double[] x = new double[2 * SENSORS];
    for (int t = 0; t < SNAPSHOTS; t++) {
      Kernels.load(samples, t * x.length, x);
      Kernels.correlate(probes, products, x);
    }
    ZMatrixRMaj outputs = new ZMatrixRMaj(SNAPSHOTS, 5);
    ZMatrixRMaj expected = new ZMatrixRMaj(SENSORS, 5);
    CommonOps_ZDRM.multTransA(data(), columns(probes), outputs);
    CommonOps_ZDRM.mult(data(), outputs, expected);
    assertThat(columns(products).data).containsExactly(expected.data, within(1e-10));
  }

  @Test
  void theEigenvectorsDiagonalise() {
    for (int rank : new int[] {0, 1, 3, 20}) {
      double[][] matrix = new double[SENSORS][2 * SENSORS];
      Arrays.stream(randomColumns(rank))
          .forEach(x -> ComplexVectors.addOuter(matrix, random.nextGaussian(), x));
      HermitianEigen eigen = HermitianEigen.of(matrix);
      ZMatrixRMaj image = new ZMatrixRMaj(SENSORS, SENSORS);
      ZMatrixRMaj diagonal = new ZMatrixRMaj(SENSORS, SENSORS);
      CommonOps_ZDRM.mult(columns(matrix), columns(eigen.vectors()), image);
      CommonOps_ZDRM.multTransA(columns(eigen.vectors()), image, diagonal);
      double[] expected =
          Arrays.stream(eigen.values()).flatMap(value -> DoubleStream.of(value, 0)).toArray();
      assertThat(diagonal.data).containsExactly(CommonOps_ZDRM.diag(expected).data, within(1e-10));
      assertThat(energy(eigen.vectors()[SENSORS - 1])).isCloseTo(1, within(1e-12));
    }
  }
}
