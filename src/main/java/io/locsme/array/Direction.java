package io.locsme.array;

import io.locsme.linalg.Phasors;

/** Degrees: azimuth from +x toward +y, elevation from the xy plane toward +z. */
public record Direction(double azimuth, double elevation) {
  /** The same direction with its azimuth in [−180, 180] and its elevation in [−90, 90]. */
  public Direction normalized() {
    if (Math.abs(azimuth) <= 180 && Math.abs(elevation) <= 90) {
      return this;
    }
    double folded = wrapped(elevation);
    boolean overPole = Math.abs(folded) > 90;
    return new Direction(
        wrapped(overPole ? azimuth + 180 : azimuth),
        overPole ? Math.copySign(180, folded) - folded : folded);
  }

  /** With this many degrees more of azimuth. Internal. */
  public Direction turned(double degrees) {
    return new Direction(wrapped(azimuth + degrees), elevation);
  }

  /** The same angle within ±180°. */
  static double wrapped(double degrees) {
    return Math.abs(degrees) <= 180 ? degrees : Math.IEEEremainder(degrees, 360);
  }

  /** The direction of a vector. */
  static Direction of(double[] v) {
    return new Direction(
        Math.toDegrees(StrictMath.atan2(v[1], v[0])),
        Math.toDegrees(StrictMath.atan2(v[2], StrictMath.hypot(v[0], v[1]))));
  }

  /** The unit vector that points this way. */
  double[] toward() {
    double[] unit = new double[3];
    Phasors.put(elevation / 360, unit, 1);
    double level = unit[1];
    Phasors.put(azimuth / 360, unit, 0);
    unit[0] *= level;
    unit[1] *= level;
    return unit;
  }
}
