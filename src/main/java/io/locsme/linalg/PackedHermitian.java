package io.locsme.linalg;

/**
 * Hermitian matrices in M² numbers: row m starts at m², with m pairs left of the diagonal and then
 * the diagonal. Internal.
 */
public final class PackedHermitian {
  private PackedHermitian() {}

  /** A ← keep·A + weight·xxᴴ. */
  public static void blend(double[] a, double keep, double weight, double[] x) {
    for (int row = 0, at = 0; row < x.length; row += 2) {
      double re = weight * x[row];
      double im = weight * x[row + 1];
      for (int j = 0; j < row; j += 2, at += 2) {
        a[at] = keep * a[at] + re * x[j] + im * x[j + 1];
        a[at + 1] = keep * a[at + 1] + im * x[j] - re * x[j + 1];
      }
      a[at] = keep * a[at] + re * x[row] + im * x[row + 1];
      at++;
    }
  }

  /** A += Σ xxᴴ over some snapshots, which are given as one series for each sensor. */
  public static void addOuters(double[] a, double[][] series) {
    for (int m = 0, at = 0; m < series.length; m++) {
      for (int n = 0; n < m; n++) {
        a[at++] += Loops.dot(series[n], series[m], 0);
        a[at++] += Loops.dot(series[n], series[m], 1);
      }
      a[at++] += Loops.dot(series[m], series[m], 0);
    }
  }

  /** The columns of the matrix. */
  public static double[][] columns(double[] a, int size) {
    double[][] columns = new double[size][2 * size];
    for (int m = 0; m < size; m++) {
      columns[m][2 * m] = diagonal(a, m);
      for (int n = 0; n < m; n++) {
        columns[n][2 * m] = a[m * m + 2 * n];
        columns[n][2 * m + 1] = a[m * m + 2 * n + 1];
        columns[m][2 * n] = columns[n][2 * m];
        columns[m][2 * n + 1] = -columns[n][2 * m + 1];
      }
    }
    return columns;
  }

  public static double diagonal(double[] a, int m) {
    return a[m * m + 2 * m];
  }

  public static double trace(double[] a) {
    double sum = 0;
    for (int m = 0; m * m < a.length; m++) {
      sum += diagonal(a, m);
    }
    return sum;
  }

  /** y ← Ax. */
  public static void times(double[] a, double[] x, double[] y) {
    for (int row = 0, at = 0; row < x.length; row += 2) {
      double re = 0;
      double im = 0;
      for (int j = 0; j < row; j += 2, at += 2) {
        re += a[at] * x[j] - a[at + 1] * x[j + 1];
        im += a[at] * x[j + 1] + a[at + 1] * x[j];
        y[j] += a[at] * x[row] + a[at + 1] * x[row + 1];
        y[j + 1] += a[at] * x[row + 1] - a[at + 1] * x[row];
      }
      y[row] = re + a[at] * x[row];
      y[row + 1] = im + a[at] * x[row + 1];
      at++;
    }
  }

  /** x ← (A + loading·I)⁻¹x, through A + loading·I = LLᴴ. The workspace is as long as A. */
  public static void solve(double[] a, double loading, double[] x, double[] workspace) {
    int size = x.length / 2;
    double[] l = workspace; // its diagonal holds reciprocals
    for (int m = 0; m < size; m++) {
      int row = m * m;
      double rest = a[row + 2 * m] + loading;
      double forwardRe = x[2 * m];
      double forwardIm = x[2 * m + 1];
      for (int n = 0; n < m; n++) {
        int other = n * n;
        double re = a[row + 2 * n];
        double im = a[row + 2 * n + 1];
        for (int j = 0; j < 2 * n; j += 2) {
          re -= l[row + j] * l[other + j] + l[row + j + 1] * l[other + j + 1];
          im -= l[row + j + 1] * l[other + j] - l[row + j] * l[other + j + 1];
        }
        re *= l[other + 2 * n];
        im *= l[other + 2 * n];
        l[row + 2 * n] = re;
        l[row + 2 * n + 1] = im;
        rest -= re * re + im * im;
        forwardRe -= re * x[2 * n] - im * x[2 * n + 1];
        forwardIm -= re * x[2 * n + 1] + im * x[2 * n];
      }
      l[row + 2 * m] = 1 / Math.sqrt(Math.max(rest, loading));
      x[2 * m] = forwardRe * l[row + 2 * m];
      x[2 * m + 1] = forwardIm * l[row + 2 * m];
    }
    backward(l, x);
  }

