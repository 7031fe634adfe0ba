package io.locsme.beamform.weights;

import io.locsme.array.Manifold;
import io.locsme.array.Tuning;
import io.locsme.beamform.covariance.Adaptation;
import io.locsme.beamform.covariance.Covariance;
import io.locsme.beamform.covariance.CovarianceTracker;
import io.locsme.beamform.covariance.IntervalStatistics;
import io.locsme.beamform.state.StateIo;
import java.io.IOException;

/** w = (R + γI)⁻¹a for the presumed a, solved once a hop. */
public final class SampleMatrixInversion extends SnapshotRule {
  private final SampleCovariance sample;
  private final double loading;
  private final boolean loadsByTrace;

  public SampleMatrixInversion(Manifold manifold, Tuning tuning, Adaptation pace) {
    super(manifold);
    sample = new SampleCovariance(manifold.sensors(), pace.memory());
    // In a room, echoes of the talker far outweigh the noise, so sound is loaded by its own level.
    loadsByTrace = !pace.steady();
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
  public void update(IntervalStatistics hop, Covariance covariance, CovarianceTracker scene) {
    double level = loadsByTrace ? sample.trace() / covariance.sensors() : covariance.noise();
    adopt(sample.solve(1, loading * level, presumed), presumed);
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    io.fill(presumed);
    super.transfer(io);
    sample.transfer(io);
  }
}
