package io.locsme.beamform.weights;

import static io.locsme.linalg.ComplexVectors.addScaled;
import static io.locsme.linalg.ComplexVectors.dot;
import static io.locsme.linalg.ComplexVectors.energy;

import io.locsme.array.Manifold;
import io.locsme.array.Tuning;
import io.locsme.linalg.Complex;

/**
 * Frost's constrained LMS (1972), normalised: w ← w − μ(I − aaᴴ)·conj(y)·x/‖x‖², for the presumed
 * a.
 */
public final class ConstrainedLms extends SnapshotRule {
  private final double step;

  public ConstrainedLms(Manifold manifold, Tuning tuning) {
    super(manifold);
    step = tuning.get("step", 0.05);
  }

  @Override
  public void adapt(double[] x, double noise) {
    addScaled(weights, dot(x, weights).times(-step / energy(x)), x);
    Complex gain = dot(presumed, weights);
    addScaled(weights, new Complex(1 - gain.re(), -gain.im()), presumed);
  }
}
