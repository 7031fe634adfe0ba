package io.locsme.beamform.health;

import static io.locsme.beamform.health.HealthParameters.HEALTH;
import static io.locsme.linalg.ComplexVectors.entry;
import static io.locsme.linalg.ComplexVectors.set;

import io.locsme.linalg.Bases;
import io.locsme.linalg.Buffers;
import io.locsme.linalg.Complex;
import io.locsme.linalg.PackedHermitian;
import io.locsme.linalg.Panel;
import io.locsme.linalg.Strips;
import java.util.DoubleSummaryStatistics;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * R = E[xxᴴ] and C = E[xxᵀ] of a few sensors, about the mean, and the factors β for which x − β∘x*
 * is likeliest to be free of IQ imbalance.
 */
public final class SecondMoments {
  /** Keeps a covariance without noise invertible. */
  private static final double LOADING = 1e-10;

  /** The sums are those of the real and imaginary parts, and of their products. */
  public record State(int count, double[] sums, double[] products) {}

  private final int[] sensors;
  private final int size;
  private final double[] parts;
  private final double[] sums;
  private final Panel products = new Panel();
  private int count;
  private double @Nullable [][] matrices;

  SecondMoments(int[] sensors) {
    this.sensors = sensors;
    size = 2 * sensors.length;
    parts = new double[Strips.padded(size)];
    sums = new double[size];
    products.clear(size, size);
  }

  int count() {
    return count;
  }

  void add(double[] x) {
    for (int m = 0; m != sensors.length; m++) {
      parts[2 * m] = x[2 * sensors[m]];
      parts[2 * m + 1] = x[2 * sensors[m] + 1];
      sums[2 * m] += parts[2 * m];
      sums[2 * m + 1] += parts[2 * m + 1];
    }
    products.addOuter(size, 1, parts);
    count++;
    matrices = null;
  }

  private double moment(int i, int j) {
    return i < j ? moment(j, i) : (products.get(i, j) - sums[i] * sums[j] / count) / count;
  }

  private Complex covariance(int m, int n) {
    return entry(matrices()[0], m * sensors.length + n);
  }

  private Complex pseudo(int m, int n) {
    return entry(matrices()[1], m * sensors.length + n);
  }

  /** R and C, row after row. */
  private double[][] matrices() {
    if (matrices == null) {
      matrices = new double[2][size * sensors.length];
      for (int i = 0, at = 0; i < size; i += 2) {
        for (int j = 0; j < size; j += 2, at += 2) {
          matrices[0][at] = moment(i, j) + moment(i + 1, j + 1);
          matrices[0][at + 1] = moment(i + 1, j) - moment(i, j + 1);
          matrices[1][at] = moment(i, j) - moment(i + 1, j + 1);
          matrices[1][at + 1] = moment(i + 1, j) + moment(i, j + 1);
        }
      }
    }
    return matrices;
  }

  /** R′ₘₙ = Rₘₙ − βₘCₘₙ* − βₙ*(Cₘₙ − βₘRₘₙ*), packed. */
  private double[] corrected(double[] beta) {
    double[] r = matrices()[0];
    double[] c = matrices()[1];
    double[] packed = new double[sensors.length * sensors.length];
    for (int i = 0, to = 0; i < beta.length; i += 2) {
      for (int j = 0, at = i * sensors.length; j <= i; j += 2, at += 2) {
        double re = c[at] - beta[i] * r[at] - beta[i + 1] * r[at + 1];
        double im = c[at + 1] - beta[i + 1] * r[at] + beta[i] * r[at + 1];
        packed[to++] =
            r[at] - beta[i] * c[at] - beta[i + 1] * c[at + 1] - beta[j] * re - beta[j + 1] * im;
        if (j < i) {
          packed[to++] =
              r[at + 1]
                  - beta[i + 1] * c[at]
                  + beta[i] * c[at + 1]
                  - beta[j] * im
                  + beta[j + 1] * re;
        }
      }
    }
    return packed;
  }

  private double[] packed(BiFunction<Integer, Integer, Complex> matrix) {
    double[] packed = new double[sensors.length * sensors.length];
    for (int m = 0; m < sensors.length; m++) {
      for (int n = 0; n < m; n++) {
        Complex value = matrix.apply(m, n);
        packed[m * m + 2 * n] = value.re();
        packed[m * m + 2 * n + 1] = value.im();
      }
      packed[m * m + 2 * m] = matrix.apply(m, m).re();
    }
    return packed;
  }

