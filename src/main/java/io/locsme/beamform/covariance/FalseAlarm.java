package io.locsme.beamform.covariance;

/** Thresholds for tests of significance. All have the same false-alarm probability, 10⁻⁴. */
public final class FalseAlarm {
  /** The standard normal deviate that is exceeded with that probability. */
  private static final double DEVIATE = 3.72;

  private FalseAlarm() {}

  /**
   * The threshold for the energy of n complex Gaussian numbers of unit variance. It is a quantile
   * of the gamma distribution, by the Cornish-Fisher expansion.
   */
  public static double threshold(double n) {
    return n + DEVIATE * Math.sqrt(n) + (DEVIATE * DEVIATE - 1) / 3;
  }

  /** The same threshold as a multiple of the expected energy. */
  public static double relativeThreshold(double n) {
    return threshold(n) / n;
  }

  /**
   * The James-Stein shrinkage coefficient: the share of an observed energy that the expected errors
   * explain.
   */
  public static double shrinkage(double expected, double observed) {
    return expected >= observed ? 1 : expected / observed;
  }
}
