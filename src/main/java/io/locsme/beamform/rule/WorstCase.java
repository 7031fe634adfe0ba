package io.locsme.beamform.rule;

import static io.locsme.linalg.ComplexVectors.addScaled;
import static io.locsme.linalg.ComplexVectors.dot;
import static io.locsme.linalg.ComplexVectors.energy;
import static io.locsme.linalg.ComplexVectors.scaled;

import io.locsme.array.Manifold;
import io.locsme.array.Tuning;
import io.locsme.beamform.state.StateIo;
import io.locsme.linalg.Complex;
import java.io.IOException;

/** Gradient descent on wᴴRw subject to Re(wᴴa) − 1 ≥ ε‖w‖, for a presumed a of unit length. */
public final class WorstCase implements WeightRule {
  private final double[] presumed;
  private final double[] weights;
  private final double step;
  private final double bound;

  public WorstCase(Manifold manifold, Tuning tuning) {
    presumed = manifold.subspace().presumed();
    weights = presumed.clone();
    step = tuning.get("step", 0.05);
    bound = tuning.get("error_bound", 0.5);
  }

  @Override
  public double[] weights() {
    return weights;
  }

  @Override
  public boolean adaptsEachSnapshot() {
    return true;
  }

  /** The constraint only fixes the scale, so descend wᴴRw/(Re(wᴴa) − ε‖w‖)² and keep wᴴa = 1. */
  @Override
  public void adapt(double[] x, double noise) {
    Complex conjugateOutput = dot(x, weights);
    double norm = Math.sqrt(energy(weights));
    double rate = step / energy(x);
    double multiplier =
        Math.min(0.5, rate * conjugateOutput.power() / Math.max(1e-3, 1 - bound * norm));
    double[] next = scaled(weights, 1 - multiplier * bound / norm);
    addScaled(next, conjugateOutput.times(-rate), x);
    addScaled(next, multiplier, presumed);
    System.arraycopy(WeightRule.withUnitGain(next, presumed), 0, weights, 0, weights.length);
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    io.fill(weights);
  }
}
