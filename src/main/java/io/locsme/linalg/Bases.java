package io.locsme.linalg;

import static io.locsme.linalg.ComplexVectors.energy;
import static io.locsme.linalg.ComplexVectors.scale;

import java.util.ArrayList;
import java.util.List;

/** Orthonormal bases by Gram-Schmidt, each given by its columns. */
public final class Bases {
  /** Of a vector that keeps less than this share of its energy, only rounding is left. */
  private static final double ROUNDING = 1e-16;

  private static final double[][] NONE = {};

  private Bases() {}

  /** The part of v outside the span of a basis. */
  public static double[] beyond(List<double[]> basis, double[] v) {
    return beyond(basis.toArray(NONE), basis.size(), v);
  }

  /** The same, for the first so many columns. */
  public static double[] beyond(double[][] basis, int count, double[] v) {
    return orthogonalize(basis, count, v.clone());
  }

  /** The same in place. It returns the vector. */
  public static double[] orthogonalize(double[][] basis, int count, double[] rest) {
    double removed = remove(basis, count, rest);
    if (removed > 0 && removed > energy(rest)) { // a second pass is only needed after cancellation
      remove(basis, count, rest);
    }
    return rest;
  }

  private static double remove(double[][] basis, int count, double[] v) {
    double removed = 0;
    for (int k = 0; k != count; k++) {
      removed += ComplexVectors.deflate(v, basis[k], basis[k]);
    }
    return removed;
  }

  /** Adds to the basis what is new in v, if anything is. */
  public static boolean add(List<double[]> basis, double[] v) {
    int count = basis.size();
    double[][] columns = basis.toArray(new double[count + 1][]);
    return append(columns, count, v.clone()) > count && basis.add(columns[count]);
  }

  /**
   * The same for the first {@code count} columns of an array with room for more. It overwrites v,
   * and returns the new count.
   */
  public static int append(double[][] basis, int count, double[] v) {
    double whole = energy(v);
    double left = energy(orthogonalize(basis, count, v));
    if (!(left > ROUNDING * whole)) {
      return count;
    }
    basis[count] = scale(v, 1 / Math.sqrt(left));
    return count + 1;
  }

  /** A basis that goes on from {@code start} with the candidates, then with the axes. */
  public static double[][] extend(double[][] start, double[][] candidates, int size) {
    return extend(start, candidates, size, Scratch.NONE);
  }

  /** The same with borrowed columns. */
  public static double[][] extend(
      double[][] start, double[][] candidates, int size, Scratch scratch) {
    int length = (start.length > 0 ? start : candidates)[0].length;
    double[][] basis = new double[Math.max(size, start.length)][];
    for (int k = 0; k < start.length; k++) {
      basis[k] = scratch.copy(start[k]);
    }
    for (int next = 0, count = start.length; count < size; next++) {
      double[] v =
          next < candidates.length
              ? scratch.copy(candidates[next])
              : axis(length, next - candidates.length);
      count = append(basis, count, v);
    }
    return basis;
  }

  /** The unit vector along one axis, in {@code length} numbers. */
  public static double[] axis(int length, int index) {
    double[] v = new double[length];
    v[2 * index] = 1;
    return v;
  }

  /**
   * The dual basis: filters of which each passes one column with unit gain, and blocks the rest.
   */
  public static double[][] dual(double[][] columns) {
    double[][] filters = new double[columns.length][];
    for (int k = 0; k < filters.length; k++) {
      List<double[]> others = new ArrayList<>();
      for (int j = 1; j < columns.length; j++) {
        add(others, columns[(k + j) % columns.length]);
      }
      double[] own = beyond(others, columns[k]);
      filters[k] = ComplexVectors.scale(own, 1 / ComplexVectors.energy(own));
    }
    return filters;
  }
}
