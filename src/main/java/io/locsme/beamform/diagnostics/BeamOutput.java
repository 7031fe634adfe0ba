package io.locsme.beamform.diagnostics;

import io.locsme.array.Manifold;
import io.locsme.linalg.Complex;

/**
 * A beam, y = wᴴx − offset.
 *
 * @param recentPower the mean of |y|² over the last interval, or NaN while the covariance is as
 *     recent
 */
public record BeamOutput(
    Manifold manifold, double[] weights, Complex offset, double recentPower, LastHeard heard) {
  BeamOutput withoutRecentPower() {
    return new BeamOutput(manifold, weights, offset, Double.NaN, heard);
  }
}
