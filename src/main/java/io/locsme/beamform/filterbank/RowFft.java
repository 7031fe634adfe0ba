package io.locsme.beamform.filterbank;

import io.locsme.linalg.Complex;
import io.locsme.linalg.Kernels;
import io.locsme.linalg.Phasors;

/**
 * The FFT of each column of a matrix of complex floats. All columns take the same steps, so they
 * fill the vector kernels however short the transform is. Immutable.
 */
final class RowFft {
  private final int rows;

  /** For each k in the first quarter, W²ᵏ, Wᵏ and W³ᵏ, where W = exp(−j2π/rows). */
  private final float[] twiddles;

  /** The number of rows is a power of two, from 4. */
  RowFft(int rows) {
    this.rows = rows;
    twiddles = new float[6 * rows / 4];
    int at = 0;
    for (int k = 0; k < rows / 4; k++) {
      for (int power : new int[] {2, 1, 3}) {
        Complex twiddle = Phasors.ofTurns(-(double) power * k / rows);
        twiddles[at++] = (float) twiddle.re();
        twiddles[at++] = (float) twiddle.im();
      }
    }
  }

  /** Transforms in place, for rows of this many numbers. Result k is then in row {@link #rowOf}. */
  void transform(float[] x, int length) {
    int group = rows;
    for (; group >= 4; group /= 4) {
      for (int first = 0; first < rows; first += group) {
        for (int k = 0; k < group / 4; k++) {
          Kernels.CHOSEN.radix4(
              x,
              (first + k) * length,
              group / 4 * length,
              length,
              twiddles,
              6 * k * (rows / group));
        }
      }
    }
    for (int first = 0; group == 2 && first < rows; first += 2) {
      Kernels.CHOSEN.radix2(x, first * length, length);
    }
  }

  /**
   * The results are in bit-reversed order. The number k counts modulo the rows, so −k gives the
   * inverse transform.
   */
  static int rowOf(int k, int rows) {
    return Integer.reverse(k) >>> Integer.numberOfLeadingZeros(rows - 1);
  }
}
