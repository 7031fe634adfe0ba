package io.locsme.beamform.separation;

import static io.locsme.beamform.separation.SeparationParameters.SEPARATION;
import static io.locsme.beamform.separation.SourceSample.SEGMENT;
import static io.locsme.linalg.ComplexVectors.combine;
import static io.locsme.linalg.ComplexVectors.coordinates;
import static io.locsme.linalg.ComplexVectors.divided;
import static io.locsme.linalg.ComplexVectors.dot;
import static io.locsme.linalg.ComplexVectors.realDot;
import static io.locsme.linalg.Strips.DOWN;

import io.locsme.linalg.Complex;
import io.locsme.linalg.Ldl;
import io.locsme.linalg.Panel;
import io.locsme.linalg.Scratch;
import io.locsme.linalg.Strips;
import java.util.Arrays;

/**
 * The estimating function ψ(y) by which one output y shows what leaks into it from each other
 * output. It is the best linear mix of eight functions (Pham and Garat, 1997), and is y itself for
 * white Gaussian noise.
 *
 * <pre>
 * y                    Gaussian
 * y·|y|²               a constant envelope, or any kurtosis
 * y/√(|y|² + 1)        the same, without trusting the largest samples
 * y/(segment's power)  pauses and fading
 * y(t ± 1), y(t ± 2)   its spectrum
 * </pre>
 */
final class ScoreFunction {
  private static final int LAGS = 2;

  /** The functions that need no neighbouring sample. */
  private static final int INSTANT = 4;

  private static final int FUNCTIONS = INSTANT + 2 * LAGS;

  /** The snapshots of a segment that have all their neighbours. */
  static final int INNER = SEGMENT - 2 * LAGS;

  /**
   * What ψ shows of another output u.
   *
   * @param correlations the mean of ψ(y)·u* in each segment, which is 0 if they are independent
   * @param slope by how much that grows with a leak of u into y. It is 1 where ψ is y.
   */
  record Leak(Complex[] correlations, double slope) {}

  /** One segment's outputs, and what each output's turn with them needs. It is a workspace. */
  static final class Segment {
    /** A row for each inner snapshot. */
    private final Strips outputs = new Strips();

    private final Strips powers = new Strips();
    private final Strips functions = new Strips().clear(INNER, 2 * FUNCTIONS);
    private final Strips derivatives = new Strips().clear(INNER, INSTANT);
    private final Panel products = new Panel();
    private double[][] y = {};

    /** Each output holds the whole segment's {@code re, im} pairs. */
    void set(double[][] next) {
      y = next;
      outputs.clear(INNER, 2 * y.length);
      powers.clear(INNER, y.length);
      for (int k = 0; k < y.length; k++) {
        for (int t = 0, at = outputs.at(0, 2 * k), to = powers.at(0, k); t < INNER; t++) {
          double re = y[k][2 * (t + LAGS)];
          double im = y[k][2 * (t + LAGS) + 1];
          outputs.data()[at + DOWN * t] = re;
          outputs.data()[at + DOWN * t + 1] = im;
          powers.data()[to + DOWN * t] = re * re + im * im;
        }
      }
    }
  }

  private final int own;
  private final Panel gram = new Panel().clear(2 * FUNCTIONS, 2 * FUNCTIONS);

  /** Σ φ′(y)·|u|², for each instant function φ and each output u. */
  private final Panel slopes;

  /** For each output u and each segment, the mean of φ(y)·u*. */
  private final double[][][] correlations;

  private int segments;

  /** For the output with this number, of so many, in a sample of so many segments. */
  ScoreFunction(int own, int outputs, int length) {
    this.own = own;
    slopes = new Panel().clear(INSTANT, outputs);
    correlations = new double[outputs][length][];
  }

  /** The outputs must have unit power over the whole sample. */
  void add(Segment segment) {
    double level = evaluate(segment);
    int outputs = correlations.length;
    gram.addCrossProduct(segment.functions, segment.functions, 2 * FUNCTIONS, INNER);
    slopes.addCrossProduct(segment.derivatives, segment.powers, INSTANT, INNER);
    Panel products = segment.products.clear(2 * FUNCTIONS, 2 * outputs);
    products.addCrossProduct(segment.functions, segment.outputs, 2 * FUNCTIONS, INNER);
    for (int k = 0; k < outputs; k++) {
      double[] mean = column(products, k, 1.0 / INNER);
      correlations[k][segments] = mean;
      // A leak changes the segment's level too.
      slopes.data()[(INSTANT - 1) * slopes.width() + k] -=
          INNER * (mean[0] * mean[0] + mean[1] * mean[1]) / (level * level);
    }
    segments++;
  }

