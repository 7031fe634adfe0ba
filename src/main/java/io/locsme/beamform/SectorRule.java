package io.locsme.beamform;

import static io.locsme.linalg.ComplexVectors.addScaled;
import static io.locsme.linalg.ComplexVectors.difference;
import static io.locsme.linalg.ComplexVectors.dot;
import static io.locsme.linalg.ComplexVectors.realDot;

import io.locsme.array.Manifold;
import java.io.IOException;
import java.util.List;
import java.util.Map;

/**
 * {@code locsme-sg} and {@code reconstruct}. Both null the plane waves that they know, then cancel
 * what still leaks. The first takes the rough waves that the separation came across; the second
 * searches down to the noise, and finely.
 */
final class SectorRule implements WeightRule {
  private final Manifold manifold;
  private final boolean reconstructs;
  private final SteeringEstimate estimate;
  private final OutputMixer mixer = new OutputMixer();
  private double[] weights;
  private double[] gap;

  SectorRule(Manifold manifold, boolean reconstructs) {
    this.manifold = manifold;
    this.reconstructs = reconstructs;
    this.estimate = new SteeringEstimate(manifold.subspace());
    this.weights = manifold.subspace().presumed();
    this.gap = new double[weights.length];
  }

  @Override
  public double[] weights() {
    return weights;
  }

  @Override
  public void update(Hop hop, Covariance covariance) {
    mixer.update(hop, gap, weights);
    Separation scene = Separation.of(covariance, manifold);
    if (reconstructs) {
      scene = JointFit.refine(scene, manifold);
    }
    List<PlaneWaves.Fit> waves =
        reconstructs
            ? PlaneWaves.interferers(scene, manifold)
            : PlaneWaves.fit(scene, scene.waves());
    Canceller canceller = new Canceller(scene, waves);
    estimate.update(hop, weights, scene, canceller);
    double[] a = estimate.steering();
    double[] prior = WeightRule.withUnitGain(reconstructed(waves, covariance.noise(), a), a);
    weights = WeightRule.withUnitGain(canceller.cancel(prior), a);
    gap = difference(prior, weights);
    addScaled(weights, mixer.eta(), gap);
  }

  /** (I + Σ ddᴴ/σ²)⁻¹a over the interferers' plane waves d, by Sherman-Morrison. */
  private static double[] reconstructed(List<PlaneWaves.Fit> waves, double noise, double[] a) {
    double[][] solved =
        waves.stream().map(wave -> wave.signature().clone()).toArray(double[][]::new);
    double[] w = a.clone();
    for (int k = 0; k < solved.length; k++) {
      double[] d = waves.get(k).signature();
      double factor = -1 / (noise + Math.max(0, realDot(d, solved[k])));
      addScaled(w, dot(d, w).times(factor), solved[k]);
      for (int later = k + 1; later < solved.length; later++) {
        addScaled(solved[later], dot(d, solved[later]).times(factor), solved[k]);
      }
    }
    return w;
  }

  @Override
  public Map<String, Double> variables() {
    return Map.of(
        "epsilon", mixer.epsilon(), "q", mixer.q() / manifold.sensors(), "rho", estimate.rho());
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    io.fill(weights);
    io.fill(gap);
    estimate.transfer(io);
    mixer.transfer(io);
  }
}
