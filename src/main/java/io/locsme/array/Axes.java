package io.locsme.array;

import static io.locsme.array.Space.cross;
import static io.locsme.array.Space.dot;
import static io.locsme.array.Space.length;
import static io.locsme.array.Space.unit;
import static io.locsme.array.Space.without;
import static io.locsme.linalg.ComplexVectors.addScaled;
import static io.locsme.linalg.ComplexVectors.difference;
import static io.locsme.linalg.ComplexVectors.scaled;

import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.Stream;

/**
 * An array's own frame. A line runs along the second axis, and a plane holds the first two. An axis
 * along which the array has no extent points to the sector's side.
 *
 * @param rank 1 for a line, 2 for a plane, else 3
 */
record Axes(int rank, double[] first, double[] second, double[] third) {
  /** An array thinner than this share of its length cannot tell its two sides apart. */
  private static final double THIN = 0.02;

  private static final double[] X = {1, 0, 0};
  private static final double[] Y = {0, 1, 0};
  private static final double[] Z = {0, 0, 1};

  /** The positions are about their centre. */
  static Axes of(double[][] positions, Direction sector) {
    double[] toward = sector.toward();
    double[] along = widest(positions);
    double least = 2 * THIN * extent(positions, along);
    double[][] beside =
        Arrays.stream(positions).map(p -> without(p, along)).toArray(double[][]::new);
    if (Arrays.stream(beside).allMatch(p -> length(p) < least)) {
      double[] side =
          Stream.of(toward, X, Y)
              .map(v -> without(v, along))
              .filter(v -> length(v) > 1e-3)
              .findFirst()
              .orElseThrow();
      return new Axes(1, unit(side), along, cross(unit(side), along));
    }
    double[] across = widest(beside);
    double[] normal = cross(across, along);
    if (extent(positions, normal) >= least) {
      return new Axes(3, X, Y, Z);
    }
    double side =
        Stream.of(toward, Z, X, Y)
            .mapToDouble(v -> dot(v, normal))
            .filter(cosine -> Math.abs(cosine) > 2 * THIN)
            .findFirst()
            .orElseThrow();
    return new Axes(2, across, along, scaled(normal, Math.signum(side)));
  }

  /** The principal axis, by power iteration from the farthest point. */
  private static double[] widest(double[][] points) {
    double[] axis =
        unit(Arrays.stream(points).max(Comparator.comparingDouble(Space::length)).orElseThrow());
    for (int round = 0; round < 8; round++) {
      double[] next = new double[3];
      for (double[] point : points) {
        addScaled(next, dot(point, axis), point);
      }
      axis = unit(next);
    }
    return axis;
  }

  private static double extent(double[][] points, double[] axis) {
    return Arrays.stream(points).mapToDouble(p -> Math.abs(dot(p, axis))).max().orElseThrow();
  }

  /** The unit vector of a direction in this frame, mirrored to the side that is searched. */
  double[] toward(Direction own) {
    double[] parts = own.toward();
    double[] v = scaled(second, parts[1]);
    addScaled(v, rank == 1 ? Math.abs(parts[0]) : parts[0], first);
    addScaled(v, rank == 2 ? Math.abs(parts[2]) : parts[2], third);
    return v;
  }

  /** The direction of a unit vector in this frame. */
  Direction own(double[] v) {
    return Direction.of(new double[] {dot(v, first), dot(v, second), dot(v, third)});
  }

  /** The unit vector on the side that is searched which the array cannot tell from this one. */
  double[] mirrored(double[] v) {
    if (rank == 3) {
      return v;
    }
    double[] seen = rank == 1 ? scaled(second, dot(v, second)) : without(v, third);
    addScaled(seen, Math.sqrt(Math.max(0, 1 - dot(seen, seen))), rank == 1 ? first : third);
    return seen;
  }

  /** How far apart two unit vectors are to this array, in radians where it resolves best. */
  double distance(double[] a, double[] b) {
    double[] apart = difference(a, b);
    double[] seen = rank == 3 ? apart : without(apart, third);
    return length(rank == 1 ? without(seen, first) : seen);
  }
}
