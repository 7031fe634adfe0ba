package io.locsme.beamform.track;

import io.locsme.beamform.state.StateIo;
import java.io.IOException;

/**
 * The ceiling on how often the weights are updated. Hops draw on a credit that grows with the
 * snapshots, so a scene that is upset without end costs no more than one hop in {@link #SPACING}.
 */
final class Cadence {
  static final int SPACING = 128;

  /** The hops that can be saved up: enough to learn four new scenes at the usual pace. */
  static final int SAVINGS = 128;

  /** Under so much credit hops grow faster, which keeps the rest for sources that switch on. */
  private static final double RESERVE = SAVINGS / 2.0;

  /** In snapshots. */
  private int credit = SAVINGS * SPACING;

  /** The length for a hop that is wanted so long, in a scene that has held for {@code age}. */
  double afford(double wanted, double age) {
    return credit < RESERVE * SPACING ? Math.max(wanted, Math.min(3 * age, 2 * SPACING)) : wanted;
  }

  /** No hop may end before it has so many snapshots. */
  int shortest() {
    return SPACING - credit;
  }

  void spend(int length) {
    credit = Math.min(SAVINGS * SPACING, credit + length - SPACING);
  }

  void transfer(StateIo io) throws IOException {
    credit = io.version() < 4 ? credit : io.field(credit);
  }
}
