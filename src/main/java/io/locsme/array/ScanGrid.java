package io.locsme.array;

import static io.locsme.linalg.ComplexVectors.dotPower;
import static io.locsme.linalg.ComplexVectors.normalize;
import static io.locsme.linalg.ComplexVectors.unit;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.ToDoubleFunction;

/** Searches all directions that an array can tell apart. Internal. */
public final class ScanGrid {
  /** The sector's samples have the rest. */
  static final double SHARE_OF_TABLES = 2.0 / 3;

  private static final int MAX_POINTS = 4096;
  private static final int LONGEST_WALK = 8;

  private final Manifold manifold;
  private final int rows;
  private final int columns;
  private final double step;
  private final boolean fullCircle;
  private final Direction origin;
  private final Axes axes;
  private final double[][] vectors;

  ScanGrid(Manifold manifold) {
    this.manifold = manifold;
    Geometry geometry = manifold.geometry();
    Sector sector = manifold.sector();
    Direction centre = sector.centre();
    boolean alongY = geometry.extent(0) == 0 && geometry.extent(2) == 0;
    boolean level = geometry.extent(2) == 0;
    boolean scansElevation =
        !alongY && (!level || sector.end().elevation() > sector.start().elevation());
    // An array in a plane cannot tell its two sides apart, so only the sector's side is scanned.
    fullCircle = geometry.extent(0) > 0 && geometry.extent(1) > 0;
    double span = fullCircle ? 360 : 180;
    double height = !scansElevation ? 0 : level ? 90 : 180;
    double finest = scansElevation ? Math.sqrt(span * height / MAX_POINTS) : span / MAX_POINTS;
    double wanted =
        scansElevation ? manifold.beamwidth() / 3 : Math.min(3, manifold.beamwidth() / 4);
    int steps = (int) Math.ceil(90 / Math.max(finest, wanted)); // in a right angle
    int room = manifold.mostVectors(SHARE_OF_TABLES);
    while (steps > 1 && (span / 90 * steps + 1) * (height / 90 * steps + 1) > room) {
      steps--;
    }
    step = 90.0 / steps;
    columns = (int) Math.round(span / step) + (fullCircle ? 0 : 1);
    rows = (int) Math.round(height / step) + 1;
    double lowest = level && centre.elevation() >= 0 ? 0 : -90;
    origin =
        new Direction(firstAzimuth(geometry, centre), scansElevation ? lowest : centre.elevation());
    axes = geometry.axes(centre);
    vectors = new double[rows * columns][];
    Arrays.setAll(vectors, point -> unit(manifold.steering(direction(point))));
  }

  private double firstAzimuth(Geometry geometry, Direction centre) {
    double azimuth = centre.normalized().azimuth();
    if (fullCircle) {
      return -180;
    }
    if (geometry.extent(0) == 0) {
      return Math.abs(azimuth) <= 90 ? -90 : 90;
    }
    return azimuth >= 0 ? 0 : -180;
  }

  /** The unit steering vector of each point. Callers must not change them. */
  public double[][] vectors() {
    return vectors;
  }

  public Direction direction(int point) {
    int row = point / columns;
    return new Direction(
        origin.azimuth() + step * (point % columns), origin.elevation() + step * row);
  }

  /** The lowest and highest azimuth scanned. */
  public double[] azimuths() {
    return new double[] {origin.azimuth(), origin.azimuth() + (fullCircle ? 360 : 180)};
  }

  /** λ/D in degrees. */
  public double beamwidth() {
    return manifold.beamwidth();
  }

  public boolean scansElevation() {
    return rows > 1;
  }

  /**
   * The scanned direction that the array cannot tell from this one: itself, or its mirror image.
   */
  public Direction folded(Direction direction) {
    Direction plain = direction.normalized();
    double past = Direction.wrapped(plain.azimuth() - origin.azimuth());
    double azimuth = fullCircle ? plain.azimuth() : origin.azimuth() + Math.abs(past);
    double top = origin.elevation() + step * (rows - 1);
    boolean mirrored = plain.elevation() < origin.elevation() || plain.elevation() > top;
    return new Direction(azimuth, rows > 1 && mirrored ? -plain.elevation() : plain.elevation())
        .normalized();
  }

  /** How far apart two directions are to this array, in radians where it resolves best. */
  public double distance(Direction a, Direction b) {
    return axes.distance(a.toward(), b.toward());
  }

