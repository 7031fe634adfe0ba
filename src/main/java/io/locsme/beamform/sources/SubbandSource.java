package io.locsme.beamform.sources;

import static io.locsme.beamform.sources.SubbandParameters.SUBBANDS;
import static io.locsme.linalg.ComplexVectors.energy;

import io.locsme.array.Direction;
import io.locsme.linalg.ComplexVectors;

/**
 * A source as the fit of one sub-band finds it.
 *
 * @param signature its steering vector, errors included, times its amplitude
 * @param noise the sub-band's noise power
 * @param variance the misfit that sampling errors give its vector
 * @param misfit that of its vector to a wave from its direction
 * @param wantedBy a bit for each beam that would follow it
 * @param leakage whether it may be no more than a part of a stronger source, in this sub-band or
 *     beside it
 */
public record SubbandSource(
    int subband,
    double[] signature,
    Direction direction,
    double noise,
    double variance,
    double misfit,
    int wantedBy,
    boolean leakage) {
  /** At one sensor. */
  public double power() {
    return 2 * energy(signature) / signature.length;
  }

  /** The inverse of its vector's variance. */
  public double precision() {
    return 1 / (variance + SUBBANDS.leastVariance());
  }

  public boolean isWantedBy(int beam) {
    return (wantedBy >> beam & 1) != 0;
  }

  /** How much more their vectors differ than sampling errors explain. */
  double excessMisfit(SubbandSource other) {
    return ComplexVectors.misfit(signature, other.signature) - 2 * (variance + other.variance);
  }
}
