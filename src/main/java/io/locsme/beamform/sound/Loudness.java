package io.locsme.beamform.sound;

import io.locsme.beamform.state.StateIo;
import io.locsme.linalg.ComplexVectors;
import java.io.IOException;

/** How loud the beam is in a frame, against its usual power, over all bins and over near ones. */
final class Loudness {
  /** So many bins on each side are near: those of one harmonic. */
  private static final int NEAR = 2;

  /** A frame 20 dB under the usual is as good as silent. */
  private static final double QUIET = 0.01;

  /** The say of a bin that holds only noise, against 1 for one that holds speech. */
  private static final double LEAST_WEIGHT = 0.05;

  private final double[] usual;
  private final double[] meanSize;
  private final double[] meanPower;

  Loudness(int bins) {
    usual = new double[bins];
    meanSize = new double[bins];
    meanPower = new double[bins];
  }

  /** New weights have changed a bin's usual power to this. */
  void expect(int bin, double power) {
    usual[bin] = power;
  }

  /**
   * 1 for noise or a tone, and near 0 for speech, by (mean |y|)²/mean |y|², which is π/4 for noise.
   */
  double steadiness(int bin) {
    double ratio =
        meanPower[bin] > 0 ? meanSize[bin] * meanSize[bin] / meanPower[bin] * (4 / Math.PI) : 1;
    return Math.min(1, ratio * ratio);
  }

  /** Each bin's loudness. The frame enters its means with its own share, at most the step. */
  double[] next(double[] beam, double[] shares, double step) {
    int bins = usual.length;
    double[] levels = new double[bins + 1]; // running sums, as are the weights
    double[] weights = new double[bins + 1];
    for (int k = 0; k < bins; k++) {
      double power = ComplexVectors.entry(beam, k).power();
      usual[k] = (1 - step) * usual[k] + shares[k] * power;
      double level = usual[k] > 0 ? Math.min(power / usual[k], 1 / step) : 0;
      meanPower[k] += step * (power * shares[k] / step - meanPower[k]);
      meanSize[k] += step * (Math.sqrt(power * shares[k] / step) - meanSize[k]);
      // Bins that hold only noise say little of the talker, however many they are.
      double weight = 1 + LEAST_WEIGHT - steadiness(k);
      levels[k + 1] = levels[k] + weight * level;
      weights[k + 1] = weights[k] + weight;
    }
    double overall = levels[bins] / weights[bins] + QUIET;
    double[] loudness = new double[bins];
    for (int k = 0; k < bins; k++) {
      int from = Math.max(0, k - NEAR);
      int to = Math.min(bins, k + NEAR + 1);
      double near = (levels[to] - levels[from]) / (weights[to] - weights[from]) + QUIET;
      loudness[k] = Math.sqrt(overall * near);
    }
    return loudness;
  }

  void transfer(StateIo io) throws IOException {
    io.fill(new double[][] {usual, meanSize, meanPower});
  }
}
