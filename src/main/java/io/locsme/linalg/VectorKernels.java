package io.locsme.linalg;

import jdk.incubator.vector.ByteVector;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorShuffle;
import jdk.incubator.vector.VectorSpecies;

/**
 * The kernels on vectors of 256 bits, or on two of 128 bits in place of each. Java 17 boxes
 * vectors, at 10 to 100 times the cost, once an element type is used in two widths or a vector
 * passes between methods. So neither happens here.
 */
final class VectorKernels implements Kernels {
  /** Narrower hardware would emulate 256 bits, far more slowly than plain Java runs. */
  static final int BITS =
      Math.min(FloatVector.SPECIES_PREFERRED.length(), IntVector.SPECIES_PREFERRED.length()) < LANES
          ? 128
          : 256;

  private static final VectorSpecies<Float> FLOATS =
      BITS == 256 ? FloatVector.SPECIES_256 : FloatVector.SPECIES_128;
  private static final VectorSpecies<Byte> BYTES =
      BITS == 256 ? ByteVector.SPECIES_128 : ByteVector.SPECIES_64;
  private static final int WIDTH = FLOATS.length();

  private static final VectorShuffle<Float> NEIGHBOUR = VectorShuffle.fromOp(FLOATS, i -> i ^ 1);
  private static final VectorShuffle<Float> OTHER_PAIR = VectorShuffle.fromOp(FLOATS, i -> i ^ 2);
  static final VectorShuffle<Float> OTHER_HALF = VectorShuffle.fromOp(FLOATS, i -> i ^ (WIDTH / 2));

  /** With {@link #NEIGHBOUR}, it multiplies complex numbers by j. */
  private static final float[] SIGNS = {-1, 1, -1, 1, -1, 1, -1, 1};

  private static final Kernels SCALAR = new ScalarKernels("");

  /** Whether the processor has vectors of even 128 bits. */
  static boolean fitsProcessor() {
    return FloatVector.SPECIES_PREFERRED.length() >= WIDTH;
  }

  @Override
  public String description() {
    return "vector (" + BITS + " bits)";
  }

  /**
   * The filters change rows from lane to lane. So one shuffle lines up two rows' parts of the same
   * filters, and all four sums share their shuffles.
   */
  @Override
  public int tapOf(int length, int group, int filter, int lane) {
    return SCALAR.tapOf(length, group, length < LANES ? filter : filter ^ (lane & 3), lane);
  }

  @Override
  public void filter(float[] taps, int length, float[] x, int from, int count, float[] y, int to) {
    if (length < LANES) {
      SCALAR.filter(taps, length, x, from, count, y, to);
      return;
    }
    int last = length - LANES;
    int end = 4 * LANES * ((length + LANES - 1) / LANES);
    for (int t = 0; t < count; t++) {
      int at = from + t * length;
      for (int lane = 0; lane < LANES; lane += WIDTH) {
        FloatVector v = FloatVector.fromArray(FLOATS, x, at + last + lane);
        FloatVector a = v.mul(FloatVector.fromArray(FLOATS, taps, lane));
        FloatVector b = v.mul(FloatVector.fromArray(FLOATS, taps, lane + LANES));
        FloatVector c = v.mul(FloatVector.fromArray(FLOATS, taps, lane + 2 * LANES));
        FloatVector d = v.mul(FloatVector.fromArray(FLOATS, taps, lane + 3 * LANES));
        for (int i = at + lane, j = 4 * LANES; j != end; i += LANES, j += 4 * LANES) {
          v = FloatVector.fromArray(FLOATS, x, i);
          a = a.add(v.mul(FloatVector.fromArray(FLOATS, taps, j + lane)));
          b = b.add(v.mul(FloatVector.fromArray(FLOATS, taps, j + lane + LANES)));
          c = c.add(v.mul(FloatVector.fromArray(FLOATS, taps, j + lane + 2 * LANES)));
          d = d.add(v.mul(FloatVector.fromArray(FLOATS, taps, j + lane + 3 * LANES)));
        }
        // Each four lanes become one partial sum of each filter.
        a = a.add(b.rearrange(NEIGHBOUR)).add(c.add(d.rearrange(NEIGHBOUR)).rearrange(OTHER_PAIR));
        if (WIDTH == LANES) {
          a.add(a.rearrange(OTHER_HALF)).intoArray(y, to + 4 * t);
        } else if (lane == 0) {
          a.intoArray(y, to + 4 * t);
        } else {
          a.add(FloatVector.fromArray(FLOATS, y, to + 4 * t)).intoArray(y, to + 4 * t);
        }
      }
    }
  }

  @Override
  public boolean centre(float[] y, int count, float[] offsets, float[] bounds, float[] sums) {
    FloatVector zero = FloatVector.broadcast(FLOATS, 0f);
    FloatVector one = FloatVector.broadcast(FLOATS, 1f);
    for (int lane = 0; lane < LANES; lane += WIDTH) {
      FloatVector offset = FloatVector.fromArray(FLOATS, offsets, lane);
      FloatVector bound = FloatVector.fromArray(FLOATS, bounds, lane);
      FloatVector sum = zero;
      FloatVector failed = zero;
      for (int i = 0; i != count; i += LANES) {
        FloatVector raw = FloatVector.fromArray(FLOATS, y, i + lane);
        FloatVector square = raw.sub(offset).mul(raw.sub(offset));
        sum = sum.add(square);
        failed = one.blend(failed, square.lt(bound.blend(zero, raw.eq(zero))));
      }
      if (!failed.eq(zero).allTrue()) {
        return false;
      }
      sum.intoArray(sums, lane);
    }
    for (int lane = 0; lane < LANES; lane += WIDTH) {
      FloatVector offset = FloatVector.fromArray(FLOATS, offsets, lane);
      for (int i = 0; i != count; i += LANES) {
        FloatVector.fromArray(FLOATS, y, i + lane).sub(offset).intoArray(y, i + lane);
      }
    }
    return true;
  }

