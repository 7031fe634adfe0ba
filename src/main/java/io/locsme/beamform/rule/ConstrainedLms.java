package io.locsme.beamform.rule;

import static io.locsme.linalg.ComplexVectors.addScaled;
import static io.locsme.linalg.ComplexVectors.dot;
import static io.locsme.linalg.ComplexVectors.energy;

import io.locsme.array.Manifold;
import io.locsme.array.Tuning;
import io.locsme.beamform.state.StateIo;
import io.locsme.linalg.Complex;
import java.io.IOException;

/** Normalised constrained LMS: w ← w − μ(I − aaᴴ)x·y* /‖x‖², for the presumed a. */
public final class ConstrainedLms implements WeightRule {
  private final double[] presumed;
  private final double[] weights;
  private final double step;

  public ConstrainedLms(Manifold manifold, Tuning tuning) {
    presumed = manifold.subspace().presumed();
    weights = presumed.clone();
    step = tuning.get("step", 0.05);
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
    addScaled(weights, dot(x, weights).times(-step / energy(x)), x);
    Complex gain = dot(presumed, weights);
    addScaled(weights, new Complex(1 - gain.re(), -gain.im()), presumed);
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    io.fill(weights);
  }
}
