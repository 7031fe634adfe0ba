package io.locsme.linalg;

/** The kernels in plain Java. */
record ScalarKernels(String description) implements Kernels {
  @Override
  public int tapOf(int length, int group, int filter, int lane) {
    return (4 * group + filter) * LANES + lane;
  }

  @Override
  public void filter(float[] taps, int length, float[] x, int from, int count, float[] y, int to) {
    for (int t = 0; t < count; t++) {
      for (int f = 0; f < 4; f++) {
        y[to + 4 * t + f] =
            length < LANES
                ? shortSum(taps, f * LANES, x, from + t * length, length)
                : sum(taps, f * LANES, x, from + t * length, length);
      }
    }
  }

  /** For a snapshot that does not fill the lanes, and so never meets the vector path. */
  private static float shortSum(float[] taps, int tap, float[] x, int at, int length) {
    float sum = 0;
    for (int i = 0; i < length; i++) {
      sum += x[at + i] * taps[tap + LANES - length + i];
    }
    return sum;
  }

  private static float sum(float[] taps, int tap, float[] x, int at, int length) {
    int last = at + length - LANES;
    float s0 = x[last] * taps[tap];
    float s1 = x[last + 1] * taps[tap + 1];
    float s2 = x[last + 2] * taps[tap + 2];
    float s3 = x[last + 3] * taps[tap + 3];
    float s4 = x[last + 4] * taps[tap + 4];
    float s5 = x[last + 5] * taps[tap + 5];
    float s6 = x[last + 6] * taps[tap + 6];
    float s7 = x[last + 7] * taps[tap + 7];
    for (int i = at, j = tap + 4 * LANES; i < last; i += LANES, j += 4 * LANES) {
      s0 += x[i] * taps[j];
      s1 += x[i + 1] * taps[j + 1];
      s2 += x[i + 2] * taps[j + 2];
      s3 += x[i + 3] * taps[j + 3];
      s4 += x[i + 4] * taps[j + 4];
      s5 += x[i + 5] * taps[j + 5];
      s6 += x[i + 6] * taps[j + 6];
      s7 += x[i + 7] * taps[j + 7];
    }
    return ((s0 + s1) + (s2 + s3)) + ((s4 + s5) + (s6 + s7));
  }

  @Override
  public boolean centre(float[] y, int count, float[] offsets, float[] bounds, float[] sums) {
    for (int i = 0; i < count; i++) {
      float centred = y[i] - offsets[i & (LANES - 1)];
      if (y[i] == 0 || !(centred * centred < bounds[i & (LANES - 1)])) {
        return false;
      }
    }
    for (int i = 0; i < count; i++) {
      y[i] -= offsets[i & (LANES - 1)];
    }
    sumSquares(y, count, sums);
    return true;
  }

  @Override
  public void sumSquares(float[] y, int count, float[] sums) {
    for (int lane = 0; lane < LANES; lane++) {
      float sum = 0;
      for (int i = lane; i < count; i += LANES) {
        sum += y[i] * y[i];
      }
      sums[lane] = sum;
    }
  }

  @Override
  public void convolve(float[] re, float[] im, int[] offsets, float[] x, int count, float[] y) {
    for (int i = 0; i < count; i += 2) {
      float reRe = 0;
      float reIm = 0;
      float imRe = 0;
      float imIm = 0;
      for (int k = 0; k < re.length; k++) {
        int late = offsets[2 * k] + i;
        int early = offsets[2 * k + 1] + i;
        reRe += (x[late] + x[early]) * re[k];
        reIm += (x[late + 1] + x[early + 1]) * re[k];
        imRe += (x[late] - x[early]) * im[k];
        imIm += (x[late + 1] - x[early + 1]) * im[k];
      }
      y[i] = reRe - imIm;
      y[i + 1] = reIm + imRe;
    }
  }

  @Override
  public void gather(float[] x, int from, int stride, int length, int count, float[] y, int to) {
    for (int t = 0; t < count; t++) {
      System.arraycopy(x, from + t * stride, y, to + t * length, length);
    }
  }

  @Override
  public void radix4(float[] x, int from, int apart, int length, float[] twiddles, int at) {
    for (int a = from; a < from + length; a += 2) {
      int b = a + apart;
      int c = b + apart;
      int d = c + apart;
      float sumRe = x[a] + x[c];
      float sumIm = x[a + 1] + x[c + 1];
      float otherRe = x[b] + x[d];
      float otherIm = x[b + 1] + x[d + 1];
      float evenRe = x[a] - x[c];
      float evenIm = x[a + 1] - x[c + 1];
      float oddRe = -(x[b + 1] - x[d + 1]);
      float oddIm = x[b] - x[d];
      x[a] = sumRe + otherRe;
      x[a + 1] = sumIm + otherIm;
      turn(sumRe - otherRe, sumIm - otherIm, twiddles, at, x, b);
      turn(evenRe - oddRe, evenIm - oddIm, twiddles, at + 2, x, c);
      turn(evenRe + oddRe, evenIm + oddIm, twiddles, at + 4, x, d);
    }
  }

  private static void turn(float re, float im, float[] twiddles, int at, float[] x, int to) {
    x[to] = re * twiddles[at] - im * twiddles[at + 1];
    x[to + 1] = im * twiddles[at] + re * twiddles[at + 1];
  }

  @Override
  public void radix2(float[] x, int from, int length) {
    for (int i = from; i < from + length; i++) {
      float difference = x[i] - x[i + length];
      x[i] += x[i + length];
      x[i + length] = difference;
    }
  }

  @Override
  public void scale(float[] x, int from, int count, float factor, float[] y, int to) {
    for (int i = 0; i < count; i++) {
      y[to + i] = x[from + i] * factor;
    }
  }

  @Override
  public boolean areWithin(float[] x, int from, int count, float bound) {
    boolean within = true;
    for (int i = from; i < from + count; i++) {
      within &= Math.abs(x[i]) < bound;
    }
    return within;
  }

  @Override
  public void widen(byte[] bytes, int from, int count, float scale, float[] y) {
    widen(bytes, from, 0, count, scale, y);
  }

  /** Only the numbers from {@code first} on. */
  static void widen(byte[] bytes, int from, int first, int count, float scale, float[] y) {
    for (int i = first; i < count; i++) {
      y[i] = (float) ((bytes[from + 2 * i + 1] << 8) | (bytes[from + 2 * i] & 0xFF)) * scale;
    }
  }
}
