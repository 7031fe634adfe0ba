package io.locsme.beamform.track;

import static io.locsme.linalg.ComplexVectors.divided;
import static io.locsme.linalg.ComplexVectors.dot;
import static io.locsme.linalg.ComplexVectors.energy;

/** Tells a mean that is a vector of its own, such as DC offsets, from one that the sources left. */
public final class Offset {
  private Offset() {}

  /** Whether more of the mean lies outside the sources than its error and theirs explain. */
  public static boolean isDistinct(Covariance known, double[] mean) {
    double[] evened = divided(mean, known.levels());
    double errors = 1;
    for (int k = 0; k < known.sources(); k++) {
      errors += dot(known.modes()[k], evened).power() / known.powers()[k];
    }
    double chance = errors * known.noise() / known.count().ofNoise();
    return energy(known.beyondSources(evened)) > 2 * chance * Chance.limit(known.freedom());
  }
}
