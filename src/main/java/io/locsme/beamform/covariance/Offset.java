package io.locsme.beamform.covariance;

import static io.locsme.linalg.ComplexVectors.dotPower;
import static io.locsme.linalg.ComplexVectors.energy;

/** Tells a mean that is a vector of its own, such as DC offsets, from one that the sources left. */
public final class Offset {
  private Offset() {}

  /** Whether more of the mean lies outside the sources than its error and theirs explain. */
  public static boolean isDistinct(Covariance known, double[] mean) {
    double[] evened = known.levels().under(mean);
    double errors = 1;
    for (int k = 0; k < known.sources(); k++) {
      errors += dotPower(known.modes()[k], evened) / known.powers()[k];
    }
    double chance = errors * known.noise() / known.count().ofNoise();
    return energy(known.beyondSources(evened)) > 2 * chance * FalseAlarm.limit(known.freedom());
  }
}
