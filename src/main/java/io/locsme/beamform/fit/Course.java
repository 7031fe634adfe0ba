package io.locsme.beamform.fit;

import io.locsme.beamform.state.StateIo;
import io.locsme.beamform.track.Chance;
import java.io.IOException;

/**
 * A source's way along one angle, in degrees from where the fit has it. A variance is infinite
 * where nothing could be measured.
 *
 * @param offset where the last hop showed it
 * @param speed by the snapshot
 */
record Course(double offset, double variance, double speed, double speedVariance) {
  static final Course UNSEEN = at(0, Double.POSITIVE_INFINITY);

  /** Speeds and offsets count from two standard deviations on. */
  private static final double SURE = 4;

  static Course at(double offset, double variance) {
    return new Course(offset, variance, 0, Double.POSITIVE_INFINITY);
  }

  /** With the speed between two sightings, so many snapshots apart, from one fit's place. */
  Course withSpeed(Course earlier, Course later, double time) {
    double variances = earlier.variance + later.variance;
    return new Course(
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
    return value * (1 - Chance.share(SURE * variance, value * value));
  }

  Course transfer(StateIo io) throws IOException {
    return new Course(
        io.field(offset), io.field(variance), io.field(speed), io.field(speedVariance));
  }
}
