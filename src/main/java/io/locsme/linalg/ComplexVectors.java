package io.locsme.linalg;

/** Complex vectors held as {@code re, im, re, im, ...}. Internal. */
public final class ComplexVectors {
  private ComplexVectors() {}

  public static Complex entry(double[] a, int index) {
    return new Complex(a[2 * index], a[2 * index + 1]);
  }

  public static void set(double[] a, int index, Complex value) {
    a[2 * index] = value.re();
    a[2 * index + 1] = value.im();
  }

  /** Copies the snapshot with this number into x. False if it is silent or not finite. */
  public static boolean load(float[] samples, int index, double[] x) {
    double energy = 0;
    for (int i = 0, at = index * x.length; i < x.length; i += 2) {
      double re = samples[at + i];
      double im = samples[at + i + 1];
      x[i] = re;
      x[i + 1] = im;
      energy += re * re + im * im;
    }
    return energy > 0 && energy < Double.POSITIVE_INFINITY;
  }

  /**
   * Writes (x − offsets)∘factors for the snapshot x with this number into the start of y, and
   * returns its energy. The factors are real, and are given for each part.
   */
  public static double load(
      float[] samples, int index, double[] offsets, double[] factors, double[] y) {
    int bulk = offsets.length & -MatrixKernels.STEP;
    int from = index * offsets.length;
    MatrixKernels.CHOSEN.widen(samples, from, offsets, factors, y, bulk);
    double energy = MatrixKernels.CHOSEN.dot(y, y, bulk, 0);
    for (int i = bulk; i != offsets.length; i++) {
      y[i] = (samples[from + i] - offsets[i]) * factors[i];
      energy += y[i] * y[i];
    }
    return energy;
  }

  /** aᴴb. */
  public static Complex dot(double[] a, double[] b) {
    return new Complex(Loops.dot(a, b, 0), Loops.dot(a, b, 1));
  }

  /** Re(aᴴb). */
  public static double realDot(double[] a, double[] b) {
    return Loops.dot(a, b, 0);
  }

  /** |aᴴb|². */
  public static double dotPower(double[] a, double[] b) {
    double re = Loops.dot(a, b, 0);
    double im = Loops.dot(a, b, 1);
    return re * re + im * im;
  }

  /** v −= b·aᴴv. Returns |aᴴv|². */
  public static double deflate(double[] v, double[] a, double[] b) {
    double re = Loops.dot(a, v, 0);
    double im = Loops.dot(a, v, 1);
    Loops.add(v, -re, -im, b, 0, v.length);
    return re * re + im * im;
  }

  /** ‖a‖². */
  public static double energy(double[] a) {
    return realDot(a, a);
  }

  /** target += factor·a. */
  public static void addScaled(double[] target, Complex factor, double[] a) {
    Loops.add(target, factor.re(), factor.im(), a, 0, a.length);
  }

  /** target += factor·a. */
  public static void addScaled(double[] target, double factor, double[] a) {
    Loops.blend(target, 1, factor, a);
  }

  /** a ← factor·a, which it returns. */
  public static double[] scale(double[] a, double factor) {
    Loops.blend(a, 0, factor, a);
    return a;
  }

  /** The same for a complex factor. */
  public static double[] scale(double[] a, Complex factor) {
    for (int i = 0; i != a.length; i += 2) {
      double re = factor.re() * a[i] - factor.im() * a[i + 1];
      a[i + 1] = factor.re() * a[i + 1] + factor.im() * a[i];
      a[i] = re;
    }
    return a;
  }

  public static double[] scaled(double[] a, double factor) {
    double[] result = new double[a.length];
    Loops.blend(result, 0, factor, a);
    return result;
  }

  public static double[] scaled(double[] a, Complex factor) {
    double[] result = new double[a.length];
    addScaled(result, factor, a);
    return result;
  }

  /** Each entry of a times its own real factor. */
  public static double[] multiplied(double[] a, double[] factors) {
    double[] result = new double[a.length];
    for (int m = 0; m < a.length / 2; m++) {
      result[2 * m] = a[2 * m] * factors[m];
      result[2 * m + 1] = a[2 * m + 1] * factors[m];
    }
    return result;
  }

  /** j·factor·(rates∘a): how a changes when each entry's phase turns at its own rate. */
  public static double[] turning(double[] a, double[] rates, double factor) {
    return turning(a, rates, factor, new double[a.length]);
  }

  /** The same into a result. */
  public static double[] turning(double[] a, double[] rates, double factor, double[] result) {
    for (int m = 0; m != rates.length; m++) {
      result[2 * m] = -factor * rates[m] * a[2 * m + 1];
      result[2 * m + 1] = factor * rates[m] * a[2 * m];
    }
    return result;
  }

