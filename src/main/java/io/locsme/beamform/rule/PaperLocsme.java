package io.locsme.beamform.rule;

import io.locsme.array.Manifold;
import io.locsme.beamform.state.StateIo;
import io.locsme.beamform.track.Pace;
import java.io.IOException;
import java.util.Map;

/** The paper's LOCSME, (9) to (21). The subtraction (20) cancels out of (21), so it is left out. */
public final class PaperLocsme implements WeightRule {
  private final PaperSteering estimate;
  private final SampleCovariance sample;
  private double[] weights;
  private double shrinkage = 0.5;

  public PaperLocsme(Manifold manifold, Pace pace) {
    estimate = new PaperSteering(manifold, pace);
    sample = new SampleCovariance(manifold.sensors(), pace.memory());
    weights = manifold.subspace().presumed();
  }

  @Override
  public double[] weights() {
    return weights;
  }

  @Override
  public boolean adaptsEachSnapshot() {
    return true;
  }

  @Override
  public void adapt(double[] x, double noise) {
    int sensors = x.length / 2;
    double[] a = estimate.update(x, weights);
    sample.add(x);
    double trace = sample.trace();
    double loading = shrinkage * trace / sensors;
    weights = WeightRule.withUnitGain(sample.solve(1 - shrinkage, loading, a), a); // (21)
    double cross = loading * trace + (1 - shrinkage) * sample.squaredNorm();
    shrinkage = PaperSteering.shrinkage(cross, trace * trace, sample.count(), sensors); // (19)
  }

  @Override
  public Map<String, Double> variables() {
    return Map.of("rho", estimate.rho());
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    io.fill(weights);
    estimate.transfer(io);
    sample.transfer(io);
    shrinkage = io.field(shrinkage);
  }
}
