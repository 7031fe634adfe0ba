package io.locsme.beamform.filterbank;

import io.locsme.linalg.Phasors;

/**
 * Interpolates between samples with a sinc under Kaiser's window (Laakso, Välimäki, Karjalainen and
 * Laine, "Splitting the unit delay", 1996). Its error is 60 dB down in 96 % of the band.
 */
public final class FractionalDelay {
  /** The samples that it reads on each side. */
  public static final int REACH = 64;

  private static final double BETA = 7;

  private FractionalDelay() {}

  /**
   * The values at a fraction, from 0 to 1, past each sample that has enough neighbours. The first
   * of those is number REACH − 1.
   */
  public static float[] advanced(float[] x, double fraction) {
    float[] y = new float[x.length - 2 * REACH + 1];
    float[] shifted = new float[y.length];
    double sine = Phasors.ofTurns(fraction / 2).im();
    for (int k = 0; k < 2 * REACH; k++) {
      int whole = k - REACH + 1;
      double away = fraction - whole;
      double sinc = away == 0 ? 1 : (whole % 2 == 0 ? sine : -sine) / (Math.PI * away);
      float tap = (float) (sinc * Windows.kaiser(away / REACH, BETA));
      // The compiler vectorises a loop only if its arrays have the same index.
      System.arraycopy(x, k, shifted, 0, shifted.length);
      for (int t = 0; t < y.length; t++) {
        y[t] += tap * shifted[t];
      }
    }
    return y;
  }
}
