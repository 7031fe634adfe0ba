package io.locsme.beamform.coherence;

import io.locsme.beamform.filterbank.FractionalDelay;
import io.locsme.linalg.ComplexVectors;
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * By how much sound reaches one sensor after another, from the peak of their cross-correlation.
 *
 * @param samples the time difference
 * @param sign 1 if the peak is clearly positive, −1 if it is clearly negative, and otherwise 0. A
 *     narrow band has troughs as deep as its peak is high.
 */
record TimeDifference(double samples, int sign) {
  /** A peak has this many times the mean power of all lags. Chance gives that once in 10⁵ times. */
  private static final double STANDS_OUT = 60;

  /** A tone peaks in each period, so a peak that no wave could give must be this much higher. */
  private static final double HIGHER = 2;

  /** A peak is clear if it is this many times as large as any of the other sign. */
  private static final double CLEAR = 1.3;

  /** The points to a sample at which the peak is sought. */
  private static final int FINE = 4;

  /**
   * Null if the two share no signal.
   *
   * @param allowed the samples that a wave takes to cross the array
   */
  static @Nullable TimeDifference of(Spectra spectra, int first, int second, double allowed) {
    double[] cross = Spectra.correlation(spectra.get(first), spectra.get(second));
    int reach = Spectra.reach(spectra.samples());
    int around = (int) Math.min(Math.ceil(allowed), reach);
    IntToDoubleFunction size = lag -> Math.abs(at(cross, lag));
    int near = Spectra.peak(size, around);
    int far = Spectra.peak(size, reach);
    int best = Math.abs(at(cross, far)) > HIGHER * Math.abs(at(cross, near)) ? far : near;
    double chance = ComplexVectors.energy(cross) / (cross.length / 2.0);
    if (!(at(cross, best) * at(cross, best) > STANDS_OUT * chance)) {
      return null;
    }
    double[] fine = interpolated(cross, best, around);
    int high = 1;
    int low = 1;
    for (int i = 1; i < fine.length - 1; i++) {
      high = fine[i] > fine[high] ? i : high;
      low = fine[i] < fine[low] ? i : low;
    }
    int sign = fine[high] > -CLEAR * fine[low] ? 1 : -fine[low] > CLEAR * fine[high] ? -1 : 0;
    int top = sign < 0 ? low : high;
    double up = sign < 0 ? -1 : 1;
    double place = top + Spectra.vertex(up * fine[top - 1], up * fine[top], up * fine[top + 1]);
    return new TimeDifference(best - around + place / FINE, sign);
  }

  private static double at(double[] cross, int lag) {
    return cross[2 * Math.floorMod(lag, cross.length / 2)];
  }

  /** The correlation from so many samples before a lag to as many after it. */
  private static double[] interpolated(double[] cross, int lag, int around) {
    float[] coarse = new float[2 * (around + FractionalDelay.REACH)];
    for (int i = 0; i < coarse.length; i++) {
      coarse[i] = (float) at(cross, lag - around - FractionalDelay.REACH + 1 + i);
    }
    double[] fine = new double[FINE * (2 * around + 1)];
    for (int step = 0; step < FINE; step++) {
      float[] between = FractionalDelay.advanced(coarse, (double) step / FINE);
      for (int i = 0; i < between.length; i++) {
        fine[FINE * i + step] = between[i];
      }
    }
    return fine;
  }
}
