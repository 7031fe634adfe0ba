package io.locsme.beamform.weights;

import static io.locsme.linalg.ComplexVectors.addScaled;
import static io.locsme.linalg.ComplexVectors.dot;
import static io.locsme.linalg.ComplexVectors.energy;
import static io.locsme.linalg.ComplexVectors.scaled;

import io.locsme.array.Manifold;
import io.locsme.array.Tuning;
import io.locsme.beamform.covariance.Adaptation;
import io.locsme.linalg.Buffers;
import io.locsme.linalg.Complex;
import java.util.Map;

/** The paper's LOCSME-SG, (22) to (32), with the projector's sign, the step and (28) corrected. */
public final class PaperLocsmeSg extends SnapshotRule {
  // These four are the values of the paper's simulations.
  private static final double INITIAL_COVARIANCE = 10;
  private static final double EPSILON_STEP = 1;
  private static final double EPSILON_GUARD = 1e-3;
  private static final double Q_FORGETTING = 0.99;

  public record State(double[] weights, PaperSteering.State steering, double epsilon, double q)
      implements WeightRule.State {}

  private final PaperSteering estimate;
  private final double step;
  private double epsilon;
  private double q;

  public PaperLocsmeSg(Manifold manifold, Tuning tuning, Adaptation adaptation) {
    super(manifold);
    estimate = new PaperSteering(manifold, adaptation);
    step = tuning.get("step", 0.2);
  }

  @Override
  public void adapt(double[] x, double noise) {
    Complex conjugateOutput = dot(x, weights);
    double[] a = estimate.update(x, weights);
    Complex along = dot(a, x);
    double power = Math.max(0, along.power() - noise); // (17)
    if (noise > 0) {
      mix(scaled(x, 1 / Math.sqrt(noise)), a, Math.sqrt(power / noise));
    }
    double rate = step / energy(x);
    Complex gain = dot(a, weights);
    // (32): w −= μ(σ²a(aᴴw − 1) + y*(I − aaᴴ)x)/‖x‖²
    addScaled(weights, new Complex(gain.re() - 1, gain.im()).times(-rate * power), a);
    addScaled(weights, conjugateOutput.times(-rate), x);
    addScaled(weights, conjugateOutput.times(along).times(rate), a);
  }

  /** (22) to (28), in units of the noise. As in the paper, they do not reach the weights. */
  private void mix(double[] x, double[] a, double amplitude) {
    double[] unwanted = x.clone();
    addScaled(unwanted, -amplitude, a); // (22)
    Complex initial = dot(a, x).times(INITIAL_COVARIANCE);
    Complex measured = dot(a, unwanted).times(dot(unwanted, x));
    Complex gap = new Complex(initial.re() - measured.re(), initial.im() - measured.im());
    double eta = 1 / (1 + StrictMath.exp(-epsilon)); // (26)
    double slope = eta * gap.power() + gap.times(measured.conjugate()).re();
    double next = epsilon - EPSILON_STEP * slope * eta * (1 - eta) / (EPSILON_GUARD + q); // (27)
    double nextQ = Q_FORGETTING * q + (1 - Q_FORGETTING) * gap.power(); // (28)
    if (Double.isFinite(next + nextQ)) {
      epsilon = Math.max(-4, Math.min(4, next));
      q = nextQ;
    }
  }

  @Override
  public Map<String, Double> variables() {
    return Map.of("epsilon", epsilon, "q", q, "rho", estimate.rho());
  }

  @Override
  public State state() {
    return new State(weights.clone(), estimate.state(), epsilon, q);
  }

  @Override
  public void restore(WeightRule.State stored) {
    State state = (State) stored;
    Buffers.fill(weights, state.weights);
    estimate.restore(state.steering);
    epsilon = state.epsilon;
    q = state.q;
  }
}
