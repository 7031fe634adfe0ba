package io.locsme.beamform.sources;

import static io.locsme.beamform.sources.TrackingParameters.TRACKING;

import io.locsme.beamform.covariance.FalseAlarm;

/**
 * A source's motion along one angle, in degrees from where the fit has it. A variance is infinite
 * where nothing could be measured.
 *
 * @param offset where the last interval showed it
 * @param speed in degrees for each snapshot
 */
public record AngleTrack(double offset, double variance, double speed, double speedVariance) {
  static final AngleTrack UNMEASURED = at(0, Double.POSITIVE_INFINITY);

  static AngleTrack at(double offset, double variance) {
    return new AngleTrack(offset, variance, 0, Double.POSITIVE_INFINITY);
  }

  /** The same, with the speed between two measurements that lie this many snapshots apart. */
  AngleTrack withSpeed(AngleTrack earlier, AngleTrack later, double time) {
    double variances = earlier.variance + later.variance;
    return new AngleTrack(
        offset, variance, (later.offset - earlier.offset) / time, variances / (time * time));
  }

  boolean isKnown() {
    return Double.isFinite(variance + speedVariance);
  }

  /** Where the source is expected this many snapshots after the measurement. */
  double predictedOffset(double time) {
    return shrunk(offset, variance) + shrunk(speed, speedVariance) * time;
  }

  /** The RMS error of that prediction, over an interval of this length around that time. */
  double spread(double time, int length) {
    double sweep = shrunk(speed, speedVariance) * length;
    return Math.sqrt(sweep * sweep / 12 + speedVariance * time * time);
  }

  private static double shrunk(double value, double variance) {
    return value * (1 - FalseAlarm.shrinkage(TRACKING.significantTurn() * variance, value * value));
  }
}
