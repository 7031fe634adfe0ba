package io.locsme.array;

import static io.locsme.linalg.ComplexVectors.coordinates;
import static io.locsme.linalg.ComplexVectors.dotPower;
import static io.locsme.linalg.ComplexVectors.energy;
import static io.locsme.linalg.ComplexVectors.unit;

import io.locsme.linalg.ComplexVectors;
import io.locsme.linalg.HermitianEigen;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.ToDoubleFunction;

/** The span of the sector's steering vectors: equations (6) and (7) of the paper. Internal. */
public final class SectorSubspace {
  private static final double TRACE_HELD = 0.999;

  private final List<Direction> directions = new ArrayList<>();
  private final double[][] samples;
  private final double[] shares;
  private final double[][] basis;
  private final double[] presumed;
  private final double mostOutside;

  SectorSubspace(Manifold manifold) {
    Direction start = manifold.sector().start();
    Direction end = manifold.sector().end();
    double width = end.azimuth() - start.azimuth();
    double height = end.elevation() - start.elevation();
    int rows = points(height / manifold.beamwidth(), 5, 31);
    int columns = points(width / manifold.beamwidth(), rows > 1 ? 9 : 33, 1024 / rows);
    int most = manifold.mostVectors(1 - ScanGrid.SHARE_OF_TABLES);
    if (rows * columns > most) { // thinned alike in both angles
      rows = rows == 1 ? 1 : (int) Math.max(3, rows * Math.sqrt((double) most / (rows * columns)));
      columns = Math.min(columns, most / rows);
    }
    for (int row = 0; row < rows; row++) {
      for (int column = 0; column < columns; column++) {
        directions.add(
            new Direction(
                start.azimuth() + width * column / Math.max(1, columns - 1),
                start.elevation() + height * row / Math.max(1, rows - 1)));
      }
    }
    samples = directions.stream().map(d -> unit(manifold.steering(d))).toArray(double[][]::new);
    int sensors = manifold.sensors();
    double[][] correlation = new double[sensors][2 * sensors];
    for (double[] sample : samples) {
      ComplexVectors.addOuter(correlation, 1.0 / samples.length, sample); // (7), with trace 1
    }
    HermitianEigen eigen = HermitianEigen.of(correlation);
    shares = eigen.values();
    basis = Arrays.copyOf(eigen.vectors(), Math.min(rankHolding(TRACE_HELD), sensors - 1)); // (6)
    mostOutside = Arrays.stream(samples).mapToDouble(this::outside).max().orElseThrow();
    presumed = unit(manifold.steering(manifold.sector().centre()));
  }

  private static int points(double beamwidths, int least, int most) {
    return beamwidths == 0 ? 1 : (int) Math.min(most, Math.max(least, 10 * beamwidths));
  }

  /** How many vectors it holds. */
  int vectorCount() {
    return samples.length + basis.length + 2;
  }

  private int rankHolding(double fraction) {
    int rank = 0;
    for (double held = 0; held < fraction && rank < shares.length; rank++) {
      held += shares[rank];
    }
    return rank;
  }

  /** The sine of the angle between v and the span. */
  private double outside(double[] v) {
    return Math.sqrt(Math.max(0, 1 - energy(coordinates(basis, v)) / energy(v)));
  }

  /** No direction in the sector leaves less of v than this. Its edges lie a little off the span. */
  public double misfitBound(double[] v) {
    double sine = Math.max(0, outside(v) - mostOutside);
    return sine * sine;
  }

  /** The p orthonormal columns U. Callers must not change them. */
  public double[][] basis() {
    return basis;
  }

  /** Directions that sample the sector, about a tenth of a beam apart. */
  public List<Direction> directions() {
    return Collections.unmodifiableList(directions);
  }

  /** The unit steering vector of the sector's centre. */
  public double[] presumed() {
    return presumed.clone();
  }

  /**
   * Whether the wave is from the sector, or from a direction that the array cannot tell from it.
   */
  public boolean contains(Wave wave) {
    return nearest(wave.vector()).misfit() < 0.01;
  }

  /** The direction in the sector that is most like v. */
  public Wave nearest(double[] v) {
    double[] target = unit(v);
    return best(sample -> 1 - dotPower(sample, target));
  }

  /** The direction in the sector whose unit steering vector has the least misfit. */
  public Wave best(ToDoubleFunction<double[]> misfit) {
    return Wave.best(samples, directions::get, misfit);
  }
}
