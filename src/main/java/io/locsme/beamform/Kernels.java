package io.locsme.beamform;

import static io.locsme.linalg.ComplexVectors.addScaled;
import static io.locsme.linalg.ComplexVectors.combine;
import static io.locsme.linalg.ComplexVectors.dot;
import static io.locsme.linalg.ComplexVectors.energy;

import io.locsme.linalg.Complex;
import java.util.Arrays;

/** The loops that run for each snapshot. Sums go in time order, so block size cannot matter. */
final class Kernels {
  private Kernels() {}

  /** y = gain·wᴴx for {@code count} snapshots, from element {@code from} to element {@code to}. */
  static void beam(double[] w, double gain, float[] x, int from, int count, float[] y, int to) {
    int length = w.length;
    int t = 0;
    for (; t + 1 < count; t += 2) { // two at once share the loads of w and hide the adds' latency
      int a = from + t * length;
      int b = a + length;
      double aRe = 0;
      double aIm = 0;
      double bRe = 0;
      double bIm = 0;
      for (int i = 0; i < length; i += 2) {
        double re = w[i];
        double im = w[i + 1];
        double a0 = x[a + i];
        double a1 = x[a + i + 1];
        double b0 = x[b + i];
        double b1 = x[b + i + 1];
        aRe += re * a0 + im * a1;
        aIm += re * a1 - im * a0;
        bRe += re * b0 + im * b1;
        bIm += re * b1 - im * b0;
      }
      y[to + 2 * t] = (float) (gain * aRe);
      y[to + 2 * t + 1] = (float) (gain * aIm);
      y[to + 2 * t + 2] = (float) (gain * bRe);
      y[to + 2 * t + 3] = (float) (gain * bIm);
    }
    if (t < count) {
      int a = from + t * length;
      double aRe = 0;
      double aIm = 0;
      for (int i = 0; i < length; i += 2) {
        aRe += w[i] * x[a + i] + w[i + 1] * x[a + i + 1];
        aIm += w[i] * x[a + i + 1] - w[i + 1] * x[a + i];
      }
      y[to + 2 * t] = (float) (gain * aRe);
      y[to + 2 * t + 1] = (float) (gain * aIm);
    }
  }

  /** z = Vᴴx and B += xzᴴ. Returns the energy of the first {@code leading} entries of z. */
  static double correlate(double[][] probes, double[][] products, int leading, double[] x) {
    double captured = 0;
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
      captured += k < leading ? uRe * uRe + uIm * uIm : 0;
      captured += k + 1 < leading ? vRe * vRe + vIm * vIm : 0;
    }
    if (k < probes.length) {
      Complex z = dot(probes[k], x);
      addScaled(products[k], z.conjugate(), x);
      captured += k < leading ? z.power() : 0;
    }
    return captured;
  }

  /** S += xxᴴ, on and below the diagonal. */
  static void accumulate(double[][] columns, double[] x) {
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
  static double[][] applied(double[][] columns, double[][] probes) {
    for (int k = 0; k < columns.length; k++) {
      for (int row = 0; row < k; row++) {
        columns[k][2 * row] = columns[row][2 * k];
        columns[k][2 * row + 1] = -columns[row][2 * k + 1];
      }
    }
    return Arrays.stream(probes).map(probe -> combine(columns, probe)).toArray(double[][]::new);
  }

  /** Copies a snapshot into x and returns its energy: 0 if it is silent or not finite. */
  static double load(float[] samples, int from, double[] x) {
    for (int i = 0; i < x.length; i++) {
      x[i] = samples[from + i];
    }
    double total = energy(x);
    return Double.isFinite(total) ? total : 0;
  }
}
