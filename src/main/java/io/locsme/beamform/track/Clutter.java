package io.locsme.beamform.track;

import static io.locsme.linalg.ComplexVectors.coordinates;
import static io.locsme.linalg.ComplexVectors.divided;
import static io.locsme.linalg.ComplexVectors.scaled;

import io.locsme.beamform.state.StateIo;
import io.locsme.linalg.HermitianEigen;
import java.io.IOException;
import java.util.Arrays;

/**
 * Sources that have gone quiet stay in the covariance, where they take up dimensions that the fit
 * needs to tell the others apart. This says when they have done so for too long.
 */
final class Clutter {
  /** A direction that has lost 6 dB, beyond chance, has gone quiet. */
  private static final double QUIET = 0.25;

  /** For so many snapshots quiet sources may hold all the room, or half of it for twice as long. */
  private static final double PATIENCE = 4096;

  /** A hop with fewer snapshots than this for each source cannot show one to be quiet. */
  private static final double LEAST_PER_SOURCE = 4;

  private double held;

  /** After a hop, given the covariance before it. */
  boolean isTooMuch(Covariance known, Hop hop) {
    int sources = known.sources();
    if (sources == 0 || hop.count().ofSignal() < LEAST_PER_SOURCE * sources) {
      return false;
    }
    double[][] modes = Arrays.copyOf(known.modes(), sources);
    double[] amplitudes = Arrays.stream(known.powers(), 0, sources).map(Math::sqrt).toArray();
    double[][] relative = new double[sources][]; // the hop's covariance, where the known one is I
    Arrays.setAll(
        relative,
        k ->
            scaled(
                divided(coordinates(modes, hop.products()[k]), amplitudes),
                1 / (amplitudes[k] * hop.count().snapshots())));
    double spread = 1 - Math.sqrt(sources / hop.count().ofSignal());
    long quiet =
        Arrays.stream(HermitianEigen.of(relative).values())
            .filter(share -> share < QUIET * spread * spread)
            .count();
    held = quiet == 0 ? 0 : held + (double) hop.length() * quiet / (quiet + known.freedom());
    boolean tooMuch = held > PATIENCE;
    held = tooMuch ? 0 : held;
    return tooMuch;
  }

  void transfer(StateIo io) throws IOException {
    held = io.field(held);
  }
}
