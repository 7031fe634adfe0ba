package io.locsme.beamform.coherence;

import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/** Fits k·p + c to a value at each position p, as a plane wave's arrival times or phases are. */
final class PlaneWave {
  /** A value is predicted well if it has at most this many times the variance of the others. */
  private static final double MOST_VARIANCE = 25;

  /** The weight that keeps k small along an axis which the fitted sensors do not span. */
  private static final double RIDGE = 1e-6;

  private static final int UNKNOWNS = 4;

  private final int[] fitted;

  /** A(FᵀF)⁻¹Aᵀ, where A has the row 1, x, y, z for each sensor, and F for each fitted one. */
  private final DMatrixRMaj hat;

  PlaneWave(double[][] positions, int[] fitted) {
    this.fitted = fitted.clone();
    double size = Arrays.stream(positions).flatMapToDouble(Arrays::stream).max().orElseThrow();
    DMatrixRMaj rows = new DMatrixRMaj(positions.length, UNKNOWNS);
    for (int column = 0; column < UNKNOWNS; column++) {
      int axis = column - 1;
      double centre =
          axis < 0 ? 0 : Arrays.stream(fitted).mapToDouble(m -> positions[m][axis]).sum();
      for (int m = 0; m < positions.length; m++) {
        rows.set(m, column, axis < 0 ? 1 : (positions[m][axis] - centre / fitted.length) / size);
      }
    }
    DMatrixRMaj normal = CommonOps_DDRM.diag(0, RIDGE, RIDGE, RIDGE);
    for (int m : fitted) {
      DMatrixRMaj row = CommonOps_DDRM.extractRow(rows, m, null);
      CommonOps_DDRM.multAddTransA(row, row, normal);
    }
    CommonOps_DDRM.invert(normal);
    hat = CommonOps_DDRM.multTransB(CommonOps_DDRM.mult(rows, normal, null), rows, null);
  }

  /** What the least-squares fit leaves of each sensor's value. */
  double[] residuals(double[] values) {
    double[] left = values.clone();
    for (int m = 0; m < left.length; m++) {
      for (int n : fitted) {
        left[m] -= hat.get(m, n) * values[n];
      }
    }
    return left;
  }

  /** How many numbers the fit has found: 2 on a line, 3 in a plane, and otherwise 4. */
  long unknowns() {
    return Math.round(Arrays.stream(fitted).mapToDouble(m -> hat.get(m, m)).sum());
  }

  /** Whether it predicts a sensor's value. Sensors on a line say nothing of one beside it. */
  boolean predicts(int sensor) {
    return hat.get(sensor, sensor) < MOST_VARIANCE;
  }
}
