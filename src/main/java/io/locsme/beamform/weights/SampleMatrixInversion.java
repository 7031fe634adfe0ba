package io.locsme.beamform.weights;

import io.locsme.array.Manifold;
import io.locsme.array.Tuning;
import io.locsme.beamform.covariance.Adaptation;
import io.locsme.beamform.covariance.Covariance;
import io.locsme.linalg.Buffers;

/**
 * Sample matrix inversion with diagonal loading (Carlson, 1988): w = (R + γI)⁻¹a for the presumed
 * a. It is solved once in each interval.
 */
public final class SampleMatrixInversion extends SnapshotRule {
  public record State(double[] presumed, double[] weights, SampleCovariance.State covariance)
      implements WeightRule.State {}

  private final SampleCovariance sample;
  private final double loading;
  private final boolean loadsByTrace;

  public SampleMatrixInversion(Manifold manifold, Tuning tuning, Adaptation adaptation) {
    super(manifold);
    sample = new SampleCovariance(manifold.sensors(), adaptation.memory());
    // In a room, echoes of the talker far outweigh the noise, so sound is loaded by its own level.
    loadsByTrace = !adaptation.stationary();
    loading = tuning.get("loading", loadsByTrace ? 0.5 : 10);
  }

  @Override
  public void adapt(double[] x, double noise) {
    sample.add(x);
  }

  @Override
  public void steer(double[] steering) {
    System.arraycopy(steering, 0, presumed, 0, presumed.length);
  }

  @Override
  public void endInterval(Covariance covariance) {
    double level = loadsByTrace ? sample.trace() / covariance.sensors() : covariance.noise();
    adopt(sample.solve(1, loading * level, presumed), presumed);
  }

  @Override
  public State state() {
    return new State(presumed.clone(), weights.clone(), sample.state());
  }

  @Override
  public void restore(WeightRule.State stored) {
    State state = (State) stored;
    Buffers.fill(presumed, state.presumed);
    Buffers.fill(weights, state.weights);
    sample.restore(state.covariance);
  }
}