  @Override
  public void sumSquares(float[] y, int count, float[] sums) {
    for (int lane = 0; lane < LANES; lane += WIDTH) {
      FloatVector sum = FloatVector.broadcast(FLOATS, 0f);
      for (int i = 0; i != count; i += LANES) {
        FloatVector v = FloatVector.fromArray(FLOATS, y, i + lane);
        sum = sum.add(v.mul(v));
      }
      sum.intoArray(sums, lane);
    }
  }

  @Override
  public void convolve(float[] re, float[] im, int[] offsets, float[] x, int count, float[] y) {
    FloatVector signs = FloatVector.fromArray(FLOATS, SIGNS, 0);
    for (int i = 0; i != count; i += 4 * WIDTH) {
      FloatVector a0 = FloatVector.broadcast(FLOATS, 0f);
      FloatVector b0 = a0;
      FloatVector a1 = a0;
      FloatVector b1 = a0;
      FloatVector a2 = a0;
      FloatVector b2 = a0;
      FloatVector a3 = a0;
      FloatVector b3 = a0;

      for (int k = 0; k < re.length; k++) {
        int late = offsets[2 * k] + i;
        int early = offsets[2 * k + 1] + i;
        FloatVector real = FloatVector.broadcast(FLOATS, re[k]);
        FloatVector imaginary = FloatVector.broadcast(FLOATS, -im[k]).mul(signs);
        FloatVector u = FloatVector.fromArray(FLOATS, x, late);
        FloatVector v = FloatVector.fromArray(FLOATS, x, early);
        a0 = a0.add(u.add(v).mul(real));
        b0 = b0.add(u.sub(v).mul(imaginary));
        u = FloatVector.fromArray(FLOATS, x, late + WIDTH);
        v = FloatVector.fromArray(FLOATS, x, early + WIDTH);
        a1 = a1.add(u.add(v).mul(real));
        b1 = b1.add(u.sub(v).mul(imaginary));
        u = FloatVector.fromArray(FLOATS, x, late + 2 * WIDTH);
        v = FloatVector.fromArray(FLOATS, x, early + 2 * WIDTH);
        a2 = a2.add(u.add(v).mul(real));
        b2 = b2.add(u.sub(v).mul(imaginary));
        u = FloatVector.fromArray(FLOATS, x, late + 3 * WIDTH);
        v = FloatVector.fromArray(FLOATS, x, early + 3 * WIDTH);
        a3 = a3.add(u.add(v).mul(real));
        b3 = b3.add(u.sub(v).mul(imaginary));
      }
      b0.rearrange(NEIGHBOUR).add(a0).intoArray(y, i);
      b1.rearrange(NEIGHBOUR).add(a1).intoArray(y, i + WIDTH);
      b2.rearrange(NEIGHBOUR).add(a2).intoArray(y, i + 2 * WIDTH);
      b3.rearrange(NEIGHBOUR).add(a3).intoArray(y, i + 3 * WIDTH);
    }
  }

  @Override
  public void gather(float[] x, int from, int stride, int length, int count, float[] y, int to) {
    if (length < WIDTH || length > 2 * LANES) {
      SCALAR.gather(x, from, stride, length, count, y, to);
      return;
    }
    int last = length - WIDTH;
    for (int at = from, i = to; i != to + count * length; at += stride, i += length) {
      for (int lane = 0; lane < 2 * LANES - WIDTH; lane += WIDTH) {
        int next = Math.min(lane, last);
        FloatVector.fromArray(FLOATS, x, at + next).intoArray(y, i + next);
      }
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

    for (int i = from; i != from + length; i += WIDTH) {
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
    for (int i = from; i != from + length; i += WIDTH) {
      FloatVector a = FloatVector.fromArray(FLOATS, x, i);
      FloatVector b = FloatVector.fromArray(FLOATS, x, i + length);
      a.add(b).intoArray(x, i);
      a.sub(b).intoArray(x, i + length);
    }
  }

  @Override
  public void scale(float[] x, int from, int count, float factor, float[] y, int to) {
    FloatVector factors = FloatVector.broadcast(FLOATS, factor);
    for (int i = 0; i != count; i += WIDTH) {
      FloatVector.fromArray(FLOATS, x, from + i).mul(factors).intoArray(y, to + i);
    }
  }

  @Override
  public boolean areWithin(float[] x, int from, int count, float bound) {
    int whole = count - count % WIDTH;
    FloatVector bounds = FloatVector.broadcast(FLOATS, bound);
    for (int i = from; i < from + whole; i += WIDTH) {
      if (!FloatVector.fromArray(FLOATS, x, i).abs().lt(bounds).allTrue()) {
        return false;
      }
    }
    return SCALAR.areWithin(x, from + whole, count - whole, bound);
  }

  @Override
  public void widen(byte[] bytes, int from, int count, float scale, float[] y) {
    int whole = count - count % WIDTH;
    for (int i = 0; i < whole; i += WIDTH) {
      ByteVector.fromArray(BYTES, bytes, from + 2 * i)
          .reinterpretAsShorts()
          .convertShape(VectorOperators.S2F, FLOATS, 0)
          .reinterpretAsFloats()
          .mul(FloatVector.broadcast(FLOATS, scale))
          .intoArray(y, i);
    }
    ScalarKernels.widen(bytes, from, whole, count, scale, y);
  }
}
