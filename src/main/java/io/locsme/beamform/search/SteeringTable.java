package io.locsme.beamform.search;

import io.locsme.array.SearchGrid;
import io.locsme.linalg.Phasors;
import java.util.Arrays;

/** Fits a vector to every wave of a grid at once, in loops that the compiler vectorises. */
final class SteeringTable {
  private final SearchGrid.Grid grid;
  private final float[][] cosines;
  private final float[][] sines;
  private final float[] re;
  private final float[] im;
  private double frequency = Double.NaN;

  SteeringTable(SearchGrid.Grid grid, int sensors) {
    this.grid = grid;
    cosines = new float[sensors][grid.size()];
    sines = new float[sensors][grid.size()];
    re = new float[grid.size()];
    im = new float[grid.size()];
  }

  /** |aᴴx|²/M² at each point. It is fastest when calls of one frequency follow each other. */
  float[] fits(double at, double[] x) {
    if (at != frequency) {
      tune(at);
    }
    Arrays.fill(re, 0);
    Arrays.fill(im, 0);
    for (int m = 0; m < cosines.length; m++) {
      float xr = (float) (x[2 * m] / cosines.length);
      float xi = (float) (x[2 * m + 1] / cosines.length);
      add(re, xr, cosines[m], xi, sines[m]);
      add(im, xi, cosines[m], -xr, sines[m]);
    }
    float[] fits = new float[re.length];
    for (int point = 0; point < fits.length; point++) {
      fits[point] = re[point] * re[point] + im[point] * im[point];
    }
    return fits;
  }

  private static void add(float[] sums, float a, float[] first, float b, float[] second) {
    for (int point = 0; point < sums.length; point++) {
      sums[point] += a * first[point] + b * second[point];
    }
  }

  private void tune(double at) {
    frequency = at;
    double[] a = new double[2 * cosines.length];
    for (int point = 0; point < re.length; point++) {
      Phasors.roughly(grid.advances(point), at, a);
      for (int m = 0; m < cosines.length; m++) {
        cosines[m][point] = (float) a[2 * m];
        sines[m][point] = (float) a[2 * m + 1];
      }
    }
  }
}
