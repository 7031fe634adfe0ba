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

  /** aᴴb. */
  public static Complex dot(double[] a, double[] b) {
    double re = 0;
    double im = 0;
    for (int i = 0; i < a.length; i += 2) {
      re += a[i] * b[i] + a[i + 1] * b[i + 1];
      im += a[i] * b[i + 1] - a[i + 1] * b[i];
    }
    return new Complex(re, im);
  }

  /** Re(aᴴb). */
  public static double realDot(double[] a, double[] b) {
    double sum = 0;
    for (int i = 0; i < a.length; i += 2) {
      sum += a[i] * b[i] + a[i + 1] * b[i + 1];
    }
    return sum;
  }

  /** ‖a‖². */
  public static double energy(double[] a) {
    return realDot(a, a);
  }

  /** target += factor·a. */
  public static void addScaled(double[] target, Complex factor, double[] a) {
    double re = factor.re();
    double im = factor.im();
    for (int i = 0; i < a.length; i += 2) {
      double x = a[i];
      double y = a[i + 1];
      target[i] += re * x - im * y;
      target[i + 1] += re * y + im * x;
    }
  }

  /** target += factor·a. */
  public static void addScaled(double[] target, double factor, double[] a) {
    for (int i = 0; i < a.length; i++) {
      target[i] += factor * a[i];
    }
  }

  public static double[] scaled(double[] a, double factor) {
    double[] result = new double[a.length];
    for (int i = 0; i < a.length; i++) {
      result[i] = factor * a[i];
    }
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
    for (int i = 0; i < a.length; i++) {
      result[i] = a[i] * factors[i / 2];
    }
    return result;
  }

  /** a∘b, entry by entry. */
  public static double[] product(double[] a, double[] b) {
    double[] result = new double[a.length];
    for (int i = 0; i < a.length; i += 2) {
      result[i] = a[i] * b[i] - a[i + 1] * b[i + 1];
      result[i + 1] = a[i] * b[i + 1] + a[i + 1] * b[i];
    }
    return result;
  }

  /** conj(a)∘b, entry by entry. */
  public static double[] conjugateProduct(double[] a, double[] b) {
    double[] result = new double[a.length];
    for (int i = 0; i < a.length; i += 2) {
      result[i] = a[i] * b[i] + a[i + 1] * b[i + 1];
      result[i + 1] = a[i] * b[i + 1] - a[i + 1] * b[i];
    }
    return result;
  }

  /** Each entry of a over its own real divisor. */
  public static double[] divided(double[] a, double[] divisors) {
    double[] result = new double[a.length];
    for (int i = 0; i < a.length; i++) {
      result[i] = a[i] / divisors[i / 2];
    }
    return result;
  }

  /** 1 − |aᴴb|²/(‖a‖²‖b‖²): the share of either vector that the other leaves unexplained. */
  public static double misfit(double[] a, double[] b) {
    return Math.max(0, 1 - dot(a, b).power() / energy(a) / energy(b));
  }

  public static double[] difference(double[] a, double[] b) {
    double[] result = a.clone();
    addScaled(result, -1, b);
    return result;
  }

  public static double[] unit(double[] a) {
    return scaled(a, 1 / Math.sqrt(energy(a)));
  }

  /** Aᴴx, for A given by its columns. */
  public static double[] coordinates(double[][] columns, double[] x) {
    double[] result = new double[2 * columns.length];
    for (int k = 0; k < columns.length; k++) {
      Complex value = dot(columns[k], x);
      result[2 * k] = value.re();
      result[2 * k + 1] = value.im();
    }
    return result;
  }

  /** Ac, for A given by its columns. */
  public static double[] combine(double[][] columns, double[] c) {
    double[] result = new double[columns[0].length];
    for (int k = 0; k < columns.length; k++) {
      addScaled(result, entry(c, k), columns[k]);
    }
    return result;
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
