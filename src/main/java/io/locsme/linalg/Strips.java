package io.locsme.linalg;

import static io.locsme.linalg.MatrixKernels.TILE_COLUMNS;
import static io.locsme.linalg.MatrixKernels.TILE_ROWS;

import java.util.Arrays;

/**
 * A real matrix as a factor of a product, packed as BLAS packs one (Goto and van de Geijn, "Anatomy
 * of high-performance matrix multiplication", 2008). Its columns are cut into strips as wide as a
 * tile, and each strip lies row after row. It is a workspace: it takes a new shape without
 * allocating, once it is large enough. Internal.
 */
public final class Strips {
  /** The distance from an element to the one below it. */
  public static final int DOWN = TILE_COLUMNS;

  private double[] data = new double[0];
  private int width;

  /** The rows that each strip has room for. */
  private int height;

  /** The least width that holds so many columns in whole strips. */
  public static int padded(int columns) {
    return (columns + TILE_COLUMNS - 1) & -TILE_COLUMNS;
  }

  /** Makes it all zero, with room for so many rows and columns. */
  public Strips clear(int rows, int columns) {
    reshape(rows, columns);
    Arrays.fill(data, 0, height * width, 0);
    return this;
  }

  /** The same, but it holds whatever it held. */
  public Strips reshape(int rows, int columns) {
    width = padded(columns);
    height = (rows + TILE_ROWS - 1) & -TILE_ROWS;
    if (data.length < height * width) {
      data = new double[height * width];
    }
    return this;
  }

  public double[] data() {
    return data;
  }

  int width() {
    return width;
  }

  /** Where an element lies in the data. The one to the right of an even column comes next. */
  public int at(int row, int column) {
    return (column & -TILE_COLUMNS) * height + DOWN * row + (column & (TILE_COLUMNS - 1));
  }

  /**
   * Becomes the first so many of these rows, and adds them to the sum in their order. Both must
   * have the {@link #padded} length.
   */
  public void setRows(double[][] rows, int count, double[] sum) {
    reshape(count, sum.length);
    for (int j = 0; j < width; j += TILE_COLUMNS) {
      MatrixKernels.CHOSEN.pack(rows, j, count, data, at(0, j), sum);
    }
  }

  /** Becomes the matrix with these rows. */
  void setRows(double[][] rows) {
    reshape(rows.length, rows[0].length);
    for (int k = 0; k < rows.length; k++) {
      double[] row = rows[k];
      for (int i = 0; i != row.length; i += 2) {
        int at = at(k, i);
        data[at] = row[i];
        data[at + 1] = row[i + 1];
      }
    }
  }

  /** Becomes the W for which a row c, of {@code re, im} pairs, gives cW = Ac. */
  void setTurns(double[][] columns) {
    reshape(2 * columns.length, columns[0].length);
    for (int k = 0; k < columns.length; k++) { // each column, and j times it
      double[] column = columns[k];
      for (int i = 0; i != column.length; i += 2) {
        int at = at(2 * k, i);
        data[at + DOWN + 1] = column[i];
        data[at + DOWN] = -column[i + 1];
        data[at + 1] = column[i + 1];
        data[at] = column[i];
      }
    }
  }

  /** Becomes the W for which a row x, of {@code re, im} pairs, gives xW = Aᴴx. */
  public void setAdjoint(double[][] columns, int length) {
    reshape(length, 2 * columns.length);
    for (int k = 0; k < columns.length; k++) {
      double[] column = columns[k];
      for (int i = 0, at = at(0, 2 * k); i != length; i += 2, at += 2 * DOWN) {
        data[at + DOWN + 1] = column[i];
        data[at + DOWN] = column[i + 1];
        data[at + 1] = -column[i + 1];
        data[at] = column[i];
      }
    }
  }

  /**
   * Sets so many rows from {@code first} to those of AB, where A is given by its rows and B has
   * {@code depth} rows. Up to three rows after them are overwritten too, so they must exist.
   */
  public void setProduct(double[][] a, Strips b, int first, int rows, int depth) {
    for (int j = 0; j < width; j += TILE_COLUMNS) {
      for (int i = first; i < first + rows; i += TILE_ROWS) {
        MatrixKernels.CHOSEN.setTile(a, i, b.data, b.at(0, j), depth, data, at(i, j), DOWN);
      }
    }
  }
}
