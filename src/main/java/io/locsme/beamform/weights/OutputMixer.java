package io.locsme.beamform.weights;

import static io.locsme.beamform.weights.LocsmeParameters.LOCSME;
import static io.locsme.linalg.ComplexVectors.realDot;

import io.locsme.beamform.covariance.IntervalStatistics;

/**
 * The convex combination (25) to (28), once in each interval: y = η·y₀ + (1 − η)·ŷ mixes the steady
 * beam y₀ with the fast one ŷ. ε is the log odds that the steady beam has less power. That is
 * judged on snapshots to which neither was fitted.
 */
public class OutputMixer {

  /** η at the limit of ε. */
  private static final double EDGE = sigmoid(-LOCSME.epsilonLimit());

  public record State(double epsilon, double q) {}

  private double epsilon = LOCSME.epsilonLimit();
  private double q;

  private static double sigmoid(double value) {
    return 1 / (1 + StrictMath.exp(-value));
  }

  double epsilon() {
    return epsilon;
  }

  /** The power of ŷ − y₀. */
  double q() {
    return q;
  }

  /** (26), stretched to reach 0 and 1: any share of the worse beam lets a strong leak through. */
  double eta() {
    return (sigmoid(epsilon()) - EDGE) / (1 - 2 * EDGE);
  }

  /** {@code steady} gave y₀, and {@code gap} gave ŷ − y₀. */
  void update(IntervalStatistics interval, double[] steady, double[] gap) {
    double[] correlation = interval.correlation(steady);
    double output = realDot(steady, correlation);
    if (interval.abrupt() || !(output > 0)) {
      epsilon = LOCSME.epsilonLimit();
      q = 0;
      return;
    }
    q = LOCSME.qForgetting() * q + (1 - LOCSME.qForgetting()) * interval.power(gap); // (28)
    double excess = 2 * realDot(gap, correlation) + q(); // E|ŷ|² − E|y₀|²
    epsilon =
        Math.max(
            -LOCSME.epsilonLimit(),
            Math.min(
                LOCSME.epsilonLimit(),
                epsilon + interval.sampleSize().independentSignal() * excess / output)); // (27)
  }

  State state() {
    return new State(epsilon, q);
  }

  void restore(State state) {
    epsilon = state.epsilon;
    q = state.q;
  }
}
