package io.locsme.array;

import static io.locsme.linalg.ComplexVectors.difference;
import static io.locsme.linalg.ComplexVectors.scaled;

/** Vectors of {@code x, y, z}. */
final class Space {
  private Space() {}

  static double dot(double[] a, double[] b) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
  }

  static double length(double[] a) {
    return Math.sqrt(dot(a, a));
  }

  static double[] unit(double[] a) {
    return scaled(a, 1 / length(a));
  }

  /** The part of v at right angles to a unit vector. */
  static double[] without(double[] v, double[] axis) {
    return difference(v, scaled(axis, dot(v, axis)));
  }

  static double[] cross(double[] a, double[] b) {
    return new double[] {
      a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]
    };
  }
}
