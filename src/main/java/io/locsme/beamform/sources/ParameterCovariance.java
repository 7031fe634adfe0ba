package io.locsme.beamform.sources;

import io.locsme.linalg.Panel;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.decomposition.TriangularSolver_DDRM;
import org.ejml.dense.row.decomposition.chol.CholeskyDecompositionInner_DDRM;
import org.jspecify.annotations.Nullable;

/**
 * The lower triangle of a Hessian's inverse, and half the logarithm of its determinant, for
 * Laplace's approximation. The matrix belongs to the thread, and is valid until it makes the next
 * one.
 */
record ParameterCovariance(Panel inverse, double logVolume) {
  private record Workspace(
      DMatrixRMaj factor, CholeskyDecompositionInner_DDRM cholesky, Panel root, Panel inverse) {}

  private static final ThreadLocal<Workspace> WORKSPACE =
      ThreadLocal.withInitial(
          () ->
              new Workspace(
                  new DMatrixRMaj(1, 1),
                  new CholeskyDecompositionInner_DDRM(true),
                  new Panel(),
                  new Panel()));

  /** From the lower triangle. Null if rounding has left it not positive definite. */
  static @Nullable ParameterCovariance of(Panel hessian, int size) {
    Workspace work = WORKSPACE.get();
    DMatrixRMaj factor = work.factor;
    factor.reshape(size, size);
    for (int row = 0; row < size; row++) { // EJML reads the upper one
      for (int column = 0; column <= row; column++) {
        factor.data[column * size + row] = hessian.data()[row * hessian.width() + column];
      }
    }
    double logVolume = work.cholesky.decompose(factor) ? logDeterminant(factor) : Double.NaN;
    if (!Double.isFinite(logVolume)) {
      return null;
    }
    TriangularSolver_DDRM.invertLower(factor.data, size);
    Panel root = work.root.clear(size, size);
    for (int row = 0; row < size; row++) {
      System.arraycopy(factor.data, row * size, root.data(), row * root.width(), row + 1);
    }
    work.inverse.clear(size, size).addCrossProduct(root, root, size, size);
    return new ParameterCovariance(work.inverse, logVolume);
  }

  private static double logDeterminant(DMatrixRMaj triangle) {
    double mantissa = 1;
    int exponent = 0;
    for (int i = 0; i < triangle.numRows; i++) { // the plain product would overflow
      mantissa *= triangle.unsafe_get(i, i);
      exponent += Math.getExponent(mantissa);
      mantissa = Math.scalb(mantissa, -Math.getExponent(mantissa));
    }
    return StrictMath.log(mantissa) + exponent * StrictMath.log(2);
  }

  double get(int row, int column) {
    return inverse.data()[Math.max(row, column) * inverse.width() + Math.min(row, column)];
  }

  /** −H⁻¹·gradient. */
  double[] step(double[] gradient) {
    double[] data = inverse.data();
    double[] step = new double[gradient.length];
    for (int row = 0, at = 0; row < step.length; row++, at += inverse.width()) {
      double sum = data[at + row] * gradient[row];
      for (int column = 0; column < row; column++) {
        sum += data[at + column] * gradient[column];
        step[column] -= data[at + column] * gradient[row];
      }
      step[row] = -sum;
    }
    return step;
  }
}
