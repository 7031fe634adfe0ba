package io.locsme.linalg;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorShuffle;
import jdk.incubator.vector.VectorSpecies;

/**
 * The matrix kernels on vectors, under the same rules as {@link VectorKernels}. The loops of the
 * tiles have constant strides, which lets the compiler drop their range checks.
 */
final class VectorMatrixKernels implements MatrixKernels {
  private static final VectorSpecies<Double> DOUBLES =
      VectorKernels.BITS == 256 ? DoubleVector.SPECIES_256 : DoubleVector.SPECIES_128;
  private static final int WIDTH = DOUBLES.length();
  private static final VectorShuffle<Double> SWAPPED = VectorShuffle.fromOp(DOUBLES, i -> i ^ 1);

  /** With {@link #SWAPPED}, it multiplies complex numbers by j. */
  private static final double[] SIGNS = {-1, 1, -1, 1};

  /** A vector of one complex number gains little, and Java 17 cannot shuffle it on ARM. */
  private static final boolean WIDE = WIDTH > 2;

  private static final MatrixKernels SCALAR = new ScalarMatrixKernels();

  @Override
  public void addCrossTile(
      double[] a, int atA, double[] b, int atB, int depth, double[] c, int atC, int width) {
    for (int column = 0; column < TILE_COLUMNS; column += 2 * WIDTH) {
      int at = atC + column;
      int from = atB + column;
      DoubleVector c0 = DoubleVector.fromArray(DOUBLES, c, at);
      DoubleVector c1 = DoubleVector.fromArray(DOUBLES, c, at + WIDTH);
      DoubleVector c2 = DoubleVector.fromArray(DOUBLES, c, at + width);
      DoubleVector c3 = DoubleVector.fromArray(DOUBLES, c, at + width + WIDTH);
      DoubleVector c4 = DoubleVector.fromArray(DOUBLES, c, at + 2 * width);
      DoubleVector c5 = DoubleVector.fromArray(DOUBLES, c, at + 2 * width + WIDTH);
      DoubleVector c6 = DoubleVector.fromArray(DOUBLES, c, at + 3 * width);
      DoubleVector c7 = DoubleVector.fromArray(DOUBLES, c, at + 3 * width + WIDTH);
      for (int r = 0; r < TILE_COLUMNS * depth; r += TILE_COLUMNS) {
        DoubleVector left = DoubleVector.fromArray(DOUBLES, b, from + r);
        DoubleVector right = DoubleVector.fromArray(DOUBLES, b, from + r + WIDTH);
        DoubleVector factor = DoubleVector.broadcast(DOUBLES, a[atA + r]);
        c0 = c0.add(left.mul(factor));
        c1 = c1.add(right.mul(factor));
        factor = DoubleVector.broadcast(DOUBLES, a[atA + r + 1]);
        c2 = c2.add(left.mul(factor));
        c3 = c3.add(right.mul(factor));
        factor = DoubleVector.broadcast(DOUBLES, a[atA + r + 2]);
        c4 = c4.add(left.mul(factor));
        c5 = c5.add(right.mul(factor));
        factor = DoubleVector.broadcast(DOUBLES, a[atA + r + 3]);
        c6 = c6.add(left.mul(factor));
        c7 = c7.add(right.mul(factor));
      }
      c0.intoArray(c, at);
      c1.intoArray(c, at + WIDTH);
      c2.intoArray(c, at + width);
      c3.intoArray(c, at + width + WIDTH);
      c4.intoArray(c, at + 2 * width);
      c5.intoArray(c, at + 2 * width + WIDTH);
      c6.intoArray(c, at + 3 * width);
      c7.intoArray(c, at + 3 * width + WIDTH);
    }
  }