  /** The triangle L of A + loading·I = LLᴴ, packed like A. Its diagonal holds reciprocals. */
  public static double[] cholesky(double[] a, double loading) {
    double[] factor = new double[a.length];
    solve(a, loading, new double[2 * size(a)], factor);
    return factor;
  }

  private static int size(double[] a) {
    return (int) Math.round(Math.sqrt(a.length));
  }

  /** L⁻¹x, for such a triangle. */
  public static double[] forward(double[] l, double[] x) {
    double[] y = new double[x.length];
    for (int row = 0, at = 0; row < x.length; row += 2) {
      double re = x[row];
      double im = x[row + 1];
      for (int j = 0; j < row; j += 2, at += 2) {
        re -= l[at] * y[j] - l[at + 1] * y[j + 1];
        im -= l[at] * y[j + 1] + l[at + 1] * y[j];
      }
      y[row] = re * l[at];
      y[row + 1] = im * l[at++];
    }
    return y;
  }

  /** x ← L⁻ᴴx, which it returns. */
  public static double[] backward(double[] l, double[] x) {
    for (int m = x.length / 2 - 1; m >= 0; m--) {
      int row = m * m;
      x[2 * m] *= l[row + 2 * m];
      x[2 * m + 1] *= l[row + 2 * m];
      for (int j = 0; j < 2 * m; j += 2) {
        x[j] -= l[row + j] * x[2 * m] + l[row + j + 1] * x[2 * m + 1];
        x[j + 1] -= l[row + j] * x[2 * m + 1] - l[row + j + 1] * x[2 * m];
      }
    }
    return x;
  }

  /**
   * The covariances of other sensors. Each is given by its former number, or by −1 if it is new. A
   * new one has the mean power, and no correlation with the others.
   */
  public static double[][] regrouped(double[][] matrices, int[] former) {
    double[][] all = new double[matrices.length][former.length * former.length];
    for (int k = 0; k < all.length; k++) {
      double[] a = matrices[k];
      for (int m = 0; m < former.length; m++) {
        all[k][m * m + 2 * m] = former[m] < 0 ? trace(a) / size(a) : diagonal(a, former[m]);
        for (int n = 0; n < m && former[m] >= 0; n++) {
          if (former[n] >= 0) { // the sensors keep their order
            System.arraycopy(a, former[m] * former[m] + 2 * former[n], all[k], m * m + 2 * n, 2);
          }
        }
      }
    }
    return all;
  }

  /** log det(A + loading·I). */
  public static double logDeterminant(double[] a, double loading) {
    int size = size(a);
    double[] factor = cholesky(a, loading);
    double sum = 0;
    for (int m = 0; m < size; m++) {
      sum -= 2 * StrictMath.log(diagonal(factor, m));
    }
    return sum;
  }

  /** The columns of the matrix, scaled to 1 on the diagonal. A row of zeros gets that 1 too. */
  public static double[][] coherence(double[] a, int size) {
    double[][] columns = columns(a, size);
    double[] scales = new double[size];
    for (int m = 0; m < size; m++) {
      scales[m] = diagonal(a, m) > 1e-100 ? 1 / Math.sqrt(diagonal(a, m)) : 0;
      columns[m][2 * m] = 1;
      for (int n = 0; n < m; n++) {
        for (int part = 0; part < 2; part++) {
          columns[n][2 * m + part] = columns[n][2 * m + part] * scales[m] * scales[n];
          columns[m][2 * n + part] = columns[m][2 * n + part] * scales[m] * scales[n];
        }
      }
    }
    return columns;
  }
}
