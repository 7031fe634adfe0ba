package io.locsme.beamform.covariance;

import io.locsme.linalg.ComplexVectors;
import java.util.Arrays;

/**
 * The diagonal of L: each sensor's noise amplitude, with a mean square of 1. The levels are nearly
 * always equal. Then the methods return their argument, so callers must change neither that nor the
 * result.
 */
public record NoiseLevels(double[] amplitudes, boolean equal) {
  public static NoiseLevels equal(int sensors) {
    double[] ones = new double[sensors];
    Arrays.fill(ones, 1);
    return new NoiseLevels(ones, true);
  }

  public static NoiseLevels of(double[] amplitudes) {
    return new NoiseLevels(amplitudes, Arrays.stream(amplitudes).allMatch(level -> level == 1));
  }

  /** Lv. */
  public double[] color(double[] v) {
    return equal ? v : ComplexVectors.multiplied(v, amplitudes);
  }

  /** L⁻¹v. */
  public double[] whiten(double[] v) {
    return equal ? v : ComplexVectors.divided(v, amplitudes);
  }
}
