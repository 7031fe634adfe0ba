package io.locsme.beamform.track;

import java.util.Arrays;

/**
 * Applies many filters to a run of snapshots at once. The samples are laid out by sensor first, so
 * that the compiler vectorises along time. Each sum keeps the order, and so the bits, of {@link
 * Kernels#beams}.
 */
public final class FilterRun {
  public static final int LONGEST = 256;

  /** Shorter runs are not worth laying out. */
  public static final int SHORTEST = 64;

  /** Nothing in it outlasts a call of the beamformer, so arrays take turns with one. */
  private static final ThreadLocal<FilterRun> SHARED = ThreadLocal.withInitial(FilterRun::new);

  private double[][] parts = new double[0][];
  private double[][] outputs = new double[0][];

  private FilterRun() {}

  /** y = wᴴx of each filter, for {@code count} snapshots from element {@code from} of x. */
  public static FilterRun of(double[][] filters, float[] x, int from, int count) {
    FilterRun run = SHARED.get();
    int length = filters[0].length;
    run.parts = run.parts.length < length ? new double[length][LONGEST] : run.parts;
    run.outputs =
        run.outputs.length < 2 * filters.length
            ? new double[2 * filters.length][LONGEST]
            : run.outputs;
    for (int i = 0; i < length; i += 2) {
      double[] re = run.parts[i];
      double[] im = run.parts[i + 1];
      for (int t = 0, at = from + i; t < count; t++, at += length) {
        re[t] = x[at];
        im[t] = x[at + 1];
      }
    }
    for (int f = 0; f < filters.length; f++) {
      run.apply(filters[f], run.outputs[2 * f], run.outputs[2 * f + 1], count);
    }
    return run;
  }

  private void apply(double[] w, double[] yRe, double[] yIm, int count) {
    Arrays.fill(yRe, 0);
    Arrays.fill(yIm, 0);
    for (int i = 0; i < w.length; i += 2) {
      add(yRe, w[i], parts[i], w[i + 1], parts[i + 1], count);
      add(yIm, w[i], parts[i + 1], -w[i + 1], parts[i], count);
    }
  }

  private static void add(double[] y, double a, double[] u, double b, double[] v, int count) {
    for (int t = 0; t < count; t++) {
      y[t] += a * u[t] + b * v[t];
    }
  }

  /**
   * Copies outputs of the filter with this number, as {@code re, im} pairs, to element {@code to}.
   */
  public void copy(int filter, int first, int count, double[] y, int to) {
    double[] re = outputs[2 * filter];
    double[] im = outputs[2 * filter + 1];
    for (int t = 0; t < count; t++) {
      y[to + 2 * t] = re[first + t];
      y[to + 2 * t + 1] = im[first + t];
    }
  }
}