  public static double[] conjugate(double[] a) {
    double[] result = a.clone();
    for (int i = 1; i < result.length; i += 2) {
      result[i] = -result[i];
    }
    return result;
  }

  /** a∘b, entry by entry. */
  public static double[] product(double[] a, double[] b) {
    return product(a, b, new double[a.length]);
  }

  /** The same into a result, which may be either of them. */
  public static double[] product(double[] a, double[] b, double[] result) {
    for (int i = 0; i != a.length; i += 2) {
      double re = a[i] * b[i] - a[i + 1] * b[i + 1];
      result[i + 1] = a[i] * b[i + 1] + a[i + 1] * b[i];
      result[i] = re;
    }
    return result;
  }

  /** a over b, entry by entry. */
  public static double[] quotient(double[] a, double[] b) {
    double[] result = new double[a.length];
    for (int m = 0; m < a.length / 2; m++) {
      set(result, m, entry(a, m).times(entry(b, m).inverse()));
    }
    return result;
  }

  /** conj(a)∘b, entry by entry. */
  public static double[] conjugateProduct(double[] a, double[] b) {
    return conjugateProduct(a, b, new double[a.length]);
  }

  /** The same into a result, which may be b. */
  public static double[] conjugateProduct(double[] a, double[] b, double[] result) {
    for (int i = 0; i != a.length; i += 2) {
      double re = a[i] * b[i] + a[i + 1] * b[i + 1];
      result[i + 1] = a[i] * b[i + 1] - a[i + 1] * b[i];
      result[i] = re;
    }
    return result;
  }

  /** Each entry of a over its own real divisor. */
  public static double[] divided(double[] a, double[] divisors) {
    double[] result = new double[a.length];
    for (int m = 0; m < a.length / 2; m++) {
      double factor = 1 / divisors[m];
      result[2 * m] = a[2 * m] * factor;
      result[2 * m + 1] = a[2 * m + 1] * factor;
    }
    return result;
  }

  /** 1 − |aᴴb|²/(‖a‖²‖b‖²): the share of either vector that the other leaves unexplained. */
  public static double misfit(double[] a, double[] b) {
    return Math.max(0, 1 - dotPower(a, b) / energy(a) / energy(b));
  }

  /** ‖a − b‖². */
  public static double squaredDistance(double[] a, double[] b) {
    double sum = 0;
    for (int i = 0; i != a.length; i += 2) {
      sum += (a[i] - b[i]) * (a[i] - b[i]) + (a[i + 1] - b[i + 1]) * (a[i + 1] - b[i + 1]);
    }
    return sum;
  }

  public static double[] difference(double[] a, double[] b) {
    double[] result = a.clone();
    addScaled(result, -1, b);
    return result;
  }

  public static double[] unit(double[] a) {
    return scaled(a, 1 / Math.sqrt(energy(a)));
  }

  /** Scales a to unit length, and returns it. */
  public static double[] normalize(double[] a) {
    return scale(a, 1 / Math.sqrt(energy(a)));
  }

  /** Aᴴx, for A given by its columns. */
  public static double[] coordinates(double[][] columns, double[] x) {
    return coordinates(columns, x, new double[2 * columns.length]);
  }

  /** The same into a result, for as many columns as that has entries. */
  public static double[] coordinates(double[][] columns, double[] x, double[] result) {
    Loops.coordinates(columns, x, result);
    return result;
  }

  /** Ac, for A given by its columns. */
  public static double[] combine(double[][] columns, double[] c) {
    return addCombined(new double[columns[0].length], columns, c);
  }

  /** target += Ac, which it returns. */
  public static double[] addCombined(double[] target, double[][] columns, double[] c) {
    for (int k = 0; k != columns.length; k++) {
      Loops.add(target, c[2 * k], c[2 * k + 1], columns[k], 0, target.length);
    }
    return target;
  }

  /** AAᴴx: the part of x within the span of orthonormal columns. */
  public static double[] project(double[][] columns, double[] x) {
    return combine(columns, coordinates(columns, x));
  }

  /** A += factor·xxᴴ, for A given by its columns. */
  public static void addOuter(double[][] columns, double factor, double[] x) {
    for (int k = 0; k < columns.length; k++) {
      addScaled(columns[k], entry(x, k).conjugate().times(factor), x);
    }
  }

  /** So many entries of 1: what an offset that all channels share looks like. */
  public static double[] ones(int entries) {
    double[] ones = new double[2 * entries];
    for (int m = 0; m < entries; m++) {
      ones[2 * m] = 1;
    }
    return ones;
  }
}
