package io.locsme.beamform.fit;

import static io.locsme.linalg.ComplexVectors.scaled;

import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.decomposition.TriangularSolver_DDRM;
import org.ejml.dense.row.decomposition.chol.CholeskyDecompositionInner_DDRM;
import org.jspecify.annotations.Nullable;

/** The inverse of a Hessian, and half the logarithm of its determinant. */
record Spread(DMatrixRMaj inverse, double logVolume) {
  /** From the lower triangle. Null if rounding has left it not positive definite. */
  static @Nullable Spread of(DMatrixRMaj hessian) {
    DMatrixRMaj factor = hessian.copy();
    int size = factor.numRows;
    mirror(factor);
    if (!new CholeskyDecompositionInner_DDRM(true).decompose(factor)) {
      return null;
    }
    double mantissa = 1;
    int exponent = 0;
    for (int i = 0; i < size; i++) { // the plain product would overflow
      mantissa *= factor.get(i, i);
      exponent += Math.getExponent(mantissa);
      mantissa = Math.scalb(mantissa, -Math.getExponent(mantissa));
    }
    double logVolume = StrictMath.log(mantissa) + exponent * StrictMath.log(2);
    TriangularSolver_DDRM.invertLower(factor.data, size);
    return Double.isFinite(logVolume) ? new Spread(squared(factor), logVolume) : null;
  }

  /** LᵀL for a lower triangle, in a third of the time of EJML's general product. */
  private static DMatrixRMaj squared(DMatrixRMaj lower) {
    int size = lower.numRows;
    DMatrixRMaj result = new DMatrixRMaj(size, size);
    for (int row = 0; row < size; row++) {
      for (int k = row; k < size; k++) {
        double factor = lower.data[k * size + row];
        for (int column = 0; column <= row; column++) {
          result.data[row * size + column] += factor * lower.data[k * size + column];
        }
      }
    }
    mirror(result);
    return result;
  }

  private static void mirror(DMatrixRMaj matrix) {
    for (int row = 0; row < matrix.numRows; row++) {
      for (int column = 0; column < row; column++) {
        matrix.unsafe_set(column, row, matrix.unsafe_get(row, column));
      }
    }
  }

  /** −H⁻¹·gradient. */
  double[] step(double[] gradient) {
    DMatrixRMaj step = new DMatrixRMaj(gradient.length, 1);
    CommonOps_DDRM.mult(inverse, DMatrixRMaj.wrap(gradient.length, 1, gradient), step);
    return scaled(step.data, -1);
  }
}
