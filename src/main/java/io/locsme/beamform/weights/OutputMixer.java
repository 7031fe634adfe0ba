package io.locsme.beamform.weights;

import static io.locsme.linalg.ComplexVectors.realDot;

import io.locsme.beamform.covariance.IntervalStatistics;

/**
 * The convex combination (25) to (28), once in each interval: y = η·y₀ + (1 − η)·ŷ mixes the steady
 * beam y₀ with the fast one ŷ. ε is the log odds that the steady beam has less power. That is
 * judged on snapshots to which neither was fitted.
 */
public class OutputMixer {
  /** The odds stay within 55 to 1, so that they can turn within a few hops. */
  private static final double EPSILON_LIMIT = 4;

  private static final double EDGE = sigmoid(-EPSILON_LIMIT);

  /** λ of (28). The gap changes with each hop, so q remembers only two. */
  private static final double Q_FORGETTING = 0.5;

  public record State(double epsilon, double q) {}

  private double epsilon = EPSILON_LIMIT;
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
      epsilon = EPSILON_LIMIT;
      q = 0;
      return;
    }
    q = Q_FORGETTING * q + (1 - Q_FORGETTING) * interval.power(gap); // (28)
    double excess = 2 * realDot(gap, correlation) + q(); // E|ŷ|² − E|y₀|²
    epsilon =
        Math.max(
            -EPSILON_LIMIT,
            Math.min(
                EPSILON_LIMIT,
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
