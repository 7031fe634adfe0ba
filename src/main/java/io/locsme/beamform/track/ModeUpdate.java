package io.locsme.beamform.track;

import static io.locsme.linalg.ComplexVectors.combine;
import static io.locsme.linalg.ComplexVectors.dot;
import static io.locsme.linalg.ComplexVectors.energy;
import static io.locsme.linalg.ComplexVectors.scaled;

import io.locsme.linalg.Bases;
import io.locsme.linalg.Complex;
import io.locsme.linalg.ComplexVectors;
import io.locsme.linalg.HermitianEigen;

/**
 * One stochastic-gradient (Oja) step of the tracked modes. They always span the sector, and the
 * strongest other directions, so a snapshot costs O(M(p + K)) for K sources.
 */
final class ModeUpdate {
  static final int SPARE_MODES = 3;
  private static final int MOST_SOURCES = 32;
  private static final int ALWAYS_COMPLETE = 16;

  private ModeUpdate() {}

  /**
   * The probes before anything is known: the sector, and single sensors, which hear every source.
   */
  static double[][] first(double[][] sector) {
    return Bases.extend(sector, new double[0][], size(sector, SPARE_MODES));
  }

  private static int size(double[][] sector, int sources) {
    int sensors = sector[0].length / 2;
    return sensors <= ALWAYS_COMPLETE
        ? sensors
        : Math.min(sensors, sector.length + Math.min(sources, MOST_SOURCES) + SPARE_MODES);
  }

  /** The new modes, given B = RV for the old modes V, and the trace of R. */
  static HermitianEigen next(
      double[][] sector, double[][] probes, double[][] products, double trace, int sources) {
    int sensors = sector[0].length / 2;
    HermitianEigen inner = HermitianEigen.of(crossProducts(probes, products));
    if (probes.length == sensors) {
      return inSensorSpace(inner, probes, trace);
    }
    // R ≈ FFᴴ + rest·(I − VVᴴ), where F = B(VᴴB)^(-1/2) is all that the probes' outputs predict.
    double[][] factor = new double[probes.length][];
    double rest = trace;
    for (int k = 0; k < factor.length; k++) {
      double power = Math.max(inner.values()[k], Covariance.FLOOR * trace);
      factor[k] = scaled(combine(products, inner.vectors()[k]), 1 / Math.sqrt(power));
      rest -= energy(factor[k]);
    }
    rest = Math.max(0, rest) / (sensors - probes.length);
    double[][] strongest =
        inSensorSpace(HermitianEigen.of(crossProducts(factor, factor)), factor, trace).vectors();
    double[][] basis = Bases.extend(sector, strongest, size(sector, sources));
    double[][] covariance = new double[basis.length][2 * basis.length];
    for (int k = 0; k < factor.length; k++) {
      ComplexVectors.addOuter(covariance, 1, ComplexVectors.coordinates(basis, factor[k]));
      ComplexVectors.addOuter(covariance, -rest, ComplexVectors.coordinates(basis, probes[k]));
    }
    for (int k = 0; k < basis.length; k++) {
      covariance[k][2 * k] += rest;
    }
    return inSensorSpace(HermitianEigen.of(covariance), basis, trace);
  }

  /** AᴴB, which is known to be Hermitian. */
  private static double[][] crossProducts(double[][] a, double[][] b) {
    double[][] result = new double[a.length][2 * a.length];
    for (int column = 0; column < a.length; column++) {
      for (int row = 0; row <= column; row++) {
        Complex value = dot(a[row], b[column]);
        double im = row == column ? 0 : value.im();
        result[column][2 * row] = value.re();
        result[column][2 * row + 1] = im;
        result[row][2 * column] = value.re();
        result[row][2 * column + 1] = -im;
      }
    }
    return result;
  }

  private static HermitianEigen inSensorSpace(
      HermitianEigen eigen, double[][] basis, double trace) {
    double[][] vectors = new double[basis.length][];
    double[] values = new double[basis.length];
    for (int k = 0; k < basis.length; k++) {
      vectors[k] = combine(basis, eigen.vectors()[k]);
      values[k] = Math.max(eigen.values()[k], Covariance.FLOOR * trace / basis.length);
    }
    return new HermitianEigen(values, vectors);
  }
}
