package io.locsme.linalg;

import static io.locsme.linalg.MatrixKernels.TILE_COLUMNS;
import static io.locsme.linalg.MatrixKernels.TILE_ROWS;

import java.util.Arrays;

/**
 * A real matrix, row after row, padded to the kernels' tiles. It is a workspace: it takes a new
 * shape without allocating, once it is large enough. Internal.
 */
public final class Panel {
  private static final double LOG_2 = StrictMath.log(2);

  private double[] data = new double[0];
  private int width;
  private double[] column = {};

  /** Makes it all zero, with room for so many rows and columns. */
  public Panel clear(int rows, int columns) {
    reshape(rows, columns);
    Arrays.fill(data, 0, size(rows), 0);
    return this;
  }

  /** The same, but it holds whatever it held. */
  public Panel reshape(int rows, int columns) {
    width = Strips.padded(columns);
    if (data.length < size(rows)) {
      data = new double[size(rows)];
    }
    return this;
  }

  private int size(int rows) {
    return ((rows + TILE_ROWS - 1) & -TILE_ROWS) * width;
  }

  public double[] data() {
    return data;
  }

  /** The distance from one row to the next. */
  public int width() {
    return width;
  }

  public double get(int row, int column) {
    return data[row * width + column];
  }

  /** The lower triangle of so many rows, one after another. */
  public double[] triangle(int size) {
    double[] packed = new double[size * (size + 1) / 2];
    for (int row = 0; row < size; row++) {
      System.arraycopy(data, row * width, packed, row * (row + 1) / 2, row + 1);
    }
    return packed;
  }

  /** Takes such a triangle back. */
  public void setTriangle(int size, double[] packed) {
    Buffers.checked(packed.length, size * (size + 1) / 2);
    for (int row = 0; row < size; row++) {
      System.arraycopy(packed, row * (row + 1) / 2, data, row * width, row + 1);
    }
  }

  /**
   * Adds factor·vvᵀ to the lower triangle of so many rows, and leaves the rest undefined. The
   * vector is at least as long as the panel is wide.
   */
  public void addOuter(int size, double factor, double[] v) {
    MatrixKernels.CHOSEN.addOuter(data, width, size, factor, v);
  }

  /** Becomes AB, where A is given by its rows and B has {@code depth} rows. */
  void setProduct(double[][] a, Strips b, int depth) {
    reshape(a.length, b.width());
    for (int j = 0; j < width; j += TILE_COLUMNS) {
      for (int i = 0; i < a.length; i += TILE_ROWS) {
        MatrixKernels.CHOSEN.setTile(a, i, b.data(), b.at(0, j), depth, data, i * width + j, width);
      }
    }
  }

  /**
   * Adds AᵀB to so many rows, where both have {@code depth} rows. If they are one matrix, what lies
   * above the diagonal is left undefined.
   */
  public void addCrossProduct(Strips a, Strips b, int rows, int depth) {
    for (int j = 0; j < width; j += TILE_COLUMNS) {
      for (int i = a == b ? j : 0; i < rows; i += TILE_ROWS) {
        MatrixKernels.CHOSEN.addCrossTile(
            a.data(), a.at(0, i), b.data(), b.at(0, j), depth, data, i * width + j, width);
      }
    }
  }

  /**
   * Replaces the lower triangle of a symmetric matrix by that of its negated inverse, with the
   * sweep operator (Goodnight, 1979). Returns the logarithm of the determinant. That is not finite
   * unless the matrix is positive definite.
   */
  public double sweep(int size) {
    if (column.length < width) {
      column = new double[width];
    }
    double[] v = column;
    double mantissa = 1;
    int exponent = 0;
    for (int k = 0; k < size; k++) {
      double pivot = data[k * width + k];
      if (!(pivot > 0)) {
        return Double.NaN;
      }
      for (int i = 0; i != size; i++) {
        v[i] = data[Math.max(i, k) * width + Math.min(i, k)];
      }
      double inverse = 1 / pivot;
      addOuter(size, -inverse, v);
      v[k] = -1;
      for (int i = 0; i != size; i++) {
        data[Math.max(i, k) * width + Math.min(i, k)] = v[i] * inverse;
      }
      mantissa *= pivot; // the plain product would overflow
      exponent += Math.getExponent(mantissa);
      mantissa = Math.scalb(mantissa, -Math.getExponent(mantissa));
    }
    return StrictMath.log(mantissa) + exponent * LOG_2;
  }
}
