package io.locsme.beamform.fit;

import static io.locsme.linalg.ComplexVectors.scaled;

import io.locsme.array.Direction;
import org.jspecify.annotations.Nullable;

/**
 * One of the uncorrelated parts of a covariance.
 *
 * @param signature its steering vector, errors included, times its amplitude
 * @param filter the weights that pass it with unit power, and block the other sources
 * @param direction null where there were too many sources to fit them all
 * @param wanted whether it is taken to lie in the sector
 */
public record Source(
    double[] signature, double[] filter, @Nullable Direction direction, boolean wanted) {
  /** The same source at a multiple of its power. */
  public Source times(double factor) {
    return new Source(
        scaled(signature, Math.sqrt(factor)),
        scaled(filter, 1 / Math.sqrt(factor)),
        direction,
        wanted);
  }
}
