package io.locsme.array;

import static io.locsme.linalg.ComplexVectors.addScaled;
import static io.locsme.linalg.ComplexVectors.difference;
import static io.locsme.linalg.ComplexVectors.scaled;

import io.locsme.linalg.Complex;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;

/** Where the sensors are. Lines, circles and grids are centred on the origin. */
public final class Geometry {
  public static final int MAX_SENSORS = 256;

  private final double[][] positions;

  private Geometry(double[][] positions) {
    this.positions = positions;
  }

  /** Sensors at these {@code [x, y, z]} positions. */
  public static Geometry of(double[][] positions) {
    double[][] copy = new double[checkCount(positions.length)][];
    for (int m = 0; m < copy.length; m++) {
      if (positions[m].length != 3 || !Arrays.stream(positions[m]).allMatch(Double::isFinite)) {
        throw new BadInputException("position " + m + " must be three finite numbers, [x, y, z]");
      }
      copy[m] = positions[m].clone();
    }
    Geometry geometry = new Geometry(copy);
    if (geometry.aperture() == 0) {
      throw new BadInputException("all sensors are at one point; give each its own position");
    }
    return geometry;
  }

  /** A line along +y, so that azimuth 0 is broadside. */
  public static Geometry line(int sensors, double spacing) {
    return grid(1, sensors, spacing);
  }

  /** A circle in the xy plane: the first sensor on +x, the next toward +y. */
  public static Geometry circle(int sensors, double radius) {
    double[][] positions = new double[checkCount(sensors)][];
    for (int m = 0; m < sensors; m++) {
      Complex point = Complex.phasor(2 * Math.PI * m / sensors).times(radius);
      positions[m] = new double[] {point.re(), point.im(), 0};
    }
    return of(positions);
  }

  /** A grid in the yz plane, facing +x: row after row toward +z, each running toward +y. */
  public static Geometry grid(int rows, int columns, double spacing) {
    double[][] positions = new double[checkCount((long) rows * columns)][];
    for (int m = 0; m < positions.length; m++) {
      int row = m / columns;
      positions[m] =
          new double[] {
            0, spacing * (m % columns - (columns - 1) / 2.0), spacing * (row - (rows - 1) / 2.0)
          };
    }
    return of(positions);
  }

  private static int checkCount(long sensors) {
    if (sensors < 2 || sensors > MAX_SENSORS) {
      throw new BadInputException(
          "an array needs 2 to " + MAX_SENSORS + " sensors, not " + sensors);
    }
    return (int) sensors;
  }

  public int sensors() {
    return positions.length;
  }

  /** The same array with every coordinate multiplied, as from metres to wavelengths. */
  public Geometry times(double factor) {
    return new Geometry(
        Arrays.stream(positions).map(p -> scaled(p, factor)).toArray(double[][]::new));
  }

  /** With y turned to −y. */
  Geometry mirrored() {
    return of(
        Arrays.stream(positions)
            .map(p -> new double[] {p[0], -p[1], p[2]})
            .toArray(double[][]::new));
  }

  /** Without its heights. */
  Geometry level() {
    return of(
        Arrays.stream(positions).map(p -> new double[] {p[0], p[1], 0}).toArray(double[][]::new));
  }

  /** Whether it lies along one line. */
  boolean isLine() {
    return axes(new Direction(0, 0)).rank() == 1;
  }

  /** The sensors that are used. They stay where they are. */
  Geometry usedBy(Wiring wiring) {
    return of(Arrays.stream(wiring.used()).mapToObj(m -> positions[m]).toArray(double[][]::new));
  }

  /** The typical distance from a sensor to its nearest neighbour. */
  double spacing() {
    double[] gaps = new double[positions.length];
    Arrays.setAll(
        gaps,
        m ->
            Arrays.stream(positions)
                .mapToDouble(other -> distance(positions[m], other))
                .filter(distance -> distance > 0)
                .min()
                .orElse(0));
    Arrays.sort(gaps);
    return gaps[gaps.length / 2];
  }

  /** Its own frame, which faces a sector that lies this way. */
  Axes axes(Direction sector) {
    return Axes.of(centred().positions, sector);
  }

  /** The mean of the positions. */
  double[] centre() {
    double[] centre = new double[3];
    Arrays.stream(positions).forEach(p -> addScaled(centre, 1.0 / positions.length, p));
    return centre;
  }

  Geometry centred() {
    return about(centre());
  }

  /** With the origin at this point. */
  Geometry about(double[] centre) {
    return new Geometry(
        Arrays.stream(positions).map(p -> difference(p, centre)).toArray(double[][]::new));
  }

  double[] position(int sensor) {
    return positions[sensor];
  }

  double extent(int axis) {
    DoubleSummaryStatistics range =
        Arrays.stream(positions).mapToDouble(p -> p[axis]).summaryStatistics();
    return range.getMax() - range.getMin();
  }

  /** The largest distance between two sensors. */
  public double aperture() {
    double largest = 0;
    for (double[] a : positions) {
      for (double[] b : positions) {
        largest = Math.max(largest, distance(a, b));
      }
    }
    return largest;
  }

  static double distance(double[] a, double[] b) {
    double x = a[0] - b[0];
    double y = a[1] - b[1];
    double z = a[2] - b[2];
    return Math.sqrt(x * x + y * y + z * z);
  }
}
