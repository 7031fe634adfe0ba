package io.locsme.beamform.separation;

import static io.locsme.beamform.separation.SeparationParameters.SEPARATION;
import static io.locsme.linalg.ComplexVectors.addCombined;
import static io.locsme.linalg.ComplexVectors.addScaled;
import static io.locsme.linalg.ComplexVectors.conjugate;
import static io.locsme.linalg.ComplexVectors.multiplied;
import static io.locsme.linalg.ComplexVectors.realDot;
import static io.locsme.linalg.ComplexVectors.scale;

import io.locsme.linalg.Buffers;
import io.locsme.linalg.Complex;
import io.locsme.linalg.Scratch;
import java.util.Arrays;
import java.util.List;

/**
 * Independent component analysis by quasi-maximum likelihood (Pham and Garat, "Blind separation of
 * mixture of independent sources through a quasi-maximum likelihood approach", 1997). Each step is
 * Newton's, for every pair of outputs yₖ = wₖᴴz.
 *
 * @param unmixing the K filters wₖ, each of K entries. Each output has about unit power.
 * @param variances that of what still leaks into each output from each other one. It is infinite
 *     for a pair that sends nothing by which to tell them apart.
 */
record IndependentComponents(double[][] unmixing, double[][] variances, int steps) {

  /** What leaks into one output from another, and the variance of that estimate. */
  private record Leak(Complex amount, double variance) {}

  /** Each segment holds K signals z, a row each, with uncorrelated noise of these powers. */
  static IndependentComponents of(
      List<double[][]> segments, double[] noise, double[][] start, int mostSteps, Scratch scratch) {
    double[][] unmixing = Buffers.copy(start);
    int size = start.length;
    double[][][] outputs = new double[segments.size()][][];
    Arrays.setAll(outputs, s -> scratch.columns(size, 2 * SourceSample.SEGMENT));
    ScoreFunction.Segment segment = new ScoreFunction.Segment();
    for (int steps = 1; ; steps++) {
      unmix(segments, unmixing, outputs);
      Leak[][] leaks = leaks(scores(outputs, segment), noisePowers(unmixing, noise));
      double[][] variances = new double[size][size];
      double largest = 0;
      boolean settled = true;
      for (int i = 0; i < size; i++) {
        for (int j = 0; j < size; j++) {
          double power = leaks[i][j].amount().power();
          largest = Math.max(largest, power);
          settled &= power <= SEPARATION.settledStep() * leaks[i][j].variance();
          variances[i][j] = Math.max(leaks[i][j].variance(), power);
        }
      }
      double length = Math.min(1, SEPARATION.longestStep() / Math.sqrt(largest));
      double[][] before = Buffers.copy(unmixing);
      for (int i = 0; i < size; i++) {
        for (int j = 0; j < size; j++) { // yᵢ ← yᵢ − Eᵢⱼ·yⱼ
          addScaled(unmixing[i], leaks[i][j].amount().conjugate().times(-length), before[j]);
        }
      }
      if (settled || steps >= mostSteps) {
        return new IndependentComponents(unmixing, variances, steps);
      }
    }
  }

  /** Scales the filters for outputs of unit power, and gives those for each segment. */
  private static void unmix(List<double[][]> segments, double[][] unmixing, double[][][] outputs) {
    int size = unmixing.length;
    for (int k = 0; k < size; k++) {
      double[] row = conjugate(unmixing[k]);
      double power = Double.MIN_NORMAL;
      for (int s = 0; s < outputs.length; s++) {
        Arrays.fill(outputs[s][k], 0);
        addCombined(outputs[s][k], segments.get(s), row);
        power += ScoreFunction.power(outputs[s][k]) / outputs.length;
      }
      scale(unmixing[k], 1 / Math.sqrt(power));
      for (double[][] segment : outputs) {
        scale(segment[k], 1 / Math.sqrt(power));
      }
    }
  }

  private static ScoreFunction[] scores(double[][][] outputs, ScoreFunction.Segment segment) {
    int size = outputs[0].length;
    ScoreFunction[] scores = new ScoreFunction[size];
    Arrays.setAll(scores, k -> new ScoreFunction(k, size, outputs.length));
    for (double[][] y : outputs) {
      segment.set(y);
      for (ScoreFunction score : scores) {
        score.add(segment);
      }
    }
    return scores;
  }

  private static double[] noisePowers(double[][] unmixing, double[] noise) {
    return Arrays.stream(unmixing).mapToDouble(w -> realDot(w, multiplied(w, noise))).toArray();
  }

  private static Leak[][] leaks(ScoreFunction[] scores, double[] noise) {
    int size = scores.length;
    Leak[][] leaks = new Leak[size][size];
    for (int i = 0; i < size; i++) {
      leaks[i][i] = new Leak(Complex.ZERO, 0);
      for (int j = 0; j < i; j++) {
        ScoreFunction.Leak forth = scores[i].leakFrom(scores[j], Math.max(noise[i], noise[j]));
        ScoreFunction.Leak back = scores[j].leakFrom(scores[i], Math.max(noise[i], noise[j]));
        leaks[i][j] = solve(forth, back);
        leaks[j][i] = solve(back, forth);
        double variance = Math.max(leaks[i][j].variance(), leaks[j][i].variance());
        if (!(variance * SEPARATION.significance() < 1)) { // they are only decorrelated
          Complex half = scores[i].correlation(j).times(0.5);
          leaks[i][j] = new Leak(half, Double.POSITIVE_INFINITY);
          leaks[j][i] = new Leak(half.conjugate(), Double.POSITIVE_INFINITY);
        }
      }
    }
    return leaks;
  }

  /**
   * Solves gᵢⱼ = Hᵢⱼ·Eᵢⱼ + Eⱼᵢ* and its counterpart for the leak Eᵢⱼ, given the correlations g and
   * their slopes H. Its variance is the larger of the Cramér-Rao bound and of what its scatter
   * between the segments shows, which holds for oversampled signals too.
   */
  private static Leak solve(ScoreFunction.Leak forth, ScoreFunction.Leak back) {
    double determinant = forth.slope() * back.slope() - 1;
    int count = forth.correlations().length;
    Complex sum = Complex.ZERO;
    double squares = 0;
    for (int s = 0; s < count; s++) {
      Complex leak =
          forth
              .correlations()[s]
              .times(back.slope())
              .minus(back.correlations()[s].conjugate())
              .times(1 / determinant);
      sum = sum.plus(leak);
      squares += leak.power();
    }
    double scatter = (squares - sum.power() / count) / (count - 1);
    double bound = back.slope() / (determinant * ScoreFunction.INNER);
    return new Leak(sum.times(1.0 / count), Math.max(scatter, bound) / count);
  }

  /** Whether any pair of outputs could be told apart. */
  boolean isInformative() {
    return Arrays.stream(variances)
        .flatMapToDouble(Arrays::stream)
        .anyMatch(variance -> variance > 0 && Double.isFinite(variance));
  }
}
