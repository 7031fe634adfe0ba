package io.locsme.beamform.weights;

import io.locsme.beamform.covariance.Covariance;
import io.locsme.linalg.Buffers;
import io.locsme.linalg.PackedHermitian;
import java.util.Arrays;

/** The full sample covariance R of (18). */
public final class SampleCovariance {
  /** The matrix is a {@link PackedHermitian}. */
  public record State(double[] matrix, double count) {}

  private final double memory;
  private final double[] matrix;
  private double count;

  SampleCovariance(int sensors, double memory) {
    this.memory = memory;
    matrix = new double[sensors * sensors];
  }

  double count() {
    return count;
  }

  void add(double[] x) {
    count = Math.min(count + 1, memory);
    PackedHermitian.blend(matrix, 1 - 1 / count, 1 / count, x);
  }

  double trace() {
    return PackedHermitian.trace(matrix);
  }

  /** tr(R²). */
  double squaredNorm() {
    double sum = 2 * Arrays.stream(matrix).map(value -> value * value).sum();
    for (int m = 0; m * m < matrix.length; m++) {
      sum -= PackedHermitian.diagonal(matrix, m) * PackedHermitian.diagonal(matrix, m);
    }
    return sum;
  }

  /** A multiple of (scale·R + loading·I)⁻¹a. */
  double[] solve(double scale, double loading, double[] a) {
    double level = scale * trace() + loading;
    double[] solution = a.clone();
    if (level > 0) {
      PackedHermitian.solve(
          Arrays.stream(matrix).map(value -> value * scale / level).toArray(),
          loading / level + Covariance.ROUNDING_FLOOR,
          solution,
          new double[matrix.length]);
    }
    return solution;
  }

  State state() {
    return new State(matrix.clone(), count);
  }

  void restore(State state) {
    Buffers.fill(matrix, state.matrix);
    count = state.count;
  }
}
