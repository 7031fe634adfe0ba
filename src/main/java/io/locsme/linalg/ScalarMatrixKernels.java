package io.locsme.linalg;

import java.util.Arrays;

/** The matrix kernels in plain Java. */
final class ScalarMatrixKernels implements MatrixKernels {
  @Override
  public void addCrossTile(
      double[] a, int atA, double[] b, int atB, int depth, double[] c, int atC, int width) {
    for (int row = 0; row < TILE_ROWS; row++) {
      addRow(a, atA + row, TILE_COLUMNS, b, atB, depth, c, atC + row * width);
    }
  }

  @Override
  public void setTile(
      double[][] a, int first, double[] b, int atB, int depth, double[] c, int atC, int width) {
    for (int row = 0, to = atC; row < TILE_ROWS; row++, to += width) {
      Arrays.fill(c, to, to + TILE_COLUMNS, 0);
      addRow(a[Math.min(first + row, a.length - 1)], 0, 1, b, atB, depth, c, to);
    }
  }

  /** One row of a tile, whose factors lie {@code apart} in a. */
  private static void addRow(
      double[] a, int atA, int apart, double[] b, int atB, int depth, double[] c, int to) {
    double c0 = c[to];
    double c1 = c[to + 1];
    double c2 = c[to + 2];
    double c3 = c[to + 3];
    double c4 = c[to + 4];
    double c5 = c[to + 5];
    double c6 = c[to + 6];
    double c7 = c[to + 7];
    for (int r = 0, i = atA, j = atB; r < depth; r++, i += apart, j += TILE_COLUMNS) {
      double factor = a[i];
      c0 += b[j] * factor;
      c1 += b[j + 1] * factor;
      c2 += b[j + 2] * factor;
      c3 += b[j + 3] * factor;
      c4 += b[j + 4] * factor;
      c5 += b[j + 5] * factor;
      c6 += b[j + 6] * factor;
      c7 += b[j + 7] * factor;
    }
    c[to] = c0;
    c[to + 1] = c1;
    c[to + 2] = c2;
    c[to + 3] = c3;
    c[to + 4] = c4;
    c[to + 5] = c5;
    c[to + 6] = c6;
    c[to + 7] = c7;
  }

  @Override
  public void pack(double[][] rows, int column, int depth, double[] strip, int to, double[] sum) {
    for (int r = 0; r < depth; r++) {
      for (int i = 0; i < TILE_COLUMNS; i++) {
        strip[to + TILE_COLUMNS * r + i] = rows[r][column + i];
        sum[column + i] += rows[r][column + i];
      }
    }
  }

  @Override
  public double dot(double[] a, double[] b, int count, int part) {
    double even = lanes(a, 0, b, part, count);
    double odd = lanes(a, 1, b, 1 - part, count);
    return part == 0 ? even + odd : even - odd;
  }

  private static double lanes(double[] a, int fromA, double[] b, int fromB, int count) {
    double s0 = 0;
    double s2 = 0;
    double s4 = 0;
    double s6 = 0;
    for (int i = 0; i < count; i += STEP) {
      s0 += a[fromA + i] * b[fromB + i];
      s2 += a[fromA + i + 2] * b[fromB + i + 2];
      s4 += a[fromA + i + 4] * b[fromB + i + 4];
      s6 += a[fromA + i + 6] * b[fromB + i + 6];
    }
    return (s0 + s4) + (s2 + s6);
  }

  @Override
  public void dot(double[] a, double[] b, int count, double[] result, int to) {
    result[to] = dot(a, b, count, 0);
    result[to + 1] = dot(a, b, count, 1);
  }

  @Override
  public void widen(
      float[] x, int from, double[] offsets, double[] factors, double[] y, int count) {
    for (int i = 0; i < count; i++) {
      y[i] = (x[from + i] - offsets[i]) * factors[i];
    }
  }

  @Override
  public void add(double[] target, double re, double im, double[] a, int count) {
    for (int i = 0; i != count; i += 2) {
      double x = a[i];
      double y = a[i + 1];
      target[i] += re * x - im * y;
      target[i + 1] += re * y + im * x;
    }
  }

  @Override
  public void blend(double[] target, double keep, double factor, double[] a, int count) {
    for (int i = 0; i < count; i++) {
      target[i] = keep * target[i] + factor * a[i];
    }
  }

  @Override
  public void addOuter(double[] a, int width, int rows, double factor, double[] v) {
    for (int row = 0; row < rows; row++) {
      double scaled = factor * v[row];
      for (int i = 0, at = row * width; i <= row; i++) {
        a[at + i] += scaled * v[i];
      }
    }
  }
}
