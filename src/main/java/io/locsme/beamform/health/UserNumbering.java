package io.locsme.beamform.health;

import io.locsme.array.Wiring;
import java.util.List;

/**
 * Gives sensors and snapshots the numbers that the user knows them by.
 *
 * @param origin the stream's index of the first snapshot that this processor had
 * @param step the stream's snapshots for each of this processor's
 */
public record UserNumbering(Wiring wiring, long origin, int step) {
  public UserNumbering(Wiring wiring, long origin) {
    this(wiring, origin, 1);
  }

  public List<Integer> sensors(List<Integer> used) {
    int[] numbers = wiring.used();
    return used.stream().map(m -> numbers[m]).toList();
  }

  public long snapshot(long position) {
    return Math.max(0, origin + step * position);
  }

  public String orExclude(List<Integer> used) {
    return wiring.orExclude(used);
  }
}
