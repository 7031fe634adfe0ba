package io.locsme.beamform.detection;

import io.locsme.array.Direction;
import io.locsme.array.Earth;
import io.locsme.beamform.covariance.Covariance;
import io.locsme.beamform.sources.Source;
import io.locsme.linalg.Complex;
import io.locsme.linalg.Phasors;

/**
 * The sums of the measurements of a detection that has not ended. Each direction is weighted by its
 * inverse variance, and each band by its energy.
 *
 * @param turned the degrees by which the array had turned from east at the last measurement
 * @param east the sum of the cosines of the azimuths on the ground, and {@code north} of the sines
 * @param energy the sum of SNR × snapshots
 * @param coherent the same with the residual that the wave leaves in place of the noise
 */
public record Activity(
    long source,
    long onset,
    long end,
    double turned,
    int count,
    double weight,
    double east,
    double north,
    double elevation,
    double lasting,
    double energy,
    double frequency,
    double bandwidth,
    double evidence,
    double coherent) {
  /** A scatter of up to this many times the expected one may be chance. */
  private static final double CHANCE_SCATTER = 3;

  static Activity empty(long source, long onset, double evidence) {
    return new Activity(source, onset, onset, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, evidence, 0);
  }

  Activity with(Measurement next, double turnedNow) {
    Source heard = next.source();
    Direction at = heard.direction().normalized();
    double w = 1 / next.variance();
    double e = heard.snr() * next.length();
    Complex ground = Phasors.ofTurns((at.azimuth() - turnedNow) / 360);
    return new Activity(
        source,
        onset,
        Math.max(end, next.to()),
        turnedNow,
        count + 1,
        weight + w,
        east + w * ground.re(),
        north + w * ground.im(),
        elevation + w * at.elevation(),
        lasting + w * next.lasting(),
        energy + e,
        frequency + e * heard.frequencyHz(),
        bandwidth + e * heard.bandwidthHz(),
        evidence + next.evidence(),
        coherent + next.length() * heard.fit() / (1 - heard.fit() + Covariance.ROUNDING_FLOOR));
  }

  Activity endingAt(long position) {
    return new Activity(
        source, onset, position, turned, count, weight, east, north, elevation, lasting, energy,
        frequency, bandwidth, evidence, coherent);
  }

  long length() {
    return end - onset;
  }

  boolean isDetection() {
    return evidence >= 1 && energy > 0 && end > onset;
  }

  /** F is the beam's power over the residual's: 1 + M·signal/residual (Blandford, 1974). */
  Detection detection(int sensorsForF) {
    double ground = Math.toDegrees(StrictMath.atan2(north, east));
    double snr = energy / length();
    // Directions that scatter by more than their variances explain have moved, or share errors.
    double scatter =
        -2
            * StrictMath.log(StrictMath.hypot(east, north) / weight)
            * Math.toDegrees(Math.toDegrees(1));
    double variance =
        (1 + lasting) / weight + Math.max(0, scatter - CHANCE_SCATTER * (count - 1) / weight);
    return new Detection(
        source,
        onset,
        end,
        new Direction(ground, elevation / weight).turned(turned),
        Earth.bearing(ground),
        Math.sqrt(Math.min(variance, Measurement.UNKNOWN)),
        snr,
        sensorsForF == 0 ? 0 : 1 + sensorsForF * coherent / length(),
        frequency / energy,
        bandwidth / energy);
  }
}
