package io.locsme.beamform.weights;

import static io.locsme.linalg.ComplexVectors.realDot;

import io.locsme.beamform.covariance.IntervalStatistics;
import io.locsme.beamform.state.StateIo;
import java.io.IOException;

/**
 * (25) to (28), a hop at a time: y = η·y₀ + (1 − η)·ŷ mixes the steady beam with the fast one. ε is
 * the log odds that the steady one has less power, judged on snapshots that neither was fitted to.
 */
class OutputMixer {
  /** The odds stay within 55 to 1, so that they can turn within a few hops. */
  private static final double LIMIT = 4;

  private static final double EDGE = sigmoid(-LIMIT);

  /** λ of (28). The gap changes with each hop, so q remembers only two. */
  private static final double FORGETTING = 0.5;

  private double epsilon = LIMIT;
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
  void update(IntervalStatistics hop, double[] steady, double[] gap) {
    double[] correlation = hop.times(steady);
    double output = realDot(steady, correlation);
    if (hop.abrupt() || !(output > 0)) {
      epsilon = LIMIT;
      q = 0;
      return;
    }
    q = FORGETTING * q + (1 - FORGETTING) * hop.power(gap); // (28)
    double excess = 2 * realDot(gap, correlation) + q(); // E|ŷ|² − E|y₀|²
    epsilon =
        Math.max(
            -LIMIT, Math.min(LIMIT, epsilon + hop.count().ofSignal() * excess / output)); // (27)
  }

  final void transfer(StateIo io) throws IOException {
    epsilon = io.field(epsilon);
    q = io.field(q);
    if (io.version() == 1) { // its ε and q weighed two other beams
      epsilon = LIMIT;
      q = 0;
    }
  }
}
