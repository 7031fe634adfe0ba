package io.locsme.linalg;

import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** exp(j2πt) for inner loops: several times faster than StrictMath, and as repeatable. */
public final class Phasors {
  /** With this many steps in a turn, the series below is exact to rounding. */
  private static final int STEPS = 1024;

  private static final double[] PAIRS =
      IntStream.range(0, STEPS)
          .mapToObj(i -> Complex.phasor(2 * Math.PI * i / STEPS))
          .flatMapToDouble(phasor -> DoubleStream.of(phasor.re(), phasor.im()))
          .toArray();

  private Phasors() {}

  /** exp(j2π·factor·turns) for each entry, to 0.2°, which is enough for a scan. */
  public static void roughly(double[] turns, double factor, double[] pairs) {
    double steps = factor * STEPS;
    for (int m = 0; m < turns.length; m++) {
      // Adding 1.5·2⁵² leaves the nearest whole number in the lowest bits.
      int at = 2 * ((int) Double.doubleToRawLongBits(turns[m] * steps + 0x1.8p52) & (STEPS - 1));
      pairs[2 * m] = PAIRS[at];
      pairs[2 * m + 1] = PAIRS[at + 1];
    }
  }

  public static Complex ofRadians(double radians) {
    return ofTurns(radians * (0.5 / Math.PI));
  }

  public static Complex ofTurns(double turns) {
    double[] pair = new double[2];
    put(turns, pair, 0);
    return new Complex(pair[0], pair[1]);
  }

  /** For each entry, as {@code re, im} pairs. */
  public static double[] ofTurns(double[] turns) {
    double[] pairs = new double[2 * turns.length];
    for (int m = 0; m != turns.length; m++) {
      put(turns[m], pairs, 2 * m);
    }
    return pairs;
  }

  /** Each entry of a, turned by its own rate times this many radians. */
  public static double[] turned(double[] a, double[] rates, double radians) {
    double[] pairs = new double[a.length];
    for (int m = 0; m != rates.length; m++) {
      put(rates[m] * radians * (0.5 / Math.PI), pairs, 2 * m);
    }
    return ComplexVectors.product(a, pairs, pairs);
  }

  /** exp(j2π·turns), into two elements. */
  public static void put(double turns, double[] pairs, int to) {
    double nearest = Math.rint(turns * STEPS);
    double x = 2 * Math.PI * (turns - nearest / STEPS);
    double square = x * x;
    double re = 1 - square * (0.5 - square * (1.0 / 24));
    double im = x * (1 - square * (1.0 / 6 - square * (1.0 / 120)));
    int at = 2 * (int) ((long) nearest & (STEPS - 1));
    pairs[to] = PAIRS[at] * re - PAIRS[at + 1] * im;
    pairs[to + 1] = PAIRS[at] * im + PAIRS[at + 1] * re;
  }
}
