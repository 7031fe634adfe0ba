package io.locsme.array;

import java.util.function.IntFunction;
import java.util.function.ToDoubleFunction;

/**
 * A direction that was fitted to data. Internal.
 *
 * @param vector its steering vector, of unit length
 * @param misfit the share of that vector's energy that the data do not explain
 */
public record Wave(Direction direction, double[] vector, double misfit) {
  /** The one of these unit steering vectors with the least misfit. Each number has a direction. */
  static Wave best(
      double[][] vectors, IntFunction<Direction> directions, ToDoubleFunction<double[]> misfit) {
    int best = 0;
    double least = Double.POSITIVE_INFINITY;
    for (int k = 0; k < vectors.length; k++) {
      double value = misfit.applyAsDouble(vectors[k]);
      if (value < least) {
        least = value;
        best = k;
      }
    }
    return new Wave(directions.apply(best), vectors[best], least);
  }
}
