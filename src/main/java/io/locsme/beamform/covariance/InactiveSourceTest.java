package io.locsme.beamform.covariance;

import io.locsme.linalg.Ldl;
import io.locsme.linalg.Scratch;

/**
 * Sources that have stopped stay in the covariance, where they take up dimensions that are needed
 * to tell the others apart. This test says when they have done so for too long.
 */
final class InactiveSourceTest {
  /**
   * A direction whose power has fallen to this share, beyond sampling error, is inactive. Fading by
   * 6 dB is common, and is no stop.
   */
  private static final double INACTIVE_POWER = 0.25;

  /**
   * Inactive sources may hold all free dimensions for this many snapshots, or half of them for
   * twice as long. Bursts that return sooner stay nulled.
   */
  private static final double INACTIVE_PATIENCE = 4096;

  /** An interval with fewer snapshots than this for each source cannot show one to be inactive. */
  private static final double SNAPSHOTS_PER_SOURCE = 4;

  /** In snapshots, weighted by the share of the free dimensions that inactive sources hold. */
  double inactiveFor;

  /** Takes an interval, and the covariance before it. */
  boolean haveStayedTooLong(Covariance known, IntervalStatistics interval) {
    int sources = known.sources();
    SampleSize size = interval.sampleSize();
    if (sources == 0 || size.independentSignal() < SNAPSHOTS_PER_SOURCE * sources) {
      return false;
    }
    // The interval's covariance, less that of inactive sources, has a negative pivot for each of
    // them.
    double edge = 1 - Math.sqrt(sources / size.independentSignal());
    double[][] excess = interval.leading(sources, Scratch.NONE);
    for (int k = 0; k < sources; k++) {
      excess[k][2 * k] -= INACTIVE_POWER * edge * edge * known.eigenvalues()[k] * size.snapshots();
    }
    int inactive = 0;
    for (double pivot : Ldl.of(excess, 0, Scratch.NONE).pivots()) {
      inactive += pivot < 0 ? 1 : 0;
    }
    inactiveFor =
        inactive == 0
            ? 0
            : inactiveFor
                + (double) interval.length() * inactive / (inactive + known.noiseDimensions());
    boolean tooLong = inactiveFor > INACTIVE_PATIENCE;
    inactiveFor = tooLong ? 0 : inactiveFor;
    return tooLong;
  }
}
