package io.locsme.beamform.fit;

import static io.locsme.linalg.ComplexVectors.energy;

import io.locsme.linalg.Bases;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** Makes T's columns orthogonal, as those of uncorrelated sources are. */
final class Rotations {
  private Rotations() {}

  /**
   * Orthonormal columns that follow the given ones, in their order, and then the axes. The faintest
   * source gives way least, since an error in a strong one's vector would swamp it.
   */
  static double[][] orthogonal(double[][] mixing, int size, int rank) {
    return orthogonal(mixing, k -> -energy(mixing[k]), size, rank);
  }

  /** The same, where the column with the least doubt gives way least. */
  static double[][] orthogonal(
      double[][] mixing, ToDoubleFunction<Integer> doubt, int size, int rank) {
    int[] order =
        IntStream.range(0, mixing.length)
            .boxed()
            .sorted(Comparator.comparingDouble(doubt))
            .mapToInt(k -> k)
            .toArray();
    List<double[]> basis = new ArrayList<>();
    double[][] columns = new double[size][];
    int axis = 0;
    for (int next = 0; next < size; next++) {
      boolean added = next < order.length && Bases.add(basis, mixing[order[next]]);
      while (!added) {
        added = Bases.add(basis, Bases.axis(2 * rank, axis++));
      }
      columns[next < order.length ? order[next] : next] = basis.get(next);
    }
    return columns;
  }
}
