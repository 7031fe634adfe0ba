package io.locsme.beamform;

import static io.locsme.linalg.ComplexVectors.addScaled;
import static io.locsme.linalg.ComplexVectors.dot;
import static io.locsme.linalg.ComplexVectors.energy;
import static io.locsme.linalg.ComplexVectors.realDot;
import static io.locsme.linalg.ComplexVectors.scaled;

import java.util.Arrays;
import java.util.function.ToDoubleFunction;

/**
 * R = Σ λₖeₖeₖᴴ + rest·(I − EEᴴ): the covariance as its tracked modes and a white remainder.
 *
 * @param powers λ, largest first
 * @param sources how many of the modes stand out from the noise
 * @param count the number of snapshots that it averages
 */
record Covariance(
    double[][] modes, double[] powers, double trace, double noise, int sources, double count) {
  /** Rounding hides any power below this share of the total. */
  static final double FLOOR = 1e-12;

  /** Counts the sources and, unless it is known (above 0), estimates the noise power. */
  static Covariance of(
      double[][] modes, double[] powers, double trace, double count, double knownNoise) {
    int sensors = modes[0].length / 2;
    int silent = 0; // dead or duplicated channels carry no noise and must not dilute it
    while (silent < powers.length
        && powers[powers.length - 1 - silent] < 1e-3 * powers[powers.length / 2]) {
      silent++;
    }
    int live = count > 2 * sensors && silent <= sensors / 3 ? sensors - silent : sensors;
    int sources = 0;
    double rest = trace;
    while (sources < Math.min(powers.length, live - 1)) {
      // Noise alone spreads its eigenvalues up to (1 + √(M/N))² times their mean.
      double spread = 1 + Math.sqrt((live - sources) / count);
      double mean = Math.max((rest - powers[sources]) / (live - sources - 1), FLOOR * trace);
      if (powers[sources] <= 1.2 * spread * spread * Math.max(mean, knownNoise)) {
        break;
      }
      rest -= powers[sources++];
    }
    double noise = Math.max(knownNoise > 0 ? knownNoise : rest / (live - sources), FLOOR * trace);
    return new Covariance(modes, powers, trace, noise, sources, count);
  }

  int sensors() {
    return modes[0].length / 2;
  }

  /** The power of mode k above the noise. */
  double excess(int k) {
    return powers[k] - noise;
  }

  /** The power outside the first {@code leading} modes. */
  double powerBeyond(int leading) {
    double rest = trace;
    for (int k = 0; k < leading; k++) {
      rest -= powers[k];
    }
    return Math.max(rest, FLOOR * trace);
  }

  double[][] sourceModes() {
    return Arrays.copyOf(modes, sources);
  }

  /** The power of a source whose unit steering vector d lies within the sources' modes. */
  double caponPower(double[] d) {
    double inverse = 0;
    for (int k = 0; k < sources; k++) {
      inverse += dot(modes[k], d).power() / excess(k);
    }
    return 1 / inverse;
  }

  /** 1/(dᴴR⁻¹d) for a unit vector d, given as its share |eᴴd|² of each mode e. */
  double spectrum(ToDoubleFunction<double[]> shareOf) {
    double rest = 1;
    double inverse = 0;
    for (int k = 0; k < sources; k++) {
      double share = shareOf.applyAsDouble(modes[k]);
      rest -= share;
      inverse += share / powers[k];
    }
    return 1 / (inverse + Math.max(0, rest) / noise);
  }

  /** Rw. */
  double[] times(double[] w) {
    int untracked = sensors() - modes.length;
    double rest = untracked == 0 ? 0 : powerBeyond(modes.length) / untracked;
    double[] result = scaled(w, rest);
    for (int k = 0; k < modes.length; k++) {
      addScaled(result, dot(modes[k], w).times(powers[k] - rest), modes[k]);
    }
    return result;
  }

  /** wᴴRw. */
  double power(double[] w) {
    return Math.max(realDot(w, times(w)), FLOOR * trace * energy(w));
  }
}
