package io.locsme.beamform.filterbank;

import java.util.Arrays;

/** Window functions, sampled in the middle of each step so that no value is 0. */
public final class Windows {
  private Windows() {}

  /** At half overlap its squares add up to 1. */
  static double[] sine(int length) {
    double[] window = new double[length];
    Arrays.setAll(window, i -> StrictMath.sin(Math.PI * (i + 0.5) / length));
    return window;
  }

  /** At three quarters' overlap its squares add up to a constant. */
  public static double[] hann(int length) {
    return Arrays.stream(sine(length)).map(value -> value * value).toArray();
  }

  /**
   * Kaiser's window (1974) at x from −1 to 1. A larger β gives lower side lobes, and a wider main
   * lobe.
   */
  static double kaiser(double x, double beta) {
    return besselI0(beta * Math.sqrt(1 - x * x)) / besselI0(beta);
  }

  /** I₀(x) = Σ ((x/2)ᵏ/k!)². */
  private static double besselI0(double x) {
    double sum = 1;
    double term = 1;
    for (int k = 1; term > 1e-17 * sum; k++) {
      term *= x * x / (4.0 * k * k);
      sum += term;
    }
    return sum;
  }
}
