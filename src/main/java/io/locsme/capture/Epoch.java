package io.locsme.capture;

import java.time.Instant;

/**
 * One channel as a StationXML file describes it for a span of time. NaN means unknown.
 *
 * @param place its latitude, longitude and height
 * @param azimuth and {@code dip} say where a positive count points, in degrees from north and down
 * @param sensitivity the counts for one of its {@code units}
 */
public record Epoch(
    String code,
    Instant from,
    Instant to,
    double[] place,
    double azimuth,
    double dip,
    double rateHz,
    double sensitivity,
    String units) {
  /** A dip within this many degrees of the vertical is vertical. */
  private static final double STEEP = 10;

  boolean hasGain() {
    return Double.isFinite(sensitivity) && sensitivity != 0;
  }

  boolean isVertical() {
    return Math.abs(dip) > 90 - STEEP;
  }

  /** A pressure sensor has no direction, whatever its azimuth says. */
  boolean isHorizontal() {
    return Math.abs(dip) < STEEP && Double.isFinite(azimuth) && code.matches(".*[HLNGP][^Z]");
  }

  /**
   * What its counts are divided by. Up is positive, as is a rise in pressure, and of a horizontal
   * sensor's two senses the one that is nearer to this azimuth.
   */
  double gain(double referenceAzimuth) {
    boolean reversed =
        isVertical()
            ? dip > 0
            : isHorizontal() && Math.abs(Math.IEEEremainder(azimuth - referenceAzimuth, 360)) > 90;
    return (hasGain() ? sensitivity : 1) * (reversed ? -1 : 1);
  }
}
