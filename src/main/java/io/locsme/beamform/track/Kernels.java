package io.locsme.beamform.track;

import static io.locsme.linalg.ComplexVectors.addScaled;
import static io.locsme.linalg.ComplexVectors.combine;
import static io.locsme.linalg.ComplexVectors.dot;
import static io.locsme.linalg.ComplexVectors.energy;

import io.locsme.linalg.Complex;
import java.util.Arrays;

/** The loops that run for each snapshot. Sums go in time order, so block size cannot matter. */
public final class Kernels {
  private Kernels() {}

  /**
   * y = wᴴx and z = vᴴx for {@code count} snapshots, from element {@code from} of x to element
   * {@code to} of y and z. The two filters share the loads of x, and hide each other's latency.
   */
  public static void beams(
      double[] w, double[] v, float[] x, int from, int count, double[] y, double[] z, int to) {
    int length = w.length;
    for (int t = 0; t < count; t++) {
      int at = from + t * length;
      double yRe = 0;
      double yIm = 0;
      double zRe = 0;
      double zIm = 0;
      for (int i = 0; i < length; i += 2) {
        double re = x[at + i];
        double im = x[at + i + 1];
        yRe += w[i] * re + w[i + 1] * im;
        yIm += w[i] * im - w[i + 1] * re;
        zRe += v[i] * re + v[i + 1] * im;
        zIm += v[i] * im - v[i + 1] * re;
      }
      y[to + 2 * t] = yRe;
      y[to + 2 * t + 1] = yIm;
      z[to + 2 * t] = zRe;
      z[to + 2 * t + 1] = zIm;
    }
  }

  /** z = Vᴴx and B += xzᴴ. */
  public static void correlate(double[][] probes, double[][] products, double[] x) {
    int k = 0;
    for (; k + 1 < probes.length; k += 2) { // two at once share the loads of x
      double[] u = probes[k];
      double[] v = probes[k + 1];
      double uRe = 0;
      double uIm = 0;
      double vRe = 0;
      double vIm = 0;
      for (int i = 0; i < x.length; i += 2) {
        double re = x[i];
        double im = x[i + 1];
        uRe += u[i] * re + u[i + 1] * im;
        uIm += u[i] * im - u[i + 1] * re;
        vRe += v[i] * re + v[i + 1] * im;
        vIm += v[i] * im - v[i + 1] * re;
      }
      double[] first = products[k];
      double[] second = products[k + 1];
      for (int i = 0; i < x.length; i += 2) {
        double re = x[i];
        double im = x[i + 1];
        first[i] += uRe * re + uIm * im;
        first[i + 1] += uRe * im - uIm * re;
        second[i] += vRe * re + vIm * im;
        second[i + 1] += vRe * im - vIm * re;
      }
    }
    if (k < probes.length) {
      Complex z = dot(probes[k], x);
      addScaled(products[k], z.conjugate(), x);
    }
  }

  /** S += xxᴴ, on and below the diagonal. */
  public static void accumulate(double[][] columns, double[] x) {
    for (int k = 0; k < columns.length; k++) {
      double[] column = columns[k];
      double re = x[2 * k];
      double im = x[2 * k + 1];
      for (int i = 2 * k; i < x.length; i += 2) {
        column[i] += re * x[i] + im * x[i + 1];
        column[i + 1] += re * x[i + 1] - im * x[i];
      }
    }
  }

  /** SV, for the half of S that {@link #accumulate} keeps. */
  public static double[][] applied(double[][] columns, double[][] probes) {
    for (int k = 0; k < columns.length; k++) {
      for (int row = 0; row < k; row++) {
        columns[k][2 * row] = columns[row][2 * k];
        columns[k][2 * row + 1] = -columns[row][2 * k + 1];
      }
    }
    return Arrays.stream(probes).map(probe -> combine(columns, probe)).toArray(double[][]::new);
  }

  /** Copies a snapshot into x and returns its energy: 0 if it is silent or not finite. */
  public static double load(float[] samples, int from, double[] x) {
    for (int i = 0; i < x.length; i++) {
      x[i] = samples[from + i];
    }
    double total = energy(x);
    return Double.isFinite(total) ? total : 0;
  }
}
