package io.locsme.linalg;

/**
 * A Hermitian matrix as TᴴAT = D, for a triangle T with ones on its diagonal. It costs a tenth of
 * the eigenvectors. Internal.
 *
 * @param pivots the diagonal of D. As many are negative as eigenvalues of A are.
 * @param columns those of T
 */
public record Ldl(double[] pivots, double[][] columns) {
  /**
   * From the lower triangle of A, which it overwrites. A pivot whose size is not above the floor
   * counts as 0.
   */
  public static Ldl of(double[][] rest, double floor, Scratch scratch) {
    int size = rest.length;
    double[] pivots = new double[size];
    double[][] columns = scratch.columns(size, 2 * size);
    for (int k = 0; k < size; k++) {
      columns[k][2 * k] = 1;
      pivots[k] = Math.abs(rest[k][2 * k]) > floor ? rest[k][2 * k] : 0;
      for (int j = k + 1; j < size && pivots[k] != 0; j++) {
        double re = -rest[k][2 * j] / pivots[k];
        double im = rest[k][2 * j + 1] / pivots[k];
        Loops.add(rest[j], re, im, rest[k], 2 * j, 2 * size);
        Loops.add(columns[j], re, im, columns[k], 0, 2 * k + 2);
      }
    }
    return new Ldl(pivots, columns);
  }
}
