package io.locsme.beamform.sources;

import io.locsme.array.Direction;

/**
 * A source as it is heard at one time, whether of radio or of sound.
 *
 * @param id stays with the source for as long as it is tracked. It is 0 before that.
 * @param snr its power as a multiple of the noise's, at one sensor
 * @param fit from 0 to 1: how like a wave from that direction it is
 * @param wanted whether the beam in question follows it
 */
public record Source(long id, Direction direction, double snr, double fit, boolean wanted) {
  public static Source untracked(Direction direction, double snr, double fit) {
    return new Source(0, direction, snr, fit, false);
  }

  /**
   * The same source as one beam sees it. An array that cannot tell two sides apart puts it on the
   * beam's side.
   */
  public Source seenBy(Direction onBeamSide, boolean isWanted) {
    return new Source(id, onBeamSide, snr, fit, isWanted);
  }
}
