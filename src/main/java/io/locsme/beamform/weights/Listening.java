package io.locsme.beamform.weights;

import static io.locsme.linalg.ComplexVectors.dot;
import static io.locsme.linalg.ComplexVectors.ones;
import static io.locsme.linalg.ComplexVectors.unit;

import io.locsme.beamform.covariance.Covariance;
import io.locsme.beamform.covariance.CovarianceTracker;
import io.locsme.beamform.covariance.IntervalStatistics;
import io.locsme.beamform.state.StateIo;
import io.locsme.linalg.Complex;
import java.io.IOException;

/** Stands in for the beam that a direction finder lacks, and by which changes are noticed. */
public final class Listening implements WeightRule {
  private final double[] weights;
  private Complex offset = Complex.ZERO;

  /** Unequal gains leave no null in which a source could hide. */
  public Listening(int sensors) {
    double[] gains = ones(sensors);
    gains[0] = sensors;
    weights = unit(gains);
  }

  @Override
  public double[] weights() {
    return weights;
  }

  @Override
  public Complex offset() {
    return offset;
  }

  @Override
  public boolean followsFit() {
    return true;
  }

  @Override
  public void update(IntervalStatistics hop, Covariance covariance, CovarianceTracker scene) {
    offset = dot(weights, scene.mean());
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    offset = new Complex(io.field(offset.re()), io.field(offset.im()));
  }
}
