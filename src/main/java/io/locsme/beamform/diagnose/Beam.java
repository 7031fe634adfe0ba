package io.locsme.beamform.diagnose;

import io.locsme.array.Manifold;
import io.locsme.linalg.Complex;

/**
 * A beam, y = wᴴx − offset.
 *
 * @param recentPower the mean of |y|² over the last hop, or NaN while the covariance is as recent
 */
public record Beam(
    Manifold manifold, double[] weights, Complex offset, double recentPower, LastHeard heard) {
  Beam withoutRecentPower() {
    return new Beam(manifold, weights, offset, Double.NaN, heard);
  }
}