  @Override
  public void setTile(
      double[][] a, int first, double[] b, int atB, int depth, double[] c, int atC, int width) {
    double[] a0 = a[first];
    double[] a1 = a[Math.min(first + 1, a.length - 1)];
    double[] a2 = a[Math.min(first + 2, a.length - 1)];
    double[] a3 = a[Math.min(first + 3, a.length - 1)];
    for (int column = 0; column < TILE_COLUMNS; column += 2 * WIDTH) {
      int at = atC + column;
      int from = atB + column;
      DoubleVector c0 = DoubleVector.broadcast(DOUBLES, 0.0);
      DoubleVector c1 = c0;
      DoubleVector c2 = c0;
      DoubleVector c3 = c0;
      DoubleVector c4 = c0;
      DoubleVector c5 = c0;
      DoubleVector c6 = c0;
      DoubleVector c7 = c0;
      for (int r = 0; r < depth; r++) {
        DoubleVector left = DoubleVector.fromArray(DOUBLES, b, from + TILE_COLUMNS * r);
        DoubleVector right = DoubleVector.fromArray(DOUBLES, b, from + TILE_COLUMNS * r + WIDTH);
        DoubleVector factor = DoubleVector.broadcast(DOUBLES, a0[r]);
        c0 = c0.add(left.mul(factor));
        c1 = c1.add(right.mul(factor));
        factor = DoubleVector.broadcast(DOUBLES, a1[r]);
        c2 = c2.add(left.mul(factor));
        c3 = c3.add(right.mul(factor));
        factor = DoubleVector.broadcast(DOUBLES, a2[r]);
        c4 = c4.add(left.mul(factor));
        c5 = c5.add(right.mul(factor));
        factor = DoubleVector.broadcast(DOUBLES, a3[r]);
        c6 = c6.add(left.mul(factor));
        c7 = c7.add(right.mul(factor));
      }
      c0.intoArray(c, at);
      c1.intoArray(c, at + WIDTH);
      c2.intoArray(c, at + width);
      c3.intoArray(c, at + width + WIDTH);
      c4.intoArray(c, at + 2 * width);
      c5.intoArray(c, at + 2 * width + WIDTH);
      c6.intoArray(c, at + 3 * width);
      c7.intoArray(c, at + 3 * width + WIDTH);
    }
  }

  @Override
  public void pack(double[][] rows, int column, int depth, double[] strip, int to, double[] sum) {
    for (int lane = 0; lane < TILE_COLUMNS; lane += 2 * WIDTH) {
      int from = column + lane;
      DoubleVector low = DoubleVector.fromArray(DOUBLES, sum, from);
      DoubleVector high = DoubleVector.fromArray(DOUBLES, sum, from + WIDTH);
      for (int r = 0; r < depth; r++) {
        DoubleVector left = DoubleVector.fromArray(DOUBLES, rows[r], from);
        DoubleVector right = DoubleVector.fromArray(DOUBLES, rows[r], from + WIDTH);
        left.intoArray(strip, to + lane + TILE_COLUMNS * r);
        right.intoArray(strip, to + lane + TILE_COLUMNS * r + WIDTH);
        low = low.add(left);
        high = high.add(right);
      }
      low.intoArray(sum, from);
      high.intoArray(sum, from + WIDTH);
    }
  }

  @Override
  public double dot(double[] a, double[] b, int count, int part) {
    if (!WIDE) {
      return SCALAR.dot(a, b, count, part);
    }
    DoubleVector low = DoubleVector.broadcast(DOUBLES, 0.0);
    DoubleVector high = low;
    if (part == 0) {
      for (int i = 0; i != count; i += STEP) {
        low =
            low.add(
                DoubleVector.fromArray(DOUBLES, a, i).mul(DoubleVector.fromArray(DOUBLES, b, i)));
        high =
            high.add(
                DoubleVector.fromArray(DOUBLES, a, i + 4)
                    .mul(DoubleVector.fromArray(DOUBLES, b, i + 4)));
      }
    } else {
      for (int i = 0; i != count; i += STEP) {
        DoubleVector left = DoubleVector.fromArray(DOUBLES, b, i).rearrange(SWAPPED);
        DoubleVector right = DoubleVector.fromArray(DOUBLES, b, i + 4).rearrange(SWAPPED);
        low = low.add(DoubleVector.fromArray(DOUBLES, a, i).mul(left));
        high = high.add(DoubleVector.fromArray(DOUBLES, a, i + 4).mul(right));
      }
    }
    DoubleVector sum = low.add(high);
    double even = sum.lane(0) + sum.lane(2);
    double odd = sum.lane(1) + sum.lane(3);
    return part == 0 ? even + odd : even - odd;
  }

