package io.locsme.beamform.covariance;

import io.locsme.linalg.ComplexVectors;
import java.util.Arrays;

/**
 * The diagonal of L: each sensor's noise amplitude, with a mean square of 1. They are nearly always
 * even, and then the methods return their argument, so callers must change neither.
 */
public record NoiseLevels(double[] amplitudes, boolean isEven) {
  static NoiseLevels even(int sensors) {
    double[] ones = new double[sensors];
    Arrays.fill(ones, 1);
    return new NoiseLevels(ones, true);
  }

  static NoiseLevels of(double[] amplitudes) {
    return new NoiseLevels(amplitudes, Arrays.stream(amplitudes).allMatch(level -> level == 1));
  }

  /** Lv. */
  public double[] times(double[] v) {
    return isEven ? v : ComplexVectors.multiplied(v, amplitudes);
  }

  /** L⁻¹v. */
  public double[] under(double[] v) {
    return isEven ? v : ComplexVectors.divided(v, amplitudes);
  }
}
