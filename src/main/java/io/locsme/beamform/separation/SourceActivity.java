package io.locsme.beamform.separation;

import static io.locsme.beamform.separation.ExtractionParameters.EXTRACTION;

import io.locsme.linalg.Buffers;
import io.locsme.linalg.ComplexVectors;

/**
 * The source model of the extraction: how active the wanted source is in a frame. It compares the
 * beam with its usual power, and with the sound from other directions, both over all bins and over
 * neighbouring ones.
 */
public final class SourceActivity {

  public record State(
      double[] usualBeam, double[] usualRest, double[] meanSize, double[] meanPower) {}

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
   * Each bin's activity.
   *
   * @param rest the power in each bin that is not from the wanted source's direction
   * @param shares the weight with which each bin enters its means, which is at most the step
   */
  double[] next(double[] beam, double[] rest, double[] shares, double step) {
    int bins = rest.length;
    double[] weights = new double[bins + 1]; // these three are running sums
    double[] beams = new double[bins + 1];
    double[] rests = new double[bins + 1];
    for (int k = 0; k < bins; k++) {
      double power = ComplexVectors.entry(beam, k).power();
      usualBeam[k] = (1 - step) * usualBeam[k] + shares[k] * power;
      usualRest[k] = (1 - step) * usualRest[k] + shares[k] * rest[k];
      meanPower[k] = (1 - step) * meanPower[k] + shares[k] * power;
      meanSize[k] = (1 - step) * meanSize[k] + Math.sqrt(step * shares[k] * power);
      double weight = 1 + EXTRACTION.leastWeight() - steadiness(k);
      weights[k + 1] = weights[k] + weight;
      beams[k + 1] = beams[k] + weight * level(power, usualBeam[k], step);
      rests[k + 1] = rests[k] + weight * level(rest[k], usualRest[k], step);
    }
    double overall = beams[bins] / weights[bins] + EXTRACTION.quietFrame();
    double overallDominance = overall / (rests[bins] / weights[bins] + EXTRACTION.quietFrame());
    double[] activity = new double[bins];
    for (int k = 0; k < bins; k++) {
      int from = Math.max(0, k - EXTRACTION.nearBins());
      int to = Math.min(bins, k + EXTRACTION.nearBins() + 1);
      double near =
          (beams[to] - beams[from]) / (weights[to] - weights[from]) + EXTRACTION.quietFrame();
      double nearDominance =
          near
              / ((rests[to] - rests[from]) / (weights[to] - weights[from])
                  + EXTRACTION.quietFrame());
      // Without the dominance, a louder talker who leaks into the beam would be taken for the
      // wanted.
      activity[k] =
          Math.sqrt(overall * near) * (isSteady(k) ? 1 : overallDominance * nearDominance);
    }
    return activity;
  }

  private static double level(double power, double usual, double step) {
    return usual > 0 ? Math.min(power / usual, 1 / step) : 0;
  }

  State state() {
    return new State(usualBeam.clone(), usualRest.clone(), meanSize.clone(), meanPower.clone());
  }

  void restore(State state) {
    Buffers.fill(
        new double[][] {usualBeam, usualRest, meanSize, meanPower},
        new double[][] {state.usualBeam, state.usualRest, state.meanSize, state.meanPower});
  }
}
