package io.locsme.linalg;

import jdk.incubator.vector.ByteVector;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.VectorMask;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorShuffle;
import jdk.incubator.vector.VectorSpecies;

/**
 * The kernels on vectors of 256 bits. Java 17 boxes vectors, at 10 to 100 times the cost, once an
 * element type is used in two widths or a vector passes between methods. So neither happens here.
 */
final class VectorKernels implements Kernels {
  private static final VectorSpecies<Float> FLOATS = FloatVector.SPECIES_256;
  private static final VectorSpecies<Double> DOUBLES = DoubleVector.SPECIES_256;

  private static final VectorMask<Float> ODD = VectorMask.fromLong(FLOATS, 0b10101010);
  private static final VectorMask<Float> ODD_PAIRS = VectorMask.fromLong(FLOATS, 0b11001100);
  private static final VectorShuffle<Float> NEIGHBOUR = VectorShuffle.fromOp(FLOATS, i -> i ^ 1);
  private static final VectorShuffle<Float> OTHER_PAIR = VectorShuffle.fromOp(FLOATS, i -> i ^ 2);
  private static final VectorShuffle<Float> OTHER_HALF = VectorShuffle.fromOp(FLOATS, i -> i ^ 4);

  private static final VectorShuffle<Double> SWAPPED = VectorShuffle.fromOp(DOUBLES, i -> i ^ 1);

  /** With {@link #NEIGHBOUR}, it multiplies complex numbers by j. */
  private static final float[] SIGNS = {-1, 1, -1, 1, -1, 1, -1, 1};

  private static final Kernels SCALAR = new ScalarKernels("");

  /** Narrower hardware would emulate these vectors, far more slowly than plain Java runs. */
  static boolean fitsProcessor() {
    return FloatVector.SPECIES_PREFERRED.length() >= LANES
        && IntVector.SPECIES_PREFERRED.length() >= LANES;
  }

  @Override
  public String description() {
    return "vector (256 bits)";
  }

  @Override
  public void filter(float[] taps, int length, float[] x, int from, int count, float[] y, int to) {
    if (length < LANES) {
      SCALAR.filter(taps, length, x, from, count, y, to);
      return;
    }
    int last = length - LANES;
    for (int t = 0; t < count; t++) {
      int at = from + t * length;
      FloatVector v = FloatVector.fromArray(FLOATS, x, at + last);
      FloatVector a = v.mul(FloatVector.fromArray(FLOATS, taps, 0));
      FloatVector b = v.mul(FloatVector.fromArray(FLOATS, taps, LANES));
      FloatVector c = v.mul(FloatVector.fromArray(FLOATS, taps, 2 * LANES));
      FloatVector d = v.mul(FloatVector.fromArray(FLOATS, taps, 3 * LANES));
      for (int i = 0; i < last; i += LANES) {
        v = FloatVector.fromArray(FLOATS, x, at + i);
        a = a.add(v.mul(FloatVector.fromArray(FLOATS, taps, 4 * i + 4 * LANES)));
        b = b.add(v.mul(FloatVector.fromArray(FLOATS, taps, 4 * i + 5 * LANES)));
        c = c.add(v.mul(FloatVector.fromArray(FLOATS, taps, 4 * i + 6 * LANES)));
        d = d.add(v.mul(FloatVector.fromArray(FLOATS, taps, 4 * i + 7 * LANES)));
      }
      // Each step halves the lanes of every sum, and packs two sums into one vector.
      a = a.blend(b, ODD).add(b.blend(a, ODD).rearrange(NEIGHBOUR));
      c = c.blend(d, ODD).add(d.blend(c, ODD).rearrange(NEIGHBOUR));
      a = a.blend(c, ODD_PAIRS).add(c.blend(a, ODD_PAIRS).rearrange(OTHER_PAIR));
      a.add(a.rearrange(OTHER_HALF)).intoArray(y, to + 4 * t);
    }
  }

  @Override
  public boolean centre(float[] y, int count, float[] offsets, float[] bounds) {
    FloatVector offset = FloatVector.fromArray(FLOATS, offsets, 0);
    FloatVector bound = FloatVector.fromArray(FLOATS, bounds, 0);
    FloatVector zero = FloatVector.broadcast(FLOATS, 0f);
    for (int i = 0; i < count; i += LANES) {
      FloatVector v = FloatVector.fromArray(FLOATS, y, i);
      if (!v.sub(offset).abs().lt(bound.blend(zero, v.eq(zero))).allTrue()) {
        return false;
      }
    }
    for (int i = 0; i < count; i += LANES) {
      FloatVector.fromArray(FLOATS, y, i).sub(offset).intoArray(y, i);
    }
    return true;
  }

  @Override
  public void sumSquares(float[] y, int count, float[] sums) {
    FloatVector sum = FloatVector.broadcast(FLOATS, 0f);
    for (int i = 0; i < count; i += LANES) {
      FloatVector v = FloatVector.fromArray(FLOATS, y, i);
      sum = sum.add(v.mul(v));
    }
    sum.intoArray(sums, 0);
  }

