package io.locsme.linalg;

import java.util.Arrays;

/**
 * The normal equations of many least-squares problems of one shape: z ≈ Gu, for inputs u and
 * outputs z. It keeps the sums of uuᴴ and of zuᴴ, which are the first columns of the lower triangle
 * of Σvvᴴ for v = [u; z]. Internal.
 */
public final class NormalEquations {
  private final int inputs;
  private final int outputs;
  private final ComplexRow[] sums;

  public NormalEquations(int inputs, int outputs, int problems) {
    this.inputs = inputs;
    this.outputs = outputs;
    sums = ComplexRow.many(start(inputs + outputs), problems);
  }

  /** The place of a row's first entry. */
  private int start(int row) {
    int within = Math.min(row, inputs);
    return within * (within + 1) / 2 + (row - within) * inputs;
  }

  /** Adds one observation v. */
  public void add(ComplexRow[] v) {
    for (int i = 0, at = 0; i < v.length; i++) {
      for (int j = 0; j <= Math.min(i, inputs - 1); j++) {
        sums[at++].addConjugateProduct(1, v[i], v[j]);
      }
    }
  }

  /** Keeps this share of the sums. */
  public void forget(float keep) {
    for (ComplexRow sum : sums) {
      sum.set(sum, keep);
    }
  }

  /**
   * G = Σzuᴴ·(Σuuᴴ + δI)⁻¹, row after row, by Cholesky's method. The loading δ is given as a share
   * of the diagonal's mean.
   */
  public ComplexRow[] solve(double loading) {
    int problems = sums[0].size();
    float[] floor = new float[problems];
    for (int i = 0; i < inputs; i++) {
      float[] diagonal = sums[start(i) + i].re();
      for (int k = 0; k < problems; k++) {
        floor[k] += (float) (loading / inputs) * diagonal[k];
      }
    }
    // The rows of the inputs become L, with Σuuᴴ + δI = LLᴴ, and those of the outputs Σzuᴴ·L⁻ᴴ.
    ComplexRow[] l = ComplexRow.many(sums.length, problems);
    float[][] reciprocals = new float[inputs][];
    for (int i = 0, at = 0; i < inputs + outputs; i++) {
      for (int j = 0; j <= Math.min(i, inputs - 1); j++, at++) {
        l[at].set(sums[at], 1);
        for (int n = 0; n < j; n++) {
          l[at].addConjugateProduct(-1, l[start(i) + n], l[start(j) + n]);
        }
        if (j == i) {
          reciprocals[i] = reciprocalRoots(l[at].re(), floor);
        } else {
          l[at].set(l[at], reciprocals[j]);
        }
      }
    }
    ComplexRow[] g = Arrays.copyOfRange(l, start(inputs), l.length);
    for (int row = 0; row < g.length; row += inputs) {
      for (int j = inputs - 1; j >= 0; j--) {
        for (int i = j + 1; i < inputs; i++) {
          g[row + j].addProduct(-1, g[row + i], l[start(i) + j]);
        }
        g[row + j].set(g[row + j], reciprocals[j]);
      }
    }
    return g;
  }

  /** A problem without data gets 0, and so does its solution. */
  private static float[] reciprocalRoots(float[] pivots, float[] floor) {
    float[] roots = new float[pivots.length];
    for (int k = 0; k < roots.length; k++) {
      roots[k] =
          floor[k] >= Float.MIN_NORMAL
              ? (float) (1 / Math.sqrt(Math.max(pivots[k], 0) + floor[k]))
              : 0;
    }
    return roots;
  }

  public float[] state() {
    return ComplexRow.flattened(sums);
  }

  public void restore(float[] state) {
    ComplexRow.fill(sums, state);
  }
}
