package io.locsme.linalg;

/**
 * The loops under the matrices and the long vectors, in double precision. Every implementation
 * rounds alike, as those of {@link Kernels} do.
 */
interface MatrixKernels {
  /** The fastest that this JVM can run. */
  MatrixKernels CHOSEN = KernelChoice.CHOSEN.matrices();

  /** The rows and columns of a product that are worked out together. */
  int TILE_ROWS = 4;

  int TILE_COLUMNS = 8;

  /** The counts of numbers below are multiples of this. */
  int STEP = 8;

  /**
   * One tile of C += AᵀB, each sum in the order of its terms. A and B lie in {@link Strips} of
   * {@code depth} rows, and C has rows of {@code width}.
   */
  void addCrossTile(
      double[] a, int atA, double[] b, int atB, int depth, double[] c, int atC, int width);

  /**
   * One tile of C = AB likewise, for the rows of A from {@code first}. Where A ends, its last row
   * is repeated.
   */
  void setTile(
      double[][] a, int first, double[] b, int atB, int depth, double[] c, int atC, int width);

  /**
   * Copies one strip out of the first {@code depth} rows, from their element {@code column}. Each
   * row is also added to the same elements of the sum.
   */
  void pack(double[][] rows, int column, int depth, double[] strip, int to, double[] sum);

  /**
   * Re(aᴴb) for the part 0, and Im(aᴴb) for the part 1. There are {@link #STEP} partial sums. Those
   * four apart are added first, and then those two apart.
   */
  double dot(double[] a, double[] b, int count, int part);

  /** Both parts of the same, into two elements of the result. */
  void dot(double[] a, double[] b, int count, double[] result, int to);

  /** y = (x − offsets)∘factors, for the numbers of x from its element {@code from}. */
  void widen(float[] x, int from, double[] offsets, double[] factors, double[] y, int count);

  /** target += (re + j·im)·a. */
  void add(double[] target, double re, double im, double[] a, int count);

  /** target ← keep·target + factor·a. */
  void blend(double[] target, double keep, double factor, double[] a, int count);

  /**
   * A += factor·vvᵀ on and under the diagonal of so many rows, which have this width. Up to {@link
   * #STEP} − 1 elements right of the diagonal change too.
   */
  void addOuter(double[] a, int width, int rows, double factor, double[] v);
}
