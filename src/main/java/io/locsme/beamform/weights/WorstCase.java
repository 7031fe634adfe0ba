package io.locsme.beamform.weights;

import static io.locsme.linalg.ComplexVectors.addScaled;
import static io.locsme.linalg.ComplexVectors.dot;
import static io.locsme.linalg.ComplexVectors.energy;
import static io.locsme.linalg.ComplexVectors.scaled;

import io.locsme.array.Manifold;
import io.locsme.array.Tuning;
import io.locsme.linalg.Complex;

/** Gradient descent on wᴴRw subject to Re(wᴴa) − 1 ≥ ε‖w‖, for a presumed a of unit length. */
public final class WorstCase extends SnapshotRule {
  private final double step;
  private final double bound;

  public WorstCase(Manifold manifold, Tuning tuning) {
    super(manifold);
    step = tuning.get("step", 0.05);
    bound = tuning.get("error_bound", 0.5);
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
    adopt(next, presumed);
  }
}
