package io.locsme.beamform.covariance;

/** What chance alone can do. Every test of significance has the same false-alarm rate, 10⁻⁴. */
public final class FalseAlarm {
  /** The standard normal deviate that is passed once in 10⁴ times. */
  private static final double DEVIATE = 3.72;

  private FalseAlarm() {}

  /**
   * The most that chance gives for the energy of so many complex numbers of unit variance: a
   * quantile of the gamma distribution, by the Cornish-Fisher expansion.
   */
  public static double limit(double freedom) {
    return freedom + DEVIATE * Math.sqrt(freedom) + (DEVIATE * DEVIATE - 1) / 3;
  }

  /** The same, as a multiple of the expected energy. */
  public static double factor(double freedom) {
    return limit(freedom) / freedom;
  }

  /** The share of an observed energy that errors explain: the James-Stein shrinkage. */
  public static double share(double expected, double observed) {
    return expected >= observed ? 1 : expected / observed;
  }
}