  @Override
  public void addTile(
      double[] a,
      int atA,
      int down,
      int across,
      double[] b,
      int atB,
      double[] c,
      int atC,
      int width,
      int depth) {
    DoubleVector c0 = DoubleVector.fromArray(DOUBLES, c, atC);
    DoubleVector c1 = DoubleVector.fromArray(DOUBLES, c, atC + 4);
    DoubleVector c2 = DoubleVector.fromArray(DOUBLES, c, atC + width);
    DoubleVector c3 = DoubleVector.fromArray(DOUBLES, c, atC + width + 4);
    DoubleVector c4 = DoubleVector.fromArray(DOUBLES, c, atC + 2 * width);
    DoubleVector c5 = DoubleVector.fromArray(DOUBLES, c, atC + 2 * width + 4);
    DoubleVector c6 = DoubleVector.fromArray(DOUBLES, c, atC + 3 * width);
    DoubleVector c7 = DoubleVector.fromArray(DOUBLES, c, atC + 3 * width + 4);
    for (int r = 0, i = atA, j = atB; r < depth; r++, i += across, j += width) {
      DoubleVector left = DoubleVector.fromArray(DOUBLES, b, j);
      DoubleVector right = DoubleVector.fromArray(DOUBLES, b, j + 4);
      DoubleVector factor = DoubleVector.broadcast(DOUBLES, a[i]);
      c0 = c0.add(left.mul(factor));
      c1 = c1.add(right.mul(factor));
      factor = DoubleVector.broadcast(DOUBLES, a[i + down]);
      c2 = c2.add(left.mul(factor));
      c3 = c3.add(right.mul(factor));
      factor = DoubleVector.broadcast(DOUBLES, a[i + 2 * down]);
      c4 = c4.add(left.mul(factor));
      c5 = c5.add(right.mul(factor));
      factor = DoubleVector.broadcast(DOUBLES, a[i + 3 * down]);
      c6 = c6.add(left.mul(factor));
      c7 = c7.add(right.mul(factor));
    }
    c0.intoArray(c, atC);
    c1.intoArray(c, atC + 4);
    c2.intoArray(c, atC + width);
    c3.intoArray(c, atC + width + 4);
    c4.intoArray(c, atC + 2 * width);
    c5.intoArray(c, atC + 2 * width + 4);
    c6.intoArray(c, atC + 3 * width);
    c7.intoArray(c, atC + 3 * width + 4);
  }

