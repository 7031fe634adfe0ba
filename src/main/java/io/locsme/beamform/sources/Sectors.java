package io.locsme.beamform.sources;

import io.locsme.array.ArraySpec;
import io.locsme.array.Manifold;
import io.locsme.array.Sector;
import io.locsme.linalg.Bases;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/**
 * What one fit serves.
 *
 * @param array gives the waves and the directions to scan
 * @param beams the same array with each beam's sector; none for a direction finder
 */
public record Sectors(Manifold array, List<Manifold> beams) {
  public static Sectors of(Manifold manifold) {
    return new Sectors(manifold, List.of(manifold));
  }

  /** For an array file's beams, given the array with any sector. */
  public static Sectors of(ArraySpec spec, Function<Sector, Manifold> manifolds) {
    Manifold array = manifolds.apply(spec.sector());
    return new Sectors(
        array,
        spec.beams().values().stream()
            .map(beam -> beam.equals(spec.sector()) ? array : manifolds.apply(beam))
            .toList());
  }

  /** Orthonormal columns that span every sector, or all vectors if that is cheaper. */
  public double[][] basis() {
    if (beams.size() <= 1) {
      return array.subspace().basis();
    }
    List<double[]> basis = new ArrayList<>();
    for (Manifold beam : beams) {
      for (double[] column : beam.subspace().basis()) {
        if (basis.size() < array.sensors()) {
          Bases.add(basis, column);
        }
      }
    }
    double[][] columns = basis.toArray(double[][]::new);
    // An update of all eigenvectors takes one decomposition, and one of some takes three.
    return 2 * columns.length > array.sensors()
        ? Bases.extend(columns, new double[0][], array.sensors())
        : columns;
  }
}
