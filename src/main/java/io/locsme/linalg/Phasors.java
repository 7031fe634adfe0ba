package io.locsme.linalg;

import java.util.stream.IntStream;

/** exp(j2πt) for inner loops: several times faster than StrictMath, and as repeatable. */
public final class Phasors {
  /** With this many steps in a turn, the series below is exact to rounding. */
  private static final int STEPS = 1024;

  private static final Complex[] TABLE =
      IntStream.range(0, STEPS)
          .mapToObj(i -> Complex.phasor(2 * Math.PI * i / STEPS))
          .toArray(Complex[]::new);

  private Phasors() {}

  public static Complex ofTurns(double turns) {
    double nearest = Math.rint(turns * STEPS);
    double x = 2 * Math.PI * (turns - nearest / STEPS);
    double square = x * x;
    Complex rest =
        new Complex(
            1 - square * (0.5 - square * (1.0 / 24)),
            x * (1 - square * (1.0 / 6 - square * (1.0 / 120))));
    return TABLE[(int) ((long) nearest & (STEPS - 1))].times(rest);
  }
}