  /** The local minima of a misfit that lie below a ceiling on the grid, best first, unrefined. */
  public List<Wave> minima(ToDoubleFunction<double[]> misfit, double ceiling) {
    double[] values = new double[vectors.length];
    Arrays.setAll(values, point -> misfit.applyAsDouble(vectors[point]));
    return minima(values, ceiling);
  }

  /** The same, for a misfit that is given at each point. */
  public List<Wave> minima(double[] values, double ceiling) {
    List<Wave> found = new ArrayList<>();
    for (int point = 0; point < values.length; point++) {
      if (values[point] < ceiling && isLowest(values, point)) {
        found.add(new Wave(direction(point), vectors[point], values[point]));
      }
    }
    found.sort(Comparator.comparingDouble(Wave::misfit));
    return found;
  }

  private boolean isLowest(double[] values, int point) {
    int row = point / columns;
    int column = point - row * columns;
    for (int r = Math.max(0, row - 1); r <= Math.min(rows - 1, row + 1); r++) {
      for (int c = column - 1; c <= column + 1; c++) {
        int other = r * columns + (c < 0 ? columns - 1 : c < columns ? c : 0);
        boolean lower =
            values[other] < values[point] || (values[other] == values[point] && other < point);
        if (lower && (fullCircle || (c >= 0 && c < columns))) {
          return false;
        }
      }
    }
    return true;
  }

  /** Moves a wave off the grid toward the misfit's minimum, by ever narrower parabolas. */
  public Wave refine(Wave start, ToDoubleFunction<double[]> misfit, int rounds) {
    double[] trial = new double[start.vector().length];
    Wave best = start;
    double reach = step / 2;
    for (int round = 0; round < rounds; round++) {
      best = descend(best, misfit, reach, 0, trial);
      if (scansElevation()) {
        best = descend(best, misfit, 0, reach, trial);
      }
      reach /= scansElevation() ? 2 : 4;
    }
    if (best.misfit() < start.misfit()) { // all that were tried share the one vector
      normalize(manifold.steering(best.direction(), trial));
    }
    return best;
  }

  private Wave descend(
      Wave from, ToDoubleFunction<double[]> misfit, double across, double up, double[] trial) {
    Wave before = moved(from, misfit, -across, -up, trial);
    Wave after = moved(from, misfit, across, up, trial);
    Wave best = before.misfit() < after.misfit() ? before : after;
    double curvature = before.misfit() + after.misfit() - 2 * from.misfit();
    if (curvature > 0) {
      double shift =
          Math.max(-2, Math.min(2, (before.misfit() - after.misfit()) / (2 * curvature)));
      Wave vertex = moved(from, misfit, shift * across, shift * up, trial);
      best = vertex.misfit() < best.misfit() ? vertex : best;
    }
    return best.misfit() < from.misfit() ? best : from;
  }

  private Wave moved(
      Wave from, ToDoubleFunction<double[]> misfit, double across, double up, double[] trial) {
    Direction to =
        new Direction(from.direction().azimuth() + across, from.direction().elevation() + up);
    double[] vector = normalize(manifold.steering(to, trial));
    return new Wave(to, vector, misfit.applyAsDouble(vector));
  }

  /** The direction, anywhere, that is most like v. */
  public Wave locate(double[] v) {
    ToDoubleFunction<double[]> misfit = misfitTo(v);
    return refine(Wave.best(vectors, this::direction, misfit), misfit, 2);
  }

  /** The direction, in or near the sector, that is most like v. */
  public Wave locateInSector(double[] v) {
    return walk(manifold.subspace().nearest(v), misfitTo(v));
  }

  /** The nearest minimum of a misfit, which may be some steps of the grid away. */
  public Wave walk(Wave start, ToDoubleFunction<double[]> misfit) {
    Wave best = start;
    for (int walked = 0; walked < LONGEST_WALK; walked++) {
      Wave next = refine(best, misfit, 2);
      boolean arrived =
          Math.abs(next.direction().azimuth() - best.direction().azimuth()) < step / 4;
      best = next;
      if (arrived) {
        break;
      }
    }
    return best;
  }

  /** The least misfit to v that the sector holds near one of its samples, between them too. */
  public double leastInSector(Wave sample, double[] v) {
    ToDoubleFunction<double[]> misfit = misfitTo(v);
    Direction inside = manifold.sector().clamp(refine(sample, misfit, 2).direction());
    return Math.min(sample.misfit(), misfit.applyAsDouble(unit(manifold.steering(inside))));
  }

  private static ToDoubleFunction<double[]> misfitTo(double[] v) {
    double[] target = unit(v);
    return d -> 1 - dotPower(d, target);
  }
}
