package io.locsme.beamform;

import static io.locsme.linalg.ComplexVectors.realDot;

import java.io.IOException;

/**
 * (25) to (28), a hop at a time: y = η·y₀ + (1 − η)·ŷ mixes the beam from the model alone with the
 * beam after the canceller. It is judged on snapshots that the canceller was not fitted to.
 */
final class OutputMixer {
  private static final double LIMIT = 4;
  private static final double EDGE = sigmoid(-LIMIT);

  private double epsilon = -LIMIT;
  private double q;

  private static double sigmoid(double value) {
    return 1 / (1 + StrictMath.exp(-value));
  }

  double epsilon() {
    return epsilon;
  }

  double q() {
    return q;
  }

  /** (26), stretched to reach 0 and 1: any η above 0 lets a strong interferer through. */
  double eta() {
    return (sigmoid(epsilon) - EDGE) / (1 - 2 * EDGE);
  }

  /** {@code gap} gave y₀ − ŷ, and {@code weights} gave y. */
  void update(Hop hop, double[] gap, double[] weights) {
    double[] correlation = hop.times(weights);
    double output = realDot(weights, correlation);
    if (hop.changed() || !(output > 0)) {
      epsilon = -LIMIT;
      q = 0;
      return;
    }
    double gapPower = Math.max(0, realDot(gap, hop.times(gap)));
    q = (q + gapPower) / 2; // (28), as a share of the output power below
    double slope = realDot(gap, correlation);
    double chance = 2 * Canceller.SIGNIFICANCE * gapPower * output / hop.count();
    if (slope < 0 && slope * slope <= chance) {
      return;
    }
    double logistic = sigmoid(epsilon);
    double step =
        -slope / ((q + 1e-3 * output) * logistic * (1 - logistic)); // (27), as Newton's step
    epsilon = Math.max(-LIMIT, Math.min(LIMIT, epsilon + Math.min(step, 1)));
  }

  void transfer(StateIo io) throws IOException {
    epsilon = io.field(epsilon);
    q = io.field(q);
  }
}