  private double loading() {
    double energy = 0;
    for (int i = 0; i < size; i++) {
      energy += products.get(i, i);
    }
    return LOADING * energy / count;
  }

  /** The log likelihood that β adds to each snapshot: log(det R/det R′) + Σ log(1 − |βₘ|²). */
  double evidence(double[] beta) {
    double gain =
        PackedHermitian.logDeterminant(corrected(new double[beta.length]), loading())
            - PackedHermitian.logDeterminant(corrected(beta), loading());
    for (int m = 0; m < sensors.length; m++) {
      gain += StrictMath.log1p(-entry(beta, m).power());
    }
    return gain;
  }

  /** Steps toward the most evidence, and gives up at once if the first gains less than this. */
  double[] fit(double least) {
    double[] beta = step(new double[size]);
    boolean promising = evidence(beta) > least;
    for (int k = 1; k < HEALTH.iqSteps() && promising; k++) {
      beta = step(beta);
    }
    return beta;
  }

  /** With W = R′⁻¹: (W∘R + I)β = (W∘C)1. */
  private double[] step(double[] beta) {
    double[] corrected = corrected(beta);
    double[] workspace = new double[corrected.length];
    double loading = loading();
    double[][] inverse = new double[sensors.length][];
    double[] next = new double[size];
    double[] pseudo = matrices()[1];
    for (int n = 0; n < sensors.length; n++) {
      inverse[n] = Bases.axis(size, n);
      PackedHermitian.solve(corrected, loading, inverse[n], workspace);
      for (int m = 0; m < sensors.length; m++) {
        int at = 2 * (m * sensors.length + n);
        next[2 * m] += inverse[n][2 * m] * pseudo[at] - inverse[n][2 * m + 1] * pseudo[at + 1];
        next[2 * m + 1] += inverse[n][2 * m] * pseudo[at + 1] + inverse[n][2 * m + 1] * pseudo[at];
      }
    }
    PackedHermitian.solve(
        packed((m, n) -> entry(inverse[n], m).times(covariance(m, n))), 1, next, workspace);
    return next;
  }

  /**
   * tr(R′⁻¹C′(R′⁻¹C′)*): about 0 where I and Q are alike and unrelated, 1 for each source that is
   * real by nature, as BPSK at 0 Hz is, and up to 2 for each source that has an image.
   */
  double impropriety(double[] beta) {
    double[] corrected = corrected(beta);
    double[] workspace = new double[corrected.length];
    double[][] columns = new double[sensors.length][size];
    for (int n = 0; n < sensors.length; n++) {
      for (int m = 0; m < sensors.length; m++) {
        // C′ₘₙ = Cₘₙ − βₙRₘₙ − βₘRₙₘ + βₘβₙCₘₙ*
        Complex left = entry(beta, m);
        Complex right = entry(beta, n);
        set(
            columns[n],
            m,
            pseudo(m, n)
                .minus(right.times(covariance(m, n)))
                .minus(left.times(covariance(n, m)))
                .plus(left.times(right).times(pseudo(m, n).conjugate())));
      }
      PackedHermitian.solve(corrected, loading(), columns[n], workspace);
    }
    double trace = 0;
    for (int n = 0; n < sensors.length; n++) {
      for (int m = 0; m < sensors.length; m++) {
        trace += entry(columns[n], m).times(entry(columns[m], n).conjugate()).re();
      }
    }
    return trace;
  }

  /**
   * |Cₘₘ/Rₘₘ|² for each sensor: 0 if its I and Q are alike and unrelated, 1 if they are one signal.
   */
  DoubleSummaryStatistics noncircularity() {
    double loading = loading();
    return IntStream.range(0, sensors.length)
        .mapToDouble(
            m ->
                covariance(m, m).re() > loading
                    ? pseudo(m, m).power() / covariance(m, m).power()
                    : 0)
        .summaryStatistics();
  }

  State state() {
    return new State(
        count,
        count > 0 ? sums.clone() : new double[0],
        count > 0 ? products.triangle(size) : new double[0]);
  }

  void restore(State state) {
    count = state.count;
    if (count > 0) {
      Buffers.fill(sums, state.sums);
      products.setTriangle(size, state.products);
    }
  }
}
