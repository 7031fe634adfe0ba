package io.locsme.beamform;

import io.locsme.array.Direction;
import io.locsme.beamform.search.Detection;

/**
 * A source of sound, in the sector or not. Internal.
 *
 * @param fit from 0 to 1: how like a wave from that direction the data that show it are
 * @param chance the fit that the best direction gets with such data by chance
 * @param age how many snapshots ago it sounded
 */
public record Heard(Direction direction, double fit, double chance, long age) {
  public static Heard of(Detection sighting, long age) {
    return new Heard(sighting.direction(), sighting.fit(), sighting.chance(), age);
  }
}
