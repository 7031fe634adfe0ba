package io.locsme.beamform.sources;

import static io.locsme.linalg.ComplexVectors.energy;

import io.locsme.linalg.Bases;
import io.locsme.linalg.Order;

/** Makes T's columns orthogonal, as those of uncorrelated sources are. */
final class Orthogonalization {
  private Orthogonalization() {}

  /**
   * Orthonormal columns that follow the given ones, in their order, and then the axes. The faintest
   * source gives way least, since an error in a strong one's vector would swamp it.
   */
  static double[][] orthogonal(double[][] mixing, int size, int rank) {
    double[] uncertainties = new double[mixing.length];
    for (int k = 0; k < uncertainties.length; k++) {
      uncertainties[k] = -energy(mixing[k]);
    }
    return orthogonal(mixing, uncertainties, size, rank);
  }

  /** The same, where the column with the least uncertainty changes least. */
  static double[][] orthogonal(double[][] mixing, double[] uncertainties, int size, int rank) {
    int[] order = Order.ascending(uncertainties);
    double[][] basis = new double[size][];
    double[][] columns = new double[size][];
    int axis = 0;
    for (int next = 0; next != size; next++) {
      int count =
          next < order.length ? Bases.append(basis, next, mixing[order[next]].clone()) : next;
      while (count == next) {
        count = Bases.append(basis, next, Bases.axis(2 * rank, axis++));
      }
      columns[next < order.length ? order[next] : next] = basis[next];
    }
    return columns;
  }
}
