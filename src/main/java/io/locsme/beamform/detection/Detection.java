package io.locsme.beamform.detection;

import io.locsme.array.Direction;

/**
 * One stretch of a source's activity, or one piece of a long one.
 *
 * @param onset its first snapshot
 * @param end the snapshot after its last
 * @param direction in the array's frame, as the array lay when the source was last heard
 * @param bearing in degrees clockwise from north
 * @param deviation the standard deviation of the azimuth and of the bearing, in degrees
 * @param snr at one sensor, as a mean over its time and its band
 * @param fStatistic Fisher's F of the beam, or 0 for radio
 * @param frequencyHz the centre of its band. For radio it counts from the band's own centre.
 * @param bandwidthHz 0 if its band is unknown
 */
public record Detection(
    long source,
    long onset,
    long end,
    Direction direction,
    double bearing,
    double deviation,
    double snr,
    double fStatistic,
    double frequencyHz,
    double bandwidthHz) {
  /** The same in the indices of a stream that has this many snapshots for each of the band's. */
  public Detection inStream(long origin, int step) {
    return new Detection(
        source,
        Math.max(0, origin + step * onset),
        origin + step * end,
        direction,
        bearing,
        deviation,
        snr,
        fStatistic,
        frequencyHz,
        bandwidthHz);
  }

  /** The same, known to lie in this band. */
  public Detection inBand(double centreHz, double widthHz) {
    return new Detection(
        source, onset, end, direction, bearing, deviation, snr, fStatistic, centreHz, widthHz);
  }
}
