package io.locsme.beamform.separation;

import io.locsme.beamform.state.StateIo;
import io.locsme.linalg.ComplexVectors;
import java.io.IOException;

/**
 * How much of a frame is the talker: how loud the beam is against its usual power, and against the
 * sound from other directions, over all bins and over near ones.
 */
final class SourceActivity {
  /** So many bins on each side are near: those of one harmonic. */
  private static final int NEAR = 2;

  /** A frame 20 dB under the usual is as good as silent. */
  private static final double QUIET = 0.01;

  /** The say of a bin that holds only noise, against 1 for one that holds speech. */
  private static final double LEAST_SAY = 0.05;

  private final double[] usualBeam;
  private final double[] usualRest;
  private final double[] meanSize;
  private final double[] meanPower;

  SourceActivity(int bins) {
    usualBeam = new double[bins];
    usualRest = new double[bins];
    meanSize = new double[bins];
    meanPower = new double[bins];
  }

  /** New weights have changed the beam's usual power in a bin to this. */
  void expect(int bin, double power) {
    usualBeam[bin] = power;
  }

  /** The usual power from other directions, for a beam that joins late. */
  void expectRest(int bin, double power) {
    usualRest[bin] = power;
  }

  /** 1 for noise or a tone, and near 0 for speech. (mean |y|)²/mean |y|² is π/4 for noise. */
  double steadiness(int bin) {
    double ratio =
        meanPower[bin] > 0 ? meanSize[bin] * meanSize[bin] / meanPower[bin] * (4 / Math.PI) : 1;
    return Math.min(1, ratio * ratio);
  }

  /** Whether the bin's level varies hardly more than by chance. */
  boolean isSteady(int bin) {
    return steadiness(bin) > 0.75;
  }

  /**
   * Each bin's loudness.
   *
   * @param rest the power in each bin that is not from the talker's direction
   * @param shares with which each bin enters its means, at most the step
   */
  double[] next(double[] beam, double[] rest, double[] shares, double step) {
    int bins = rest.length;
    double[] says = new double[bins + 1]; // these three are running sums
    double[] beams = new double[bins + 1];
    double[] rests = new double[bins + 1];
    for (int k = 0; k < bins; k++) {
      double power = ComplexVectors.entry(beam, k).power();
      usualBeam[k] = (1 - step) * usualBeam[k] + shares[k] * power;
      usualRest[k] = (1 - step) * usualRest[k] + shares[k] * rest[k];
      meanPower[k] = (1 - step) * meanPower[k] + shares[k] * power;
      meanSize[k] = (1 - step) * meanSize[k] + Math.sqrt(step * shares[k] * power);
      double say = 1 + LEAST_SAY - steadiness(k);
      says[k + 1] = says[k] + say;
      beams[k + 1] = beams[k] + say * level(power, usualBeam[k], step);
      rests[k + 1] = rests[k] + say * level(rest[k], usualRest[k], step);
    }
    double overall = beams[bins] / says[bins] + QUIET;
    double overallLead = overall / (rests[bins] / says[bins] + QUIET);
    double[] loudness = new double[bins];
    for (int k = 0; k < bins; k++) {
      int from = Math.max(0, k - NEAR);
      int to = Math.min(bins, k + NEAR + 1);
      double near = (beams[to] - beams[from]) / (says[to] - says[from]) + QUIET;
      double nearLead = near / ((rests[to] - rests[from]) / (says[to] - says[from]) + QUIET);
      // Without the leads, a louder talker who leaks into the beam would be taken for the wanted.
      loudness[k] = Math.sqrt(overall * near) * (isSteady(k) ? 1 : overallLead * nearLead);
    }
    return loudness;
  }

  private static double level(double power, double usual, double step) {
    return usual > 0 ? Math.min(power / usual, 1 / step) : 0;
  }

  void transfer(StateIo io) throws IOException {
    io.fill(new double[][] {usualBeam, usualRest, meanSize, meanPower});
  }
}
