package io.locsme.linalg;

/**
 * The loops under {@link ComplexVectors}. Each is unrolled until it is too long for HotSpot to
 * inline, over 325 bytes. Inlined at hundreds of calls, they would delay the compiling of all else.
 * Here and elsewhere a short loop ends with {@code !=}, so that the compiler does not unroll it.
 */
final class Loops {
  /** From so many numbers on, a vector is worth the kernels. */
  private static final int LONG = 24;

  private Loops() {}

  /** How many of so many numbers go to the kernels. */
  private static int bulk(int length) {
    return length < LONG ? 0 : length & -MatrixKernels.STEP;
  }

  /** Re(aᴴb) for the part 0, and Im(aᴴb) for the part 1. */
  static double dot(double[] a, double[] b, int part) {
    int other = 1 - part;
    int i = bulk(a.length);
    double bulk = i == 0 ? 0 : MatrixKernels.CHOSEN.dot(a, b, i, part);
    double even = 0;
    double odd = 0;
    for (; i < a.length - 15; i += 16) {
      even +=
          a[i] * b[i + part]
              + a[i + 2] * b[i + part + 2]
              + a[i + 4] * b[i + part + 4]
              + a[i + 6] * b[i + part + 6];
      odd +=
          a[i + 1] * b[i + other]
              + a[i + 3] * b[i + other + 2]
              + a[i + 5] * b[i + other + 4]
              + a[i + 7] * b[i + other + 6];
      even +=
          a[i + 8] * b[i + part + 8]
              + a[i + 10] * b[i + part + 10]
              + a[i + 12] * b[i + part + 12]
              + a[i + 14] * b[i + part + 14];
      odd +=
          a[i + 9] * b[i + other + 8]
              + a[i + 11] * b[i + other + 10]
              + a[i + 13] * b[i + other + 12]
              + a[i + 15] * b[i + other + 14];
    }
    for (; i != a.length; i += 2) {
      even += a[i] * b[i + part];
      odd += a[i + 1] * b[i + other];
    }
    return bulk + (part == 0 ? even + odd : even - odd);
  }

  /** Aᴴx, for as many columns of A as the result has entries. */
  static void coordinates(double[][] columns, double[] x, double[] result) {
    int bulk = bulk(x.length);
    for (int to = 0; to != result.length; to += 2) {
      double[] a = columns[to >> 1];
      double re = 0;
      double im = 0;
      if (bulk > 0) {
        MatrixKernels.CHOSEN.dot(a, x, bulk, result, to);
        re = result[to];
        im = result[to + 1];
      }
      int i = bulk;
      for (; i < x.length - 5; i += 6) {
        re += a[i] * x[i] + a[i + 1] * x[i + 1];
        im += a[i] * x[i + 1] - a[i + 1] * x[i];
        re += a[i + 2] * x[i + 2] + a[i + 3] * x[i + 3];
        im += a[i + 2] * x[i + 3] - a[i + 3] * x[i + 2];
        re += a[i + 4] * x[i + 4] + a[i + 5] * x[i + 5];
        im += a[i + 4] * x[i + 5] - a[i + 5] * x[i + 4];
      }
      for (; i != x.length; i += 2) {
        re += a[i] * x[i] + a[i + 1] * x[i + 1];
        im += a[i] * x[i + 1] - a[i + 1] * x[i];
      }
      result[to] = re;
      result[to + 1] = im;
    }
  }

  /** target += (re + j·im)·a, from one element up to another. */
  static void add(double[] target, double re, double im, double[] a, int from, int to) {
    int i = from == 0 ? bulk(to) : from;
    if (i > from) {
      MatrixKernels.CHOSEN.add(target, re, im, a, i);
    }
    for (; i < to - 9; i += 10) {
      double x = a[i];
      double y = a[i + 1];
      target[i] += re * x - im * y;
      target[i + 1] += re * y + im * x;
      x = a[i + 2];
      y = a[i + 3];
      target[i + 2] += re * x - im * y;
      target[i + 3] += re * y + im * x;
      x = a[i + 4];
      y = a[i + 5];
      target[i + 4] += re * x - im * y;
      target[i + 5] += re * y + im * x;
      x = a[i + 6];
      y = a[i + 7];
      target[i + 6] += re * x - im * y;
      target[i + 7] += re * y + im * x;
      x = a[i + 8];
      y = a[i + 9];
      target[i + 8] += re * x - im * y;
      target[i + 9] += re * y + im * x;
    }
    for (; i != to; i += 2) {
      double x = a[i];
      double y = a[i + 1];
      target[i] += re * x - im * y;
      target[i + 1] += re * y + im * x;
    }
  }

  /** target ← keep·target + factor·a, for real numbers. */
  static void blend(double[] target, double keep, double factor, double[] a) {
    int i = bulk(a.length);
    if (i > 0) {
      MatrixKernels.CHOSEN.blend(target, keep, factor, a, i);
    }
    for (; i < a.length - 11; i += 12) {
      target[i] = keep * target[i] + factor * a[i];
      target[i + 1] = keep * target[i + 1] + factor * a[i + 1];
      target[i + 2] = keep * target[i + 2] + factor * a[i + 2];
      target[i + 3] = keep * target[i + 3] + factor * a[i + 3];
      target[i + 4] = keep * target[i + 4] + factor * a[i + 4];
      target[i + 5] = keep * target[i + 5] + factor * a[i + 5];
      target[i + 6] = keep * target[i + 6] + factor * a[i + 6];
      target[i + 7] = keep * target[i + 7] + factor * a[i + 7];
      target[i + 8] = keep * target[i + 8] + factor * a[i + 8];
      target[i + 9] = keep * target[i + 9] + factor * a[i + 9];
      target[i + 10] = keep * target[i + 10] + factor * a[i + 10];
      target[i + 11] = keep * target[i + 11] + factor * a[i + 11];
    }
    for (; i != a.length; i++) {
      target[i] = keep * target[i] + factor * a[i];
    }
  }
}
