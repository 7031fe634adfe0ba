package io.locsme.linalg;

/** Products of complex matrices, each given by its columns. Internal. */
public final class Products {
  private static final ThreadLocal<Products> WORKSPACE = ThreadLocal.withInitial(Products::new);

  private final Strips right = new Strips();
  private final Panel result = new Panel();

  private Products() {}

  /** AB. */
  public static double[][] times(double[][] a, double[][] b, Scratch scratch) {
    Products work = WORKSPACE.get();
    work.right.setTurns(a);
    return work.product(b, 2 * a.length, scratch.columns(b.length, a[0].length));
  }

  /** AᴴB. */
  public static double[][] adjointTimes(double[][] a, double[][] b, Scratch scratch) {
    Products work = WORKSPACE.get();
    work.right.setAdjoint(a, a[0].length);
    return work.product(b, a[0].length, scratch.columns(b.length, 2 * a.length));
  }

  /** A ← AB, for a square real B. */
  static double[][] timesReal(double[][] a, double[][] b) {
    Products work = WORKSPACE.get();
    work.right.setRows(a);
    return work.product(b, a.length, a);
  }

  private double[][] product(double[][] left, int depth, double[][] columns) {
    int length = columns[0].length;
    result.setProduct(left, right, depth);
    for (int k = 0; k < columns.length; k++) {
      System.arraycopy(result.data(), k * result.width(), columns[k], 0, length);
    }
    return columns;
  }
}
