package io.locsme.linalg;

import static io.locsme.linalg.ComplexVectors.entry;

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
  /** Decomposes the matrix with these columns, of which it reads the lower triangle. */
  public static HermitianEigen of(double[][] columns) {
    return consuming(
        Arrays.stream(columns).map(double[]::clone).toArray(double[][]::new), Scratch.NONE);
  }

  /** The same, but it overwrites them, and borrows the vectors. */
  public static HermitianEigen consuming(double[][] matrix, Scratch scratch) {
    int size = matrix.length;
    double scale = Double.MIN_NORMAL;
    for (int k = 0; k < size; k++) {
      for (int i = 2 * k; i < 2 * size; i++) {
        double value = Math.abs(matrix[k][i]);
        scale = value > scale ? value : scale;
      }
    }
    for (double[] column : matrix) {
      ComplexVectors.scale(column, 1 / scale);
    }
    double[] diagonal = scratch.vector(size);
    double[] offDiagonal = scratch.vector(size);
    double[][] basis = scratch.columns(size, 2 * size);
    double[] workspace = scratch.vector(2 * size);
    Complex phase = new Complex(1, 0);
    for (int k = 0; k < size; k++) {
      // The shift keeps EJML's relative convergence test away from zero eigenvalues.
      diagonal[k] = matrix[k][2 * k] + 1;
      ComplexVectors.set(basis[k], k, phase);
      if (k + 1 < size) {
        Complex below = k + 2 < size ? reflect(matrix, k, workspace) : entry(matrix[k], k + 1);
        offDiagonal[k] = below.power() > 1e-60 ? Math.sqrt(below.power()) : 0;
        phase = offDiagonal[k] > 0 ? phase.times(below.times(1 / offDiagonal[k])) : phase;
      }
    }
    for (int k = size - 3; k >= 0; k--) {
      for (int j = k + 1; j < size; j++) {
        mirror(basis[j], matrix[k], 2 * k + 2);
      }
    }
    return ofTridiagonal(diagonal, offDiagonal, basis, scale, scratch);
  }

  /**
   * A ← HAH, where H = I − uuᴴ clears column k below its subdiagonal. Returns the entry there, and
   * leaves u in its place.
   */
  private static Complex reflect(double[][] matrix, int k, double[] p) {
    double[] u = matrix[k];
    int from = 2 * k + 2;
    double energy = 0;
    for (int i = from; i < u.length; i += 2) {
      energy += u[i] * u[i] + u[i + 1] * u[i + 1];
    }
    if (energy < 1e-60) {
      Arrays.fill(u, from, u.length, 0);
      return Complex.ZERO;
    }
    double norm = Math.sqrt(energy);
    double lead = Math.sqrt(entry(u, k + 1).power());
    Complex below = lead > 1e-60 ? entry(u, k + 1).times(-norm / lead) : new Complex(-norm, 0);
    u[from] -= below.re();
    u[from + 1] -= below.im();
    double toLength = 1 / Math.sqrt(norm * (norm + lead)); // ‖u‖² = 2
    for (int i = from; i < u.length; i++) {
      u[i] *= toLength;
      p[i] = 0;
    }
    double along = 0;
    for (int j = from; j < u.length; j += 2) { // p = Au
      addColumn(matrix[j / 2], j, u, p);
      along += (u[j] * p[j] + u[j + 1] * p[j + 1]) / 2;
    }
    for (int i = from; i < u.length; i++) {
      p[i] -= along * u[i];
    }
    for (int j = from; j < u.length; j += 2) { // A −= upᴴ + puᴴ
      subtractBoth(matrix[j / 2], j, u, p);
    }
    return below;
  }

  /** Adds to p = Au what a column gives from its diagonal, element j, down, and as a row too. */
  private static void addColumn(double[] column, int j, double[] u, double[] p) {
    double factorRe = u[j];
    double factorIm = u[j + 1];
    double re = column[j] * factorRe;
    double im = column[j] * factorIm;
    for (int i = j + 2; i < u.length; i += 2) {
      double x = column[i];
      double y = column[i + 1];
      re += x * u[i] + y * u[i + 1];
      im += x * u[i + 1] - y * u[i];
      p[i] += x * factorRe - y * factorIm;
      p[i + 1] += x * factorIm + y * factorRe;
    }
    p[j] += re;
    p[j + 1] += im;
  }

  private static void subtractBoth(double[] column, int j, double[] u, double[] p) {
    double uRe = u[j];
    double uIm = u[j + 1];
    double pRe = p[j];
    double pIm = p[j + 1];
    for (int i = j; i < u.length; i += 2) {
      double re = u[i] * pRe + u[i + 1] * pIm + p[i] * uRe + p[i + 1] * uIm;
      double im = u[i + 1] * pRe - u[i] * pIm + p[i + 1] * uRe - p[i] * uIm;
      column[i] -= re;
      column[i + 1] -= im;
    }
  }

  /** v ← (I − uuᴴ)v, where u starts at element {@code from}. */
  private static void mirror(double[] v, double[] u, int from) {
    double re = 0;
    double im = 0;
    for (int i = from; i < u.length; i += 2) {
      re += u[i] * v[i] + u[i + 1] * v[i + 1];
      im += u[i] * v[i + 1] - u[i + 1] * v[i];
    }
    for (int i = from; i < u.length; i += 2) {
      double x = u[i];
      double y = u[i + 1];
      v[i] -= re * x - im * y;
      v[i + 1] -= re * y + im * x;
    }
  }

  private static HermitianEigen ofTridiagonal(
      double[] diagonal, double[] offDiagonal, double[][] basis, double scale, Scratch scratch) {
    int size = diagonal.length;
    DMatrixRMaj rotation = DMatrixRMaj.wrap(size, size, scratch.vector(size * size));
    CommonOps_DDRM.setIdentity(rotation);
    SymmetricQREigenHelper_DDRM helper = new SymmetricQREigenHelper_DDRM();
    helper.init(diagonal, offDiagonal, size);
    helper.setQ(rotation);
    SymmetricQrAlgorithm_DDRM qr = new SymmetricQrAlgorithm_DDRM(helper);
    qr.setFastEigenvalues(false);
    if (!qr.process(size, null, null)) {
      throw new ArithmeticException("the eigendecomposition did not converge");
    }
    double[] negated = scratch.vector(size);
    for (int k = 0; k < size; k++) {
      negated[k] = -qr.getEigenvalue(k);
    }
    int[] order = Order.ascending(negated);
    double[] values = new double[size];
    double[][] sorted = scratch.columns(size, size);
    for (int k = 0; k < size; k++) {
      values[k] = (-negated[order[k]] - 1) * scale;
      System.arraycopy(rotation.data, order[k] * size, sorted[k], 0, size);
    }
    return new HermitianEigen(values, Products.timesReal(basis, sorted));
  }
}