  @Override
  public void dot(double[] a, double[] b, int count, double[] result, int to) {
    if (!WIDE) {
      SCALAR.dot(a, b, count, result, to);
      return;
    }
    DoubleVector reLow = DoubleVector.broadcast(DOUBLES, 0.0);
    DoubleVector reHigh = reLow;
    DoubleVector imLow = reLow;
    DoubleVector imHigh = reLow;
    for (int i = 0; i != count; i += STEP) {
      DoubleVector u = DoubleVector.fromArray(DOUBLES, a, i);
      DoubleVector v = DoubleVector.fromArray(DOUBLES, b, i);
      reLow = reLow.add(u.mul(v));
      imLow = imLow.add(u.mul(v.rearrange(SWAPPED)));
      u = DoubleVector.fromArray(DOUBLES, a, i + 4);
      v = DoubleVector.fromArray(DOUBLES, b, i + 4);
      reHigh = reHigh.add(u.mul(v));
      imHigh = imHigh.add(u.mul(v.rearrange(SWAPPED)));
    }
    DoubleVector re = reLow.add(reHigh);
    DoubleVector im = imLow.add(imHigh);
    result[to] = (re.lane(0) + re.lane(2)) + (re.lane(1) + re.lane(3));
    result[to + 1] = (im.lane(0) + im.lane(2)) - (im.lane(1) + im.lane(3));
  }

  @Override
  public void widen(
      float[] x, int from, double[] offsets, double[] factors, double[] y, int count) {
    if (!WIDE) {
      SCALAR.widen(x, from, offsets, factors, y, count);
      return;
    }
    for (int i = 0; i != count; i += STEP) {
      FloatVector v = FloatVector.fromArray(FloatVector.SPECIES_256, x, from + i);
      v.convertShape(VectorOperators.F2D, DOUBLES, 0)
          .reinterpretAsDoubles()
          .sub(DoubleVector.fromArray(DOUBLES, offsets, i))
          .mul(DoubleVector.fromArray(DOUBLES, factors, i))
          .intoArray(y, i);
      v.rearrange(VectorKernels.OTHER_HALF)
          .convertShape(VectorOperators.F2D, DOUBLES, 0)
          .reinterpretAsDoubles()
          .sub(DoubleVector.fromArray(DOUBLES, offsets, i + 4))
          .mul(DoubleVector.fromArray(DOUBLES, factors, i + 4))
          .intoArray(y, i + 4);
    }
  }

  @Override
  public void add(double[] target, double re, double im, double[] a, int count) {
    if (!WIDE) {
      SCALAR.add(target, re, im, a, count);
      return;
    }
    DoubleVector real = DoubleVector.broadcast(DOUBLES, re);
    DoubleVector imaginary =
        DoubleVector.broadcast(DOUBLES, im).mul(DoubleVector.fromArray(DOUBLES, SIGNS, 0));
    for (int i = 0; i != count; i += STEP) {
      DoubleVector u = DoubleVector.fromArray(DOUBLES, a, i);
      DoubleVector v = DoubleVector.fromArray(DOUBLES, a, i + 4);
      u = u.mul(real).add(u.rearrange(SWAPPED).mul(imaginary));
      v = v.mul(real).add(v.rearrange(SWAPPED).mul(imaginary));
      DoubleVector.fromArray(DOUBLES, target, i).add(u).intoArray(target, i);
      DoubleVector.fromArray(DOUBLES, target, i + 4).add(v).intoArray(target, i + 4);
    }
  }

  @Override
  public void blend(double[] target, double keep, double factor, double[] a, int count) {
    DoubleVector kept = DoubleVector.broadcast(DOUBLES, keep);
    DoubleVector added = DoubleVector.broadcast(DOUBLES, factor);
    for (int i = 0; i != count; i += WIDTH) {
      DoubleVector more = DoubleVector.fromArray(DOUBLES, a, i).mul(added);
      DoubleVector.fromArray(DOUBLES, target, i).mul(kept).add(more).intoArray(target, i);
    }
  }

  @Override
  public void addOuter(double[] a, int width, int rows, double factor, double[] v) {
    for (int column = 0; column < rows; column += 2 * WIDTH) {
      DoubleVector left = DoubleVector.fromArray(DOUBLES, v, column);
      DoubleVector right = DoubleVector.fromArray(DOUBLES, v, column + WIDTH);
      for (int row = column, at = column * width + column; row != rows; row++, at += width) {
        DoubleVector scaled = DoubleVector.broadcast(DOUBLES, factor * v[row]);
        DoubleVector.fromArray(DOUBLES, a, at).add(left.mul(scaled)).intoArray(a, at);
        DoubleVector.fromArray(DOUBLES, a, at + WIDTH)
            .add(right.mul(scaled))
            .intoArray(a, at + WIDTH);
      }
    }
  }
}
