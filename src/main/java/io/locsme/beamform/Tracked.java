package io.locsme.beamform;

import io.locsme.array.Direction;
import io.locsme.beamform.sources.Source;
import io.locsme.beamform.sources.Track;

/**
 * A source that is heard, in a sector or not. Internal.
 *
 * @param snrDb at one sensor
 * @param fit from 0 to 1: how like a wave from that direction it is
 * @param wanted whether the beam in question follows it
 */
public record Tracked(long id, Direction direction, double snrDb, double fit, boolean wanted) {
  public static Tracked of(Track track, Direction direction, boolean wanted) {
    Source sign = track.sign();
    return new Tracked(track.id(), direction, 10 * Math.log10(sign.snr()), sign.fit(), wanted);
  }
}
