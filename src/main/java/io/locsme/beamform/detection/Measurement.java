package io.locsme.beamform.detection;

import io.locsme.beamform.sources.Source;

/**
 * A source, as some snapshots show it.
 *
 * @param source with its id. Its SNR is the mean over {@code length} snapshots.
 * @param variance that of the azimuth in square degrees, from errors that average out
 * @param lasting the same from errors that do not, such as those of the calibration
 * @param evidence toward a detection, which needs 1
 */
record Measurement(
    Source source,
    long from,
    long to,
    double length,
    double variance,
    double lasting,
    double evidence) {
  /** The variance of an azimuth that is not known at all. */
  static final double UNKNOWN = 360 * 360 / 12.0;
}
