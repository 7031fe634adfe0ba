package io.locsme.beamform.weights;

import static io.locsme.linalg.ComplexVectors.addScaled;
import static io.locsme.linalg.ComplexVectors.difference;
import static io.locsme.linalg.ComplexVectors.dot;
import static io.locsme.linalg.ComplexVectors.energy;
import static io.locsme.linalg.ComplexVectors.realDot;
import static io.locsme.linalg.ComplexVectors.scaled;
import static io.locsme.linalg.ComplexVectors.unit;

import io.locsme.array.Manifold;
import io.locsme.beamform.covariance.Adaptation;
import io.locsme.linalg.Buffers;
import io.locsme.linalg.ComplexVectors;

/** (9), (11) and (12) as the paper prints them. */
public final class PaperSteering {
  public record State(double[] correlation, double[] steering, double rho, double count) {}

  private final double[][] basis;
  private final double memory;
  private final double[] correlation;
  private double[] steering;
  private double rho = 0.5;
  private double count;

  PaperSteering(Manifold manifold, Adaptation adaptation) {
    basis = manifold.subspace().basis();
    memory = adaptation.memory();
    steering = manifold.subspace().presumed();
    correlation = new double[steering.length];
  }

  /** The next shrinkage coefficient, (11) and (19). */
  static double shrinkage(double cross, double traceSquared, double count, int sensors) {
    double next =
        ((1 - 2.0 / sensors) * cross + traceSquared)
            / ((count + 1 - 2.0 / sensors) * cross + (1 - count / sensors) * traceSquared);
    // 1 is a fixed point that only rounding would leave.
    return Double.isFinite(next) ? Math.max(0, Math.min(1 - 1e-9, next)) : 0.5;
  }

  double rho() {
    return rho;
  }

  /** The unit steering vector after the snapshot x, which the weights w filtered. */
  double[] update(double[] x, double[] w) {
    int sensors = x.length / 2;
    count = Math.min(count + 1, memory);
    addScaled(correlation, 1 / count, difference(scaled(x, dot(x, w)), correlation));
    double re = 0;
    double im = 0;
    for (int i = 0; i < x.length; i += 2) {
      re += correlation[i];
      im += correlation[i + 1];
    }
    double[] shrunk = scaled(correlation, 1 - rho);
    for (int i = 0; i < x.length; i += 2) {
      shrunk[i] += rho * re / sensors; // (9)
      shrunk[i + 1] += rho * im / sensors;
    }
    rho = shrinkage(realDot(shrunk, correlation), re * re + im * im, count, sensors);
    double[] projected = ComplexVectors.project(basis, shrunk); // (12)
    if (energy(projected) > Double.MIN_NORMAL) {
      steering = unit(projected);
    }
    return steering;
  }

  State state() {
    return new State(correlation.clone(), steering.clone(), rho, count);
  }

  void restore(State state) {
    Buffers.fill(correlation, state.correlation);
    Buffers.fill(steering, state.steering);
    rho = state.rho;
    count = state.count;
  }
}
