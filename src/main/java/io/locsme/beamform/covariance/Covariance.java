package io.locsme.beamform.covariance;

import static io.locsme.linalg.ComplexVectors.addScaled;
import static io.locsme.linalg.ComplexVectors.dot;
import static io.locsme.linalg.ComplexVectors.dotPower;
import static io.locsme.linalg.ComplexVectors.energy;
import static io.locsme.linalg.ComplexVectors.entry;
import static io.locsme.linalg.ComplexVectors.project;
import static io.locsme.linalg.ComplexVectors.realDot;
import static io.locsme.linalg.ComplexVectors.scaled;

import io.locsme.linalg.Bases;
import io.locsme.linalg.HermitianEigen;
import java.util.Arrays;

/**
 * R = L(Σ λₖeₖeₖᴴ + rest·(I − EEᴴ))L: the covariance as its tracked modes and a white remainder.
 * The modes are those of snapshots whose noise has been evened out. The methods take and give
 * vectors as the sensors see them.
 *
 * @param powers λ, largest first
 * @param noise σ², the mean noise power of a sensor
 * @param sources how many of the modes stand out from the noise
 */
public record Covariance(
    double[][] modes,
    double[] powers,
    double trace,
    double noise,
    int sources,
    SampleSize count,
    NoiseLevels levels) {
  /** Rounding hides any power below this share of the total. */
  public static final double FLOOR = 1e-12;

  /** No receiver's noise is white to better than this share, so less is never called a source. */
  public static final double RIPPLE = 0.2;

  /** A mode this far under the median one holds no noise: a channel is dead, or a copy. */
  private static final double SILENT = 1e-3;

  /**
   * What is known beforehand.
   *
   * @param noise its power, or 0
   * @param smear the noise powers that moving sources may have left in a mode of their own
   */
  record Prior(double noise, double smear) {}

  /** Counts the sources and, unless it is known, estimates the noise power. */
  static Covariance of(
      HermitianEigen eigen, double trace, SampleSize count, NoiseLevels levels, Prior prior) {
    double knownNoise = prior.noise();
    double[] powers = eigen.values();
    boolean fullRank = count.ofNoise() > 2 * levels.amplitudes().length;
    int live = levels.amplitudes().length - (fullRank ? silentModes(eigen) : 0);
    int sources = 0;
    double beyondSources = trace;
    double rest = trace;
    for (int k = 0; k < Math.min(powers.length, live - 1); k++) {
      rest -= powers[k];
      // Noise alone spreads its eigenvalues up to (1 + √(M/N))² times their mean.
      double spread = 1 + Math.sqrt((live - k) / count.ofNoise());
      double gap = (1 + RIPPLE) * spread * spread + prior.smear();
      double mean = Math.max(Math.max(rest / (live - k - 1), FLOOR * trace), knownNoise);
      // Sources of like power hide one another. Only a gap twice as wide, in dB, reaches past them.
      if (k == sources ? powers[k] > gap * mean : fullRank && powers[k] > gap * gap * mean) {
        sources = k + 1;
        beyondSources = rest;
      }
    }
    double noise = knownNoise > 0 ? knownNoise : beyondSources / (live - sources);
    return new Covariance(
        eigen.vectors(), powers, trace, Math.max(noise, FLOOR * trace), sources, count, levels);
  }

  /**
   * How many of the last modes belong to faulty channels, of which there are at most a third. Such
   * a mode lies on one sensor or two, unlike the noise that many strong sources leave over.
   */
  static int silentModes(HermitianEigen eigen) {
    double[] powers = eigen.values();
    double[] shares = new double[eigen.vectors()[0].length / 2];
    int silent = 0;
    int faulty = 0;
    while (silent < Math.min(powers.length, shares.length / 3)
        && powers[powers.length - 1 - silent] < SILENT * powers[powers.length / 2]) {
      double[] mode = eigen.vectors()[powers.length - ++silent];
      Arrays.setAll(shares, m -> shares[m] + entry(mode, m).power());
      double elsewhere = Arrays.stream(shares).sorted().limit(shares.length - 2L * silent).sum();
      faulty =
          elsewhere < SILENT || powers[powers.length - silent] < FLOOR * powers[0]
              ? silent
              : faulty;
    }
    return faulty;
  }

  public int sensors() {
    return levels.amplitudes().length;
  }

  /** The dimensions that hold noise alone. */
  public int freedom() {
    return sensors() - sources;
  }

  /** Whether the first mode that is no source has more power than white noise could give it. */
  public boolean nextModeStandsOut() {
    double spread = 1 + Math.sqrt(FalseAlarm.limit(freedom()) / count.ofNoise());
    return sources < powers.length && powers[sources] > spread * spread * noise;
  }

  /** F, with σ²FFᴴ the covariance of the sources. */
  public double[][] factor() {
    double[][] factor = new double[sources][];
    for (int k = 0; k < sources; k++) {
      factor[k] = scaled(levels.times(modes[k]), amplitude(k));
    }
    return factor;
  }

  /** The filters G with GᴴF = I that let the least noise through. */
  public double[][] filters() {
    double[][] filters = new double[sources][];
    for (int k = 0; k < sources; k++) {
      filters[k] = scaled(levels.under(modes[k]), 1 / amplitude(k));
    }
    return filters;
  }

  private double amplitude(int k) {
    return Math.sqrt(Math.max(powers[k] / noise - 1, RIPPLE));
  }

  /** The power outside the first {@code leading} modes. */
  double powerBeyond(int leading) {
    double rest = trace;
    for (int k = 0; k < leading; k++) {
      rest -= powers[k];
    }
    return Math.max(rest, FLOOR * trace);
  }

  /** What the sources do not explain of a vector whose noise has been evened out. */
  public double[] beyondSources(double[] evened) {
    return Bases.beyond(modes, sources, evened);
  }

  /** The part of a steering vector that the tracked modes span. */
  public double[] tracked(double[] steering) {
    return modes.length == sensors()
        ? steering
        : levels.times(project(modes, levels.under(steering)));
  }

  /** 1/(dᴴR⁻¹d), Capon's power from the steering vector d. */
  public double spectrum(double[] d) {
    return 1 / Math.max(realDot(d, solve(d)), energy(d) / trace);
  }

  /** 1/(R⁻¹)ₘₘ: the power of a sensor that the others cannot predict. */
  public double unshared(int sensor) {
    double inverse = 1 / noise;
    for (int k = 0; k < sources; k++) {
      inverse += entry(modes[k], sensor).power() * (1 / powers[k] - 1 / noise);
    }
    double level = levels.amplitudes()[sensor];
    return 1 / Math.max(inverse / (level * level), 1 / trace);
  }

  /** R⁻¹d, where all that is no source is noise. */
  public double[] solve(double[] d) {
    double[] evened = levels.under(d);
    double[] result = scaled(evened, 1 / noise);
    for (int k = 0; k < sources; k++) {
      addScaled(result, dot(modes[k], evened).times(1 / powers[k] - 1 / noise), modes[k]);
    }
    return levels.under(result);
  }

  /** Rw. */
  public double[] times(double[] w) {
    double[] evened = levels.times(w);
    double rest = untrackedPower();
    double[] result = scaled(evened, rest);
    for (int k = 0; k < modes.length; k++) {
      addScaled(result, dot(modes[k], evened).times(powers[k] - rest), modes[k]);
    }
    return levels.times(result);
  }

  /** wᴴRw. */
  public double power(double[] w) {
    double[] evened = levels.times(w);
    double rest = untrackedPower();
    double power = rest * energy(evened);
    for (int k = 0; k < modes.length; k++) {
      power += dotPower(modes[k], evened) * (powers[k] - rest);
    }
    return Math.max(power, FLOOR * trace * energy(w));
  }

  /** That of each direction that the modes do not span. */
  private double untrackedPower() {
    int untracked = sensors() - modes.length;
    return untracked == 0 ? 0 : powerBeyond(modes.length) / untracked;
  }

  /** The noise's part of Rw. */
  public double[] noiseTimes(double[] w) {
    return scaled(levels.times(levels.times(w)), noise);
  }

  /** The noise's part of wᴴRw. */
  public double noisePower(double[] w) {
    return noise * energy(levels.times(w));
  }
}
