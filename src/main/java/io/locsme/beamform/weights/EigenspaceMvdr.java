package io.locsme.beamform.weights;

import static io.locsme.linalg.ComplexVectors.addScaled;
import static io.locsme.linalg.ComplexVectors.dot;
import static io.locsme.linalg.ComplexVectors.energy;
import static io.locsme.linalg.ComplexVectors.realDot;
import static io.locsme.linalg.ComplexVectors.scale;

import io.locsme.beamform.covariance.Covariance;
import io.locsme.beamform.covariance.FalseAlarm;
import io.locsme.linalg.Complex;

/**
 * The eigenspace beamformer (Feldman and Griffiths, "A projection approach for robust adaptive
 * beamforming", 1994), for one sub-band.
 *
 * <p>A source that the covariance shows lies in its signal subspace. So what the steering vector
 * has outside that subspace is an error, by which plain MVDR would cancel the source. Where the
 * source is absent, or under the noise, the weights are those of plain MVDR.
 */
public final class EigenspaceMvdr {
  private EigenspaceMvdr() {}

  /**
   * Weights with unit gain on a. The source counts as shown if a's misfit to the signal subspace is
   * under the tolerance.
   */
  public static double[] weights(Covariance covariance, double[] a, double tolerance) {
    double[] whitened = covariance.levels().whiten(a);
    double[] outside = whitened.clone();
    double[] w = new double[a.length];
    double inside = 0;
    double response = 0;
    double samplingError = 0;
    // w = E Λ⁻¹ Eᴴa, over the signal subspace.
    for (int k = 0; k < covariance.sources(); k++) {
      double[] e = covariance.eigenvectors()[k];
      double value = covariance.eigenvalues()[k];
      Complex along = dot(e, whitened);
      addScaled(outside, along.times(-1), e);
      addScaled(w, along.times(1 / value), e);
      inside += along.power();
      response += along.power() / value;
      double excess = value - covariance.noise();
      samplingError += along.power() * value * covariance.noise() / (excess * excess);
    }
    if (energy(outside) < tolerance * energy(whitened)) {
      // The eigenvectors have errors too. As much of a's remainder is kept as those explain.
      double expected =
          covariance.noiseDimensions() * samplingError / covariance.sampleSize().snapshots();
      addScaled(w, FalseAlarm.shrinkage(expected, energy(outside)) * response / inside, outside);
    } else {
      addScaled(w, 1 / covariance.noise(), outside);
    }
    double[] weights = covariance.levels().whiten(w);
    return scale(weights, 1 / realDot(weights, a));
  }
}
