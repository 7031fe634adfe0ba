package io.locsme.array;
import io.locsme.linalg.ComplexVectors;
import io.locsme.linalg.HermitianEigen;

import static io.locsme.linalg.ComplexVectors.addScaled;
import static io.locsme.linalg.ComplexVectors.dot;
import static io.locsme.linalg.ComplexVectors.energy;
import static io.locsme.linalg.ComplexVectors.scaled;
import static io.locsme.linalg.ComplexVectors.unit;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** The span of the sector's steering vectors: equations (6) and (7) of the paper. Internal. */
public final class SectorSubspace {
  private static final double TRACE_HELD = 0.999;

  private final List<Direction> directions = new ArrayList<>();
  private final double[][] samples;
  private final double[][] modes;
  private final double[] shares;
  private final double[][] basis;
  private final double[] presumed;

  SectorSubspace(Manifold manifold) {
    Direction start = manifold.sector().start();
    Direction end = manifold.sector().end();
    double width = end.azimuth() - start.azimuth();
    double height = end.elevation() - start.elevation();
    int rows = points(height / manifold.beamwidth(), 5, 31);
    int columns = points(width / manifold.beamwidth(), rows > 1 ? 9 : 33, 1024 / rows);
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
    modes = Arrays.copyOf(eigen.vectors(), rankHolding(1 - 1e-7));
    basis = Arrays.copyOf(modes, Math.min(rankHolding(TRACE_HELD), sensors - 1)); // (6)
    presumed = unit(manifold.steering(manifold.sector().centre()));
  }

  private static int points(double beamwidths, int least, int most) {
    return beamwidths == 0 ? 1 : (int) Math.min(most, Math.max(least, 10 * beamwidths));
  }

  private int rankHolding(double fraction) {
    int rank = 0;
    for (double held = 0; held < fraction && rank < shares.length; rank++) {
      held += shares[rank];
    }
    return rank;
  }

  /** The p orthonormal columns U. Callers must not change them. */
  public double[][] basis() {
    return basis;
  }

  /** The unit steering vector of the sector's centre. */
  public double[] presumed() {
    return presumed.clone();
  }

  /**
   * (C + loading·I)⁻¹v for the sector's correlation C: a filter that passes v and blocks the
   * sector.
   */
  public double[] block(double[] v, double loading) {
    double[] result = scaled(v, 1 / loading);
    for (int k = 0; k < modes.length; k++) {
      addScaled(result, dot(modes[k], v).times(1 / (shares[k] + loading) - 1 / loading), modes[k]);
    }
    return result;
  }

  /**
   * Whether the wave is from the sector, or from a direction that the array cannot tell from it.
   */
  public boolean contains(Wave wave) {
    return nearest(wave.vector()).misfit() < 0.01;
  }

  /** Whether, within the sector, v is most like its lowest or highest azimuth. */
  public boolean peaksAtEdge(double[] v) {
    double azimuth = nearest(v).direction().azimuth();
    return azimuth == directions.get(0).azimuth()
        || azimuth == directions.get(directions.size() - 1).azimuth();
  }

  /** The direction in the sector that is most like v. */
  public Wave nearest(double[] v) {
    int best = 0;
    double most = 0;
    for (int s = 0; s < samples.length; s++) {
      double match = dot(samples[s], v).power();
      if (match > most) {
        most = match;
        best = s;
      }
    }
    return new Wave(directions.get(best), samples[best], 1 - most / energy(v));
  }
}
