package io.locsme.beamform.weights;

import static io.locsme.linalg.ComplexVectors.dot;
import static io.locsme.linalg.ComplexVectors.energy;
import static io.locsme.linalg.ComplexVectors.scale;

import io.locsme.array.Manifold;
import io.locsme.beamform.covariance.Covariance;
import io.locsme.beamform.covariance.Innovation;
import io.locsme.linalg.Bases;
import io.locsme.linalg.Buffers;
import io.locsme.linalg.Complex;
import java.util.Objects;

/**
 * Power inversion (Compton, "The power-inversion adaptive array", 1979): the least output power,
 * with the first sensor's weight fixed at 1. So it nulls all that stands above the noise, and
 * passes what lies under it from almost anywhere.
 */
public final class PowerInversion implements WeightRule {
  public record State(double[] weights, Complex offset, OnsetCanceller.State onsets)
      implements WeightRule.State {}

  /** The length of a steering vector. A rule's weights are this many times the beam's. */
  private final double length;

  private final OnsetCanceller onsets = new OnsetCanceller(null);
  private double[] weights;
  private Complex offset = Complex.ZERO;

  public PowerInversion(Manifold manifold) {
    length = Math.sqrt(energy(manifold.steering(manifold.sector().centre())));
    weights = scale(firstSensor(manifold.sensors()), length);
  }

  /** e₁, the weights while nothing is known. */
  public static double[] firstSensor(int sensors) {
    return Bases.axis(2 * sensors, 0);
  }

  /** w = R⁻¹e₁/(e₁ᴴR⁻¹e₁). */
  public static double[] weights(Covariance covariance) {
    double[] w = covariance.solve(firstSensor(covariance.sensors()));
    return scale(w, 1 / w[0]);
  }

  /** The covariance is taken about this mean, which may be a jammer's carrier. */
  public void update(Covariance covariance, double[] mean) {
    weights = scale(weights(covariance), length);
    offset = dot(weights, mean);
    onsets.expect(covariance, weights, 0);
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
  public Complex cancel(Complex output, Innovation innovation, Covariance known) {
    return onsets.cancel(output, innovation, known, weights);
  }

  @Override
  public State state() {
    return new State(weights.clone(), offset, onsets.state());
  }

  @Override
  public void restore(WeightRule.State stored) {
    State state = (State) stored;
    Buffers.fill(weights, state.weights);
    offset = Objects.requireNonNull(state.offset);
    onsets.restore(state.onsets);
  }
}