  /** Fills in the functions and their derivatives by y, and returns the segment's level. */
  private double evaluate(Segment segment) {
    double[] y = segment.y[own];
    double[] powers = segment.powers.data();
    int first = segment.powers.at(0, own);
    double level = SEPARATION.powerFloor();
    for (int t = 0; t < INNER; t++) {
      level += powers[first + DOWN * t] * (1.0 / INNER);
    }
    double[] row = segment.functions.data();
    double[] slope = segment.derivatives.data();
    int lagged = segment.functions.at(0, 2 * INSTANT); // each kind fills one strip
    double perLevel = 1 / level;
    for (int t = 0; t < INNER; t++) {
      int from = 2 * (t + LAGS);
      int at = DOWN * t;
      double power = powers[first + at];
      double inverse = 1 / Math.sqrt(power + 1);
      for (int part = 0; part < 2; part++) {
        double value = y[from + part];
        row[at + part] = value;
        row[at + 2 + part] = value * power;
        row[at + 4 + part] = value * inverse;
        row[at + 6 + part] = value * perLevel;
      }
      for (int i = 0; i < 2 * LAGS; i++) {
        row[lagged + at + i] = y[from - 2 * LAGS + i];
        row[lagged + at + 2 * LAGS + i] = y[from + 2 + i];
      }

      slope[at] = 1;
      slope[at + 1] = 2 * power;
      slope[at + 2] = (power / 2 + 1) * inverse * inverse * inverse;
      slope[at + 3] = perLevel;
    }
    return level;
  }

  /** Column k of Σ φ·v*, from the sums of the products of their real and imaginary parts. */
  private static double[] column(Panel sums, int k, double factor) {
    double[] data = sums.data();
    double[] column = new double[2 * FUNCTIONS];
    for (int c = 0; c < FUNCTIONS; c++) {
      int re = 2 * c * sums.width() + 2 * k;
      int im = re + sums.width();
      column[2 * c] = factor * (data[re] + data[im + 1]);
      column[2 * c + 1] = factor * (data[im] - data[re + 1]);
    }
    return column;
  }

  /**
   * What this output shows of another, after the last segment. Spectra are not trusted near the
   * level of the noise, which the outputs share.
   */
  Leak leakFrom(ScoreFunction other, double noise) {
    double[][] covariance = new double[FUNCTIONS][];
    for (int c = 0; c < FUNCTIONS; c++) { // only its lower triangle is right, and is read
      covariance[c] = column(gram, c, 1.0 / (segments * INNER));
      covariance[c][2 * c] +=
          SEPARATION.loading() + (c < INSTANT ? 0 : SEPARATION.noiseLoading() * noise);
    }
    // The mix with the steepest slope for its variance is E[φφᴴ]⁻¹ times the slopes.
    Ldl solver = Ldl.of(covariance, 0, Scratch.NONE);
    double[] slope = slopesFor(other);
    double[] mix =
        combine(solver.columns(), divided(coordinates(solver.columns(), slope), solver.pivots()));
    return new Leak(
        Arrays.stream(correlations[other.own]).map(one -> dot(mix, one)).toArray(Complex[]::new),
        Math.max(1, realDot(mix, slope)));
  }

  /** How the mean of each φ(y)·u* grows with a leak of u. For a lag it is u's autocorrelation. */
  private double[] slopesFor(ScoreFunction other) {
    double[] slope = column(other.gram, 0, 1.0 / (segments * INNER));
    for (int c = 0; c < INSTANT; c++) {
      slope[2 * c] = slopes.data()[c * slopes.width() + other.own] / (segments * INNER);
      slope[2 * c + 1] = 0;
    }
    return slope;
  }

  /** The mean power of an output over the inner snapshots of a segment. */
  static double power(double[] y) {
    double energy = 0;
    for (int i = 2 * LAGS; i < 2 * (LAGS + INNER); i++) {
      energy += y[i] * y[i];
    }
    return energy / INNER;
  }

  /** The correlation between this output and another. */
  Complex correlation(int k) {
    double re = 0;
    double im = 0;
    for (double[] one : correlations[k]) {
      re += one[0];
      im += one[1];
    }
    return new Complex(re / segments, im / segments);
  }
}
