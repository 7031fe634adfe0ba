package io.locsme.beamform.weights;

import io.locsme.array.Manifold;
import io.locsme.beamform.covariance.Covariance;
import io.locsme.linalg.Buffers;

/** A rule that learns from every snapshot. It starts from the weights of delay-and-sum. */
public abstract class SnapshotRule implements WeightRule {
  /** For a rule that keeps nothing but its weights. */
  public record State(double[] weights) implements WeightRule.State {}

  /** The unit steering vector of the sector's centre. */
  final double[] presumed;

  final double[] weights;

  SnapshotRule(Manifold manifold) {
    presumed = manifold.subspace().presumed();
    weights = presumed.clone();
  }

  /**
   * Learns from a finite snapshot that is not all zero. The noise power is 0 while it is unknown.
   */
  public abstract void adapt(double[] x, double noise);

  /** Is called at the end of each update interval. */
  public void endInterval(Covariance covariance) {}

  /** Offers a better presumed steering vector, which was found at other frequencies. */
  public void steer(double[] steering) {}

  @Override
  public final double[] weights() {
    return weights;
  }

  /** Takes these weights, scaled for unit gain on a. */
  final void adopt(double[] w, double[] a) {
    Buffers.fill(weights, WeightRule.withUnitGain(w, a));
  }

  @Override
  public WeightRule.State state() {
    return new State(weights.clone());
  }

  @Override
  public void restore(WeightRule.State state) {
    Buffers.fill(weights, ((State) state).weights);
  }
}
