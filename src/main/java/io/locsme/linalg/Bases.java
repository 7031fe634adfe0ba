package io.locsme.linalg;

import static io.locsme.linalg.ComplexVectors.addScaled;
import static io.locsme.linalg.ComplexVectors.dot;
import static io.locsme.linalg.ComplexVectors.energy;
import static io.locsme.linalg.ComplexVectors.unit;

import java.util.ArrayList;
import java.util.List;

/** Orthonormal bases by Gram-Schmidt, each given by its columns. */
public final class Bases {
  /** Of a vector that keeps less than this share of its energy, only rounding is left. */
  private static final double ROUNDING = 1e-16;

  private Bases() {}

  /** The part of v outside the span of a basis. */
  public static double[] beyond(List<double[]> basis, double[] v) {
    double[] rest = v.clone();
    for (int pass = 0; pass < 2; pass++) {
      for (double[] column : basis) {
        addScaled(rest, dot(column, rest).times(-1), column);
      }
      if (energy(rest) > energy(v) / 2) {
        break; // a second pass is only needed after cancellation
      }
    }
    return rest;
  }

  /** Adds to the basis what is new in v, if anything is. */
  public static boolean add(List<double[]> basis, double[] v) {
    double[] rest = beyond(basis, v);
    return energy(rest) > ROUNDING * energy(v) && basis.add(unit(rest));
  }

  /** A basis that goes on from {@code start} with the candidates, then with the axes. */
  public static double[][] extend(double[][] start, double[][] candidates, int size) {
    int length = (start.length > 0 ? start : candidates)[0].length;
    List<double[]> basis = new ArrayList<>();
    for (double[] column : start) {
      basis.add(column.clone());
    }
    for (int next = 0; basis.size() < size; next++) {
      add(
          basis,
          next < candidates.length ? candidates[next] : axis(length, next - candidates.length));
    }
    return basis.toArray(double[][]::new);
  }

  /** The unit vector along one axis, in {@code length} numbers. */
  public static double[] axis(int length, int index) {
    double[] v = new double[length];
    v[2 * index] = 1;
    return v;
  }
}
