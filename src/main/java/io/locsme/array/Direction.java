package io.locsme.array;

import io.locsme.linalg.Complex;

/** Degrees: azimuth from +x toward +y, elevation from the xy plane toward +z. */
public record Direction(double azimuth, double elevation) {
  /** The same direction with its azimuth in [−180, 180] and its elevation in [−90, 90]. */
  public Direction normalized() {
    double folded = Math.IEEEremainder(elevation, 360);
    boolean overPole = Math.abs(folded) > 90;
    return new Direction(
        Math.IEEEremainder(overPole ? azimuth + 180 : azimuth, 360),
        overPole ? Math.copySign(180, folded) - folded : folded);
  }

  /** The direction of a vector. */
  static Direction of(double[] v) {
    return new Direction(
        Math.toDegrees(StrictMath.atan2(v[1], v[0])),
        Math.toDegrees(StrictMath.atan2(v[2], StrictMath.hypot(v[0], v[1]))));
  }

  /** The unit vector that points this way. */
  double[] toward() {
    Complex around = Complex.phasor(Math.toRadians(azimuth));
    Complex up = Complex.phasor(Math.toRadians(elevation));
    return new double[] {up.re() * around.re(), up.re() * around.im(), up.im()};
  }
}
