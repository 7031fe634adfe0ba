package io.locsme.linalg;

import static io.locsme.linalg.Kernels.TILE_COLUMNS;
import static io.locsme.linalg.Kernels.TILE_ROWS;

import java.util.Arrays;

/**
 * A real matrix, row after row, padded to the kernels' tiles. It is a workspace: it takes a new
 * shape without allocating, once it is large enough. Internal.
 */
public final class Panel {
  private double[] data = new double[0];
  private int width;

  /** Makes it all zero, with room for so many rows and columns. */
  public Panel clear(int rows, int columns) {
    reshape(rows, columns);
    Arrays.fill(data, 0, size(rows), 0);
    return this;
  }

  /** The same, but it holds whatever it held. */
  public Panel reshape(int rows, int columns) {
    width = (columns + TILE_COLUMNS - 1) & -TILE_COLUMNS;
    data = data.length < size(rows) ? new double[size(rows)] : data;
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

  void setRows(double[][] rows) {
    reshape(rows.length, rows[0].length);
    for (int k = 0; k < rows.length; k++) {
      System.arraycopy(rows[k], 0, data, k * width, rows[k].length);
    }
  }

  /** Becomes the W for which a row c, of {@code re, im} pairs, gives cW = Ac. */
  void setTurns(double[][] columns) {
    reshape(2 * columns.length, columns[0].length);
    for (int k = 0; k < columns.length; k++) { // each column, and j times it
      double[] column = columns[k];
      System.arraycopy(column, 0, data, 2 * k * width, column.length);
      for (int i = 0, at = (2 * k + 1) * width; i < column.length; i += 2) {
        data[at + i] = -column[i + 1];
        data[at + i + 1] = column[i];
      }
    }
  }

  /** Becomes the W for which a row x, of {@code re, im} pairs, gives xW = Aᴴx. */
  public void setAdjoint(double[][] columns, int length) {
    reshape(length, 2 * columns.length);
    for (int k = 0; k < columns.length; k++) {
      double[] column = columns[k];
      for (int i = 0, at = 2 * k; i < length; i += 2, at += 2 * width) {
        data[at] = column[i];
        data[at + 1] = -column[i + 1];
        data[at + width] = column[i + 1];
        data[at + width + 1] = column[i];
      }
    }
  }

  /**
   * Sets so many rows from {@code first} to those of AB, where B has {@code depth} rows. Up to
   * three rows after them are overwritten too, so they must exist.
   */
  public void setProduct(Panel a, Panel b, int first, int rows, int depth) {
    Arrays.fill(data, first * width, first * width + size(rows), 0);
    for (int i = first; i < first + rows; i += TILE_ROWS) {
      for (int j = 0; j < width; j += TILE_COLUMNS) {
        Kernels.CHOSEN.addTile(
            a.data, i * a.width, a.width, 1, b.data, j, data, i * width + j, width, depth);
      }
    }
  }

  /**
   * Adds AᵀB to so many rows, where both have {@code depth} rows. If they are one matrix, what lies
   * above the diagonal is left undefined.
   */
  public void addCrossProduct(Panel a, Panel b, int rows, int depth) {
    for (int i = 0; i < rows; i += TILE_ROWS) {
      for (int j = 0; j < (a == b ? i + TILE_ROWS : width); j += TILE_COLUMNS) {
        Kernels.CHOSEN.addTile(a.data, i, 1, a.width, b.data, j, data, i * width + j, width, depth);
      }
    }
  }
}
