package io.locsme.linalg;

/** Products of complex matrices, each given by its columns. Internal. */
public final class Products {
  private static final ThreadLocal<Products> WORKSPACE = ThreadLocal.withInitial(Products::new);

  private final Panel left = new Panel();
  private final Panel right = new Panel();
  private final Panel result = new Panel();

  private Products() {}

  /** AB. */
  public static double[][] times(double[][] a, double[][] b, Scratch scratch) {
    Products work = WORKSPACE.get();
    work.right.setTurns(a);
    work.left.setRows(b);
    return work.product(2 * a.length, scratch.columns(b.length, a[0].length));
  }

  /** AᴴB. */
  public static double[][] adjointTimes(double[][] a, double[][] b, Scratch scratch) {
    Products work = WORKSPACE.get();
    work.right.setAdjoint(a, a[0].length);
    work.left.setRows(b);
    return work.product(a[0].length, scratch.columns(b.length, 2 * a.length));
  }

  /** A ← AB, for a square real B whose columns are these rows of a matrix, in this order. */
  static double[][] timesReal(double[][] a, double[] rows, int[] order) {
    Products work = WORKSPACE.get();
    work.right.setRows(a);
    Panel left = work.left.reshape(order.length, a.length);
    for (int k = 0; k < order.length; k++) {
      System.arraycopy(rows, order[k] * a.length, left.data(), k * left.width(), a.length);
    }
    return work.product(a.length, a);
  }

  private double[][] product(int depth, double[][] columns) {
    int length = columns[0].length;
    result.reshape(columns.length, length).setProduct(left, right, 0, columns.length, depth);
    for (int k = 0; k < columns.length; k++) {
      System.arraycopy(result.data(), k * result.width(), columns[k], 0, length);
    }
    return columns;
  }
}
