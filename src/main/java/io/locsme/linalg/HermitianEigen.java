package io.locsme.linalg;

import static io.locsme.linalg.ComplexVectors.addScaled;
import static io.locsme.linalg.ComplexVectors.energy;
import static io.locsme.linalg.ComplexVectors.realDot;
import static io.locsme.linalg.ComplexVectors.scaled;
import static io.locsme.linalg.ComplexVectors.unit;

import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.decomposition.eig.symm.SymmetricQREigenHelper_DDRM;
import org.ejml.dense.row.decomposition.eig.symm.SymmetricQrAlgorithm_DDRM;

/**
 * Eigenvalues, largest first, and orthonormal eigenvectors of a Hermitian matrix. Internal.
 *
 * <p>EJML has no complex decomposition, and in the real 2M×2M form repeated eigenvalues mix their
 * pairs. So Householder reflections make the matrix real and tridiagonal, and EJML's QR does the
 * rest.
 */
public record HermitianEigen(double[] values, double[][] vectors) {

  /** Decomposes the matrix with these columns, which are left as they are. */
  public static HermitianEigen of(double[][] columns) {
    int size = columns.length;
    double scale = Double.MIN_NORMAL;
    for (double[] column : columns) {
      for (double value : column) {
        scale = Math.max(scale, Math.abs(value));
      }
    }
    double[][] matrix = new double[size][];
    double[][] basis = new double[size][2 * size];
    for (int k = 0; k < size; k++) {
      matrix[k] = scaled(columns[k], 1 / scale);
      basis[k][2 * k] = 1;
    }
    for (int k = 0; k < size - 2; k++) {
      reflect(matrix, basis, k);
    }
    double[] diagonal = new double[size];
    double[] offDiagonal = new double[size];
    Complex phase = new Complex(1, 0);
    for (int k = 0; k < size; k++) {
      // The shift keeps EJML's relative convergence test away from zero eigenvalues.
      diagonal[k] = matrix[k][2 * k] + 1;
      basis[k] = scaled(basis[k], phase);
      if (k + 1 < size) {
        Complex below = ComplexVectors.entry(matrix[k], k + 1);
        offDiagonal[k] = below.power() > 1e-60 ? Math.sqrt(below.power()) : 0;
        phase = offDiagonal[k] > 0 ? phase.times(below.times(1 / offDiagonal[k])) : phase;
      }
    }
    return ofTridiagonal(diagonal, offDiagonal, basis, scale);
  }

  /** A ← HAH and Q ← QH, where H = I − 2uuᴴ clears column k below its subdiagonal. */
  private static void reflect(double[][] matrix, double[][] basis, int k) {
    int size = matrix.length;
    double[] u = matrix[k].clone();
    Arrays.fill(u, 0, 2 * k + 2, 0);
    double norm = Math.sqrt(energy(u));
    if (norm < 1e-30) {
      return;
    }
    double lead = Math.sqrt(ComplexVectors.entry(u, k + 1).power());
    if (lead > 1e-60) {
      u[2 * k + 2] *= 1 + norm / lead;
      u[2 * k + 3] *= 1 + norm / lead;
    } else {
      u[2 * k + 2] = norm;
    }
    u = unit(u);
    double[] p = new double[2 * size];
    double[] image = new double[2 * size];
    for (int j = k + 1; j < size; j++) {
      Complex twice = ComplexVectors.entry(u, j).times(2);
      addScaled(p, twice, matrix[j]);
      addScaled(image, twice, basis[j]);
    }
    addScaled(p, -realDot(u, p), u);
    for (int j = k; j < size; j++) {
      addScaled(matrix[j], new Complex(-p[2 * j], p[2 * j + 1]), u);
      if (j > k) {
        Complex minusConjugate = new Complex(-u[2 * j], u[2 * j + 1]);
        addScaled(matrix[j], minusConjugate, p);
        addScaled(basis[j], minusConjugate, image);
      }
    }
  }

  private static HermitianEigen ofTridiagonal(
      double[] diagonal, double[] offDiagonal, double[][] basis, double scale) {
    int size = diagonal.length;
    DMatrixRMaj rotation = CommonOps_DDRM.identity(size);
    SymmetricQREigenHelper_DDRM helper = new SymmetricQREigenHelper_DDRM();
    helper.init(diagonal, offDiagonal, size);
    helper.setQ(rotation);
    SymmetricQrAlgorithm_DDRM qr = new SymmetricQrAlgorithm_DDRM(helper);
    qr.setFastEigenvalues(false);
    if (!qr.process(size, null, null)) {
      throw new ArithmeticException("the eigendecomposition did not converge");
    }
    Integer[] order = new Integer[size];
    Arrays.setAll(order, k -> k);
    Arrays.sort(order, (a, b) -> Double.compare(qr.getEigenvalue(b), qr.getEigenvalue(a)));
    double[] values = new double[size];
    double[][] vectors = new double[size][2 * size];
    for (int k = 0; k < size; k++) {
      values[k] = (qr.getEigenvalue(order[k]) - 1) * scale;
      for (int j = 0; j < size; j++) {
        addScaled(vectors[k], rotation.unsafe_get(order[k], j), basis[j]);
      }
    }
    return new HermitianEigen(values, vectors);
  }
}
