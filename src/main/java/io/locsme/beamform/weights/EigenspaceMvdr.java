package io.locsme.beamform.weights;

import static io.locsme.beamform.sources.SubbandParameters.SUBBANDS;
import static io.locsme.linalg.ComplexVectors.addScaled;
import static io.locsme.linalg.ComplexVectors.coordinates;
import static io.locsme.linalg.ComplexVectors.energy;
import static io.locsme.linalg.ComplexVectors.entry;
import static io.locsme.linalg.ComplexVectors.realDot;
import static io.locsme.linalg.ComplexVectors.scale;

import io.locsme.beamform.covariance.Covariance;
import java.util.Arrays;

/**
 * The eigenspace beamformer (Feldman and Griffiths, "A projection approach for robust adaptive
 * beamforming", 1994), for one sub-band.
 *
 * <p>A source that the covariance shows lies in its signal subspace. So what the steering vector
 * has outside that subspace is an error, by which plain MVDR would cancel the source. Where the
 * source is absent, or under the noise, the weights are those of MVDR with diagonal loading.
 */
public final class EigenspaceMvdr {
  private EigenspaceMvdr() {}

  /**
   * Weights with unit gain on a. The source counts as shown if a's misfit to the signal subspace is
   * under the tolerance.
   */
  public static double[] weights(Covariance covariance, double[] a, double tolerance) {
    double[][] vectors = Arrays.copyOf(covariance.eigenvectors(), covariance.sources());
    double[] outside = covariance.levels().whiten(a).clone();
    double[] along = coordinates(vectors, outside);
    double error = tolerance * energy(outside);
    double loading = SUBBANDS.loading() * covariance.noise();
    double[] w = new double[a.length];
    // w = E (Λ + γI)⁻¹ Eᴴa, over the signal subspace.
    for (int k = 0; k < vectors.length; k++) {
      addScaled(outside, entry(along, k).times(-1), vectors[k]);
      if (entry(along, k).power() >= error || !isSpread(covariance.eigenvalues(), along, k)) {
        addScaled(
            w, entry(along, k).times(1 / (covariance.eigenvalues()[k] + loading)), vectors[k]);
      }
    }
    if (energy(outside) >= error) {
      addScaled(w, 1 / (covariance.noise() + loading), outside);
    }
    double[] weights = covariance.levels().whiten(w);
    return scale(weights, 1 / realDot(weights, a));
  }

  /**
   * A source that moves adds a small eigenvalue. Its eigenvector would get a large weight, and so
   * cancel the source.
   */
  private static boolean isSpread(double[] values, double[] along, int k) {
    int main = 0;
    for (int j = 1; j < along.length / 2; j++) {
      main = entry(along, j).power() > entry(along, main).power() ? j : main;
    }
    double share = values[k] / values[main];
    double weight = Math.sqrt(entry(along, k).power() / entry(along, main).power()) / share;
    return share < SUBBANDS.spreadShare() && weight > SUBBANDS.spreadWeight();
  }
}
