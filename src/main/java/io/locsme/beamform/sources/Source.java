package io.locsme.beamform.sources;

import io.locsme.array.Direction;

/**
 * A source as it is heard at one time, whether of radio or of sound.
 *
 * @param id stays with the source for as long as it is tracked. It is 0 before that.
 * @param snr its power as a multiple of the noise's, at one sensor
 * @param fit from 0 to 1: how like a wave from that direction it is
 * @param wanted whether the beam in question follows it
 * @param frequencyHz the centre of its band, counted from the tuning
 * @param bandwidthHz 0 if its band is unknown
 */
public record Source(
    long id,
    Direction direction,
    double snr,
    double fit,
    boolean wanted,
    double frequencyHz,
    double bandwidthHz) {
  /** A source whose band is unknown. */
  public Source(long id, Direction direction, double snr, double fit, boolean wanted) {
    this(id, direction, snr, fit, wanted, 0, 0);
  }

  public static Source untracked(Direction direction, double snr, double fit) {
    return new Source(0, direction, snr, fit, false);
  }

  /**
   * The same source as one beam sees it. An array that cannot tell two sides apart puts it on the
   * beam's side.
   */
  public Source seenBy(Direction onBeamSide, boolean isWanted) {
    return new Source(id, onBeamSide, snr, fit, isWanted, frequencyHz, bandwidthHz);
  }

  /** The same source with this many degrees more of azimuth. */
  public Source turned(double degrees) {
    return seenBy(direction.turned(degrees), wanted);
  }

  /** The same source, known to lie in this band. */
  public Source inBand(double centreHz, double widthHz) {
    return new Source(id, direction, snr, fit, wanted, centreHz, widthHz);
  }

  /** The same source on a track, with this id and averaged level. */
  public Source tracked(long trackId, double level) {
    return new Source(trackId, direction, level, fit, false, frequencyHz, bandwidthHz);
  }

  /** Whether the wider one's band holds the other's centre. It does if both are unknown. */
  public boolean sharesBandWith(Source other) {
    return Math.abs(frequencyHz - other.frequencyHz)
        <= Math.max(bandwidthHz, other.bandwidthHz) / 2;
  }
}
