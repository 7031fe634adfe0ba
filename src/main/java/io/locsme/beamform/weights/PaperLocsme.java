package io.locsme.beamform.weights;

import io.locsme.array.Manifold;
import io.locsme.beamform.covariance.Adaptation;
import io.locsme.linalg.Buffers;
import java.util.Map;

/** The paper's LOCSME, (9) to (21). The subtraction (20) cancels out of (21), so it is left out. */
public final class PaperLocsme extends SnapshotRule {
  public record State(
      double[] weights,
      PaperSteering.State steering,
      SampleCovariance.State covariance,
      double shrinkage)
      implements WeightRule.State {}

  private final PaperSteering estimate;
  private final SampleCovariance sample;
  private double shrinkage = 0.5;

  public PaperLocsme(Manifold manifold, Adaptation adaptation) {
    super(manifold);
    estimate = new PaperSteering(manifold, adaptation);
    sample = new SampleCovariance(manifold.sensors(), adaptation.memory());
  }

  @Override
  public void adapt(double[] x, double noise) {
    int sensors = x.length / 2;
    double[] a = estimate.update(x, weights);
    sample.add(x);
    double trace = sample.trace();
    double loading = shrinkage * trace / sensors;
    adopt(sample.solve(1 - shrinkage, loading, a), a); // (21)
    double cross = loading * trace + (1 - shrinkage) * sample.squaredNorm();
    shrinkage = PaperSteering.shrinkage(cross, trace * trace, sample.count(), sensors); // (19)
  }

  @Override
  public Map<String, Double> variables() {
    return Map.of("rho", estimate.rho());
  }

  @Override
  public State state() {
    return new State(weights.clone(), estimate.state(), sample.state(), shrinkage);
  }

  @Override
  public void restore(WeightRule.State stored) {
    State state = (State) stored;
    Buffers.fill(weights, state.weights);
    estimate.restore(state.steering);
    sample.restore(state.covariance);
    shrinkage = state.shrinkage;
  }
}
