package io.locsme.linalg;

import java.util.Arrays;

/**
 * Copies arrays out of a stage into its state, and back. A stored array of the wrong size is
 * refused. Internal.
 */
public final class Buffers {
  private Buffers() {}

  public static double[][] copy(double[][] columns) {
    double[][] copy = new double[columns.length][];
    Arrays.setAll(copy, k -> columns[k].clone());
    return copy;
  }

  public static void fill(double[] target, double[] stored) {
    System.arraycopy(stored, 0, target, 0, checked(stored.length, target.length));
  }

  public static void fill(float[] target, float[] stored) {
    System.arraycopy(stored, 0, target, 0, checked(stored.length, target.length));
  }

  public static void fill(int[] target, int[] stored) {
    System.arraycopy(stored, 0, target, 0, checked(stored.length, target.length));
  }

  public static void fill(double[][] target, double[][] stored) {
    for (int k = checked(stored.length, target.length) - 1; k >= 0; k--) {
      fill(target[k], stored[k]);
    }
  }

  /** These columns, if each has this length. */
  public static double[][] checked(double[][] stored, int length) {
    for (double[] column : stored) {
      checked(column.length, length);
    }
    return stored;
  }

  /** The stored size, if it is the expected one. */
  public static int checked(int stored, int expected) {
    if (stored != expected) {
      throw new IllegalArgumentException(
          "it has " + stored + " values where " + expected + " belong");
    }
    return stored;
  }
}
