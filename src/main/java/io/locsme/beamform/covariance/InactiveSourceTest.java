package io.locsme.beamform.covariance;

import io.locsme.beamform.state.StateIo;
import io.locsme.linalg.Ldl;
import io.locsme.linalg.Scratch;
import java.io.IOException;

/**
 * Sources that have gone quiet stay in the covariance, where they take up dimensions that the fit
 * needs to tell the others apart. This says when they have done so for too long.
 */
final class InactiveSourceTest {
  /** A direction that has lost 6 dB, beyond chance, has gone quiet. */
  private static final double QUIET = 0.25;

  /** For so many snapshots quiet sources may hold all the room, or half of it for twice as long. */
  private static final double PATIENCE = 4096;

  /** A hop with fewer snapshots than this for each source cannot show one to be quiet. */
  private static final double LEAST_PER_SOURCE = 4;

  private double held;

  /** After a hop, given the covariance before it. */
  boolean isTooMuch(Covariance known, IntervalStatistics hop) {
    int sources = known.sources();
    if (sources == 0 || hop.count().ofSignal() < LEAST_PER_SOURCE * sources) {
      return false;
    }
    double spread = 1 - Math.sqrt(sources / hop.count().ofSignal());
    double[][] excess =
        hop.leading(sources, Scratch.NONE); // the hop's covariance, less that of quiet sources
    for (int k = 0; k < sources; k++) {
      excess[k][2 * k] -= QUIET * spread * spread * known.powers()[k] * hop.count().snapshots();
    }
    int quiet = 0;
    for (double pivot : Ldl.of(excess, 0, Scratch.NONE).pivots()) {
      quiet += pivot < 0 ? 1 : 0;
    }
    held = quiet == 0 ? 0 : held + (double) hop.length() * quiet / (quiet + known.freedom());
    boolean tooMuch = held > PATIENCE;
    held = tooMuch ? 0 : held;
    return tooMuch;
  }

  void transfer(StateIo io) throws IOException {
    held = io.field(held);
  }
}
