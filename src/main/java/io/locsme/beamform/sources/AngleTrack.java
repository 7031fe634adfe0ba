package io.locsme.beamform.sources;

import io.locsme.beamform.covariance.FalseAlarm;
import io.locsme.beamform.state.StateIo;
import java.io.IOException;

/**
 * A source's way along one angle, in degrees from where the fit has it. A variance is infinite
 * where nothing could be measured.
 *
 * @param offset where the last hop showed it
 * @param speed by the snapshot
 */
record AngleTrack(double offset, double variance, double speed, double speedVariance) {
  static final AngleTrack UNSEEN = at(0, Double.POSITIVE_INFINITY);

  /** Speeds and offsets count from two standard deviations on. */
  private static final double SURE = 4;

  static AngleTrack at(double offset, double variance) {
    return new AngleTrack(offset, variance, 0, Double.POSITIVE_INFINITY);
  }

  /** With the speed between two sightings, so many snapshots apart, from one fit's place. */
  AngleTrack withSpeed(AngleTrack earlier, AngleTrack later, double time) {
    double variances = earlier.variance + later.variance;
    return new AngleTrack(
        offset, variance, (later.offset - earlier.offset) / time, variances / (time * time));
  }

  boolean isKnown() {
    return Double.isFinite(variance + speedVariance);
  }

  /** Where it is expected so many snapshots after its sighting. */
  double lead(double time) {
    return shrunk(offset, variance) + shrunk(speed, speedVariance) * time;
  }

  /** The RMS by which it will be off that, over so many snapshots around then. */
  double spread(double time, int length) {
    double sweep = shrunk(speed, speedVariance) * length;
    return Math.sqrt(sweep * sweep / 12 + speedVariance * time * time);
  }

  private static double shrunk(double value, double variance) {
    return value * (1 - FalseAlarm.share(SURE * variance, value * value));
  }

  AngleTrack transfer(StateIo io) throws IOException {
    return new AngleTrack(
        io.field(offset), io.field(variance), io.field(speed), io.field(speedVariance));
  }
}