  @Override
  public double dot(double[] a, double[] b, int count, int part) {
    DoubleVector low = DoubleVector.broadcast(DOUBLES, 0.0);
    DoubleVector high = low;
    if (part == 0) {
      for (int i = 0; i < count; i += LANES) {
        DoubleVector left = DoubleVector.fromArray(DOUBLES, b, i);
        DoubleVector right = DoubleVector.fromArray(DOUBLES, b, i + 4);
        low = low.add(DoubleVector.fromArray(DOUBLES, a, i).mul(left));
        high = high.add(DoubleVector.fromArray(DOUBLES, a, i + 4).mul(right));
      }
    } else {
      for (int i = 0; i < count; i += LANES) {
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
  public void convolve(float[] re, float[] im, int[] offsets, float[] x, int count, float[] y) {
    FloatVector signs = FloatVector.fromArray(FLOATS, SIGNS, 0);
    for (int i = 0; i != count; i += RUN) {
      FloatVector a0 = FloatVector.broadcast(FLOATS, 0f);
      FloatVector b0 = FloatVector.broadcast(FLOATS, 0f);
      FloatVector a1 = FloatVector.broadcast(FLOATS, 0f);
      FloatVector b1 = FloatVector.broadcast(FLOATS, 0f);
      FloatVector a2 = FloatVector.broadcast(FLOATS, 0f);
      FloatVector b2 = FloatVector.broadcast(FLOATS, 0f);
      FloatVector a3 = FloatVector.broadcast(FLOATS, 0f);
      FloatVector b3 = FloatVector.broadcast(FLOATS, 0f);

      for (int k = 0; k < re.length; k++) {
        int late = offsets[2 * k] + i;
        int early = offsets[2 * k + 1] + i;
        FloatVector real = FloatVector.broadcast(FLOATS, re[k]);
        FloatVector imaginary = FloatVector.broadcast(FLOATS, im[k]);
        FloatVector u = FloatVector.fromArray(FLOATS, x, late);
        FloatVector v = FloatVector.fromArray(FLOATS, x, early);
        a0 = a0.add(u.add(v).mul(real));
        b0 = b0.add(u.sub(v).mul(imaginary));
        u = FloatVector.fromArray(FLOATS, x, late + LANES);
        v = FloatVector.fromArray(FLOATS, x, early + LANES);
        a1 = a1.add(u.add(v).mul(real));
        b1 = b1.add(u.sub(v).mul(imaginary));
        u = FloatVector.fromArray(FLOATS, x, late + 2 * LANES);
        v = FloatVector.fromArray(FLOATS, x, early + 2 * LANES);
        a2 = a2.add(u.add(v).mul(real));
        b2 = b2.add(u.sub(v).mul(imaginary));
        u = FloatVector.fromArray(FLOATS, x, late + 3 * LANES);
        v = FloatVector.fromArray(FLOATS, x, early + 3 * LANES);
        a3 = a3.add(u.add(v).mul(real));
        b3 = b3.add(u.sub(v).mul(imaginary));
      }
      a0.add(b0.rearrange(NEIGHBOUR).mul(signs)).intoArray(y, i);
      a1.add(b1.rearrange(NEIGHBOUR).mul(signs)).intoArray(y, i + LANES);
      a2.add(b2.rearrange(NEIGHBOUR).mul(signs)).intoArray(y, i + 2 * LANES);
      a3.add(b3.rearrange(NEIGHBOUR).mul(signs)).intoArray(y, i + 3 * LANES);
    }
  }

  @Override
  public void gather(float[] x, int from, int stride, int length, int count, float[] y, int to) {
    if (length < LANES || length > 2 * LANES) {
      SCALAR.gather(x, from, stride, length, count, y, to);
      return;
    }
    int last = length - LANES;
    for (int at = from, i = to; i != to + count * length; at += stride, i += length) {
      FloatVector.fromArray(FLOATS, x, at).intoArray(y, i);
      FloatVector.fromArray(FLOATS, x, at + last).intoArray(y, i + last);
    }
  }

  @Override
  public void radix4(float[] x, int from, int apart, int length, float[] twiddles, int at) {
    FloatVector signs = FloatVector.fromArray(FLOATS, SIGNS, 0);
    FloatVector re1 = FloatVector.broadcast(FLOATS, twiddles[at]);
    FloatVector im1 = FloatVector.broadcast(FLOATS, twiddles[at + 1]).mul(signs);
    FloatVector re2 = FloatVector.broadcast(FLOATS, twiddles[at + 2]);
    FloatVector im2 = FloatVector.broadcast(FLOATS, twiddles[at + 3]).mul(signs);
    FloatVector re3 = FloatVector.broadcast(FLOATS, twiddles[at + 4]);
    FloatVector im3 = FloatVector.broadcast(FLOATS, twiddles[at + 5]).mul(signs);

    for (int i = from; i != from + length; i += LANES) {
      FloatVector a = FloatVector.fromArray(FLOATS, x, i);
      FloatVector b = FloatVector.fromArray(FLOATS, x, i + apart);
      FloatVector c = FloatVector.fromArray(FLOATS, x, i + 2 * apart);
      FloatVector d = FloatVector.fromArray(FLOATS, x, i + 3 * apart);
      FloatVector even = a.add(c);
      FloatVector odd = b.add(d);
      even.add(odd).intoArray(x, i);
      FloatVector v = even.sub(odd);
      v.mul(re1).add(v.rearrange(NEIGHBOUR).mul(im1)).intoArray(x, i + apart);
      even = a.sub(c);
      odd = b.sub(d).rearrange(NEIGHBOUR).mul(signs);
      v = even.sub(odd);
      v.mul(re2).add(v.rearrange(NEIGHBOUR).mul(im2)).intoArray(x, i + 2 * apart);
      v = even.add(odd);
      v.mul(re3).add(v.rearrange(NEIGHBOUR).mul(im3)).intoArray(x, i + 3 * apart);
    }
  }

  @Override
  public void radix2(float[] x, int from, int length) {
    for (int i = from; i != from + length; i += LANES) {
      FloatVector a = FloatVector.fromArray(FLOATS, x, i);
      FloatVector b = FloatVector.fromArray(FLOATS, x, i + length);
      a.add(b).intoArray(x, i);
      a.sub(b).intoArray(x, i + length);
    }
  }

  @Override
  public void scale(float[] x, int from, int count, float factor, float[] y, int to) {
    FloatVector factors = FloatVector.broadcast(FLOATS, factor);
    for (int i = 0; i != count; i += LANES) {
      FloatVector.fromArray(FLOATS, x, from + i).mul(factors).intoArray(y, to + i);
    }
  }

  @Override
  public boolean areWithin(float[] x, int from, int count, float bound) {
    int whole = count - count % LANES;
    FloatVector bounds = FloatVector.broadcast(FLOATS, bound);
    for (int i = from; i < from + whole; i += LANES) {
      if (!FloatVector.fromArray(FLOATS, x, i).abs().lt(bounds).allTrue()) {
        return false;
      }
    }
    return SCALAR.areWithin(x, from + whole, count - whole, bound);
  }

  @Override
  public void widen(byte[] bytes, int from, int count, float scale, float[] y) {
    int whole = count - count % LANES;
    for (int i = 0; i < whole; i += LANES) {
      ByteVector.fromArray(ByteVector.SPECIES_128, bytes, from + 2 * i)
          .reinterpretAsShorts()
          .convertShape(VectorOperators.S2F, FLOATS, 0)
          .reinterpretAsFloats()
          .mul(FloatVector.broadcast(FLOATS, scale))
          .intoArray(y, i);
    }
    ScalarKernels.widen(bytes, from, whole, count, scale, y);
  }
}
