package io.locsme.beamform.sources;

import io.locsme.linalg.Panel;
import org.jspecify.annotations.Nullable;

/**
 * The inverse of a Hessian, and half the logarithm of its determinant, for Laplace's approximation.
 *
 * @param negated the lower triangle of the inverse, with the opposite sign
 */
record ParameterCovariance(Panel negated, double logVolume) {
  /**
   * From the lower triangle, whose place it takes. Null if rounding has left that not positive
   * definite.
   */
  static @Nullable ParameterCovariance of(Panel hessian, int size) {
    double logDeterminant = hessian.sweep(size);
    return Double.isFinite(logDeterminant)
        ? new ParameterCovariance(hessian, logDeterminant / 2)
        : null;
  }

  double get(int row, int column) {
    return -negated.get(Math.max(row, column), Math.min(row, column));
  }

  /** −H⁻¹·gradient. */
  double[] step(double[] gradient) {
    double[] data = negated.data();
    double[] step = new double[gradient.length];
    for (int row = 0, at = 0; row < step.length; row++, at += negated.width()) {
      double sum = data[at + row] * gradient[row];
      for (int column = 0; column != row; column++) {
        sum += data[at + column] * gradient[column];
        step[column] += data[at + column] * gradient[row];
      }
      step[row] = sum;
    }
    return step;
  }
}
