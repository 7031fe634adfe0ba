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
}
