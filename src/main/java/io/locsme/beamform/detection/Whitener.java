package io.locsme.beamform.detection;

import static io.locsme.beamform.detection.DetectionParameters.DETECTION;
import static io.locsme.linalg.ComplexVectors.energy;
import static io.locsme.linalg.ComplexVectors.scaled;

import io.locsme.beamform.covariance.FalseAlarm;
import io.locsme.linalg.ComplexVectors;
import io.locsme.linalg.PackedHermitian;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Whitens each bin's snapshots by a covariance Q = LLᴴ. Q is a sample covariance, shrunk toward a
 * multiple of I by the oracle approximating shrinkage of Chen, Wiesel, Eldar and Hero (2010).
 */
final class Whitener {
  /** Overlapping frames are worth this many independent ones each. */
  private static final double INDEPENDENT = 0.9;

  /** A bin is taken to have at least this share of the mean bin's power, which rounding leaves. */
  private static final double FLOOR = 1e-14;

  /** No null is deeper than this, since no real source holds its vector better. */
  private static final double LEAST_LOADING = 1e-4;

  private final SoundLayout layout;
  private final double[][] factors;

  /** Each bin's mean power at a sensor. L is that of Q divided by it, so floats can hold it. */
  private final double[] powers;

  /** The share of that which is noise. */
  private final double[] noises;

  private final float[] @Nullable [] norms;

  /** For each bin that has needed it, the triangle of Q with a diffuse field added. */
  private final double[] @Nullable [] reverberant;

  /** The matrices are each a {@link PackedHermitian}, and the mean of its own number of frames. */
  Whitener(SoundLayout layout, double[][] matrices, double[] frames) {
    this.layout = layout;
    int sensors = layout.sensors();
    double floor =
        FLOOR * Arrays.stream(matrices).mapToDouble(PackedHermitian::trace).average().orElseThrow();
    factors = new double[matrices.length][];
    powers = new double[matrices.length];
    noises = new double[matrices.length];
    norms = new float[matrices.length][];
    reverberant = new double[matrices.length][];
    for (int k = 0; k < matrices.length; k++) {
      powers[k] = (PackedHermitian.trace(matrices[k]) + floor) / sensors;
      double[] shape = scaled(matrices[k], 1 / powers[k]);
      noises[k] = Math.min(1, noise(shape, sensors, INDEPENDENT * frames[k]));
      double rho = Math.min(shrinkage(shape, sensors, INDEPENDENT * frames[k]), noises[k]);
      factors[k] = PackedHermitian.cholesky(scaled(shape, 1 - rho), rho);
    }
  }

  /** ρ for a matrix whose trace is M. */
  private static double shrinkage(double[] shape, int sensors, double snapshots) {
    double squares = 0;
    for (double value : shape) {
      squares += 2 * value * value;
    }
    for (int m = 0; m < sensors; m++) {
      squares -= PackedHermitian.diagonal(shape, m) * PackedHermitian.diagonal(shape, m);
    }
    double expected = (sensors * sensors - squares / sensors) / (snapshots - 1.0 / sensors);
    return FalseAlarm.shrinkage(expected, squares - sensors);
  }

  /**
   * The share of the power that is noise, by the least pivot of the Cholesky factor. More shrinkage
   * than that would leave a strong source standing out after the whitening.
   */
  private static double noise(double[] shape, int sensors, double snapshots) {
    if (snapshots < 2 * sensors) {
      return 1;
    }
    double[] factor = PackedHermitian.cholesky(shape, LEAST_LOADING);
    double root =
        IntStream.range(0, sensors)
            .mapToDouble(m -> PackedHermitian.diagonal(factor, m))
            .max()
            .orElseThrow();
    return snapshots / (snapshots - sensors + 1) / (root * root);
  }

  /** A bin's mean power at one sensor. */
  double power(int bin) {
    return powers[bin];
  }

  /** The same without the sources that it holds. */
  double noise(int bin) {
    return noises[bin] * powers[bin];
  }

  /** L⁻¹x. */
  double[] whiten(int bin, double[] x) {
    return ComplexVectors.scale(
        PackedHermitian.forward(factors[bin], x), 1 / Math.sqrt(powers[bin]));
  }

  SoundLayout layout() {
    return layout;
  }

  /** The whitened steering vector of a wave with these advances. */
  double[] wave(int bin, double[] advances) {
    return whiten(bin, layout.steering(advances, bin));
  }

  /**
   * The odds on a whitened cell of unit length if a diffuse field is added to the background, as
   * reverberation adds one. They are 1/(det C·(zᴴC⁻¹z)^M), where C = I + κ·L⁻¹ΓL⁻ᴴ.
   */
  double diffuseOdds(int bin, double[] z) {
    double[] factor = reverberant[bin];
    if (factor == null) {
      factor = PackedHermitian.cholesky(diffuse(bin), 1);
      reverberant[bin] = factor;
    }
    double inverse = 1 / energy(PackedHermitian.forward(factor, z));
    double odds = 1;
    for (int m = 0; m < layout.sensors(); m++) {
      odds *= inverse * PackedHermitian.diagonal(factor, m) * PackedHermitian.diagonal(factor, m);
    }
    return Math.min(odds, DETECTION.mostOdds());
  }

  /** κ·L⁻¹ΓL⁻ᴴ, as a {@link PackedHermitian}. */
  private double[] diffuse(int bin) {
    double[][] half = layout.searchGrid().delays().diffuse(layout.band().frequency(bin));
    Arrays.setAll(half, m -> PackedHermitian.forward(factors[bin], half[m]));
    double[] packed = new double[half.length * half.length];
    for (int m = 0; m < half.length; m++) {
      double[] row = new double[2 * half.length];
      for (int n = 0; n < half.length; n++) {
        ComplexVectors.set(row, n, ComplexVectors.entry(half[n], m).conjugate());
      }
      // Column m holds the conjugate of row m.
      System.arraycopy(
          ComplexVectors.conjugate(PackedHermitian.forward(factors[bin], row)),
          0,
          packed,
          m * m,
          2 * m + 1);
    }
    return ComplexVectors.scale(packed, DETECTION.reverberation());
  }

  /** |bᴴz|²/‖b‖² at each point of the grid, where b is the point's whitened wave. */
  float[] beamPowers(int bin, double[] z) {
    float[][] waves = layout.waves(bin);
    double[] u = PackedHermitian.backward(factors[bin], z.clone());
    float[] re = new float[waves[0].length];
    float[] im = new float[re.length];
    for (int i = 0; i < u.length; i += 2) {
      add(re, (float) u[i], waves[i], (float) u[i + 1], waves[i + 1]);
      add(im, (float) u[i + 1], waves[i], (float) -u[i], waves[i + 1]);
    }
    float[] lengths = norms(bin);
    for (int p = 0; p < re.length; p++) {
      re[p] = (re[p] * re[p] + im[p] * im[p]) / lengths[p];
    }
    return re;
  }

  /** ‖L⁻¹a‖² at each point, by forward substitution on all points at once. */
  float[] norms(int bin) {
    float[] known = norms[bin];
    if (known != null) {
      return known;
    }
    float[][] waves = layout.waves(bin);
    double[] l = factors[bin];
    float[] sums = new float[waves[0].length];
    float[][] y = new float[waves.length][];
    for (int row = 0, at = 0; row < y.length; row += 2) {
      float[] re = waves[row].clone();
      float[] im = waves[row + 1].clone();
      for (int j = 0; j < row; j += 2, at += 2) {
        add(re, (float) -l[at], y[j], (float) l[at + 1], y[j + 1]);
        add(im, (float) -l[at], y[j + 1], (float) -l[at + 1], y[j]);
      }
      float inverse = (float) l[at++];
      for (int p = 0; p < sums.length; p++) {
        re[p] *= inverse;
        im[p] *= inverse;
        sums[p] += re[p] * re[p] + im[p] * im[p];
      }
      y[row] = re;
      y[row + 1] = im;
    }
    norms[bin] = sums;
    return sums;
  }

  private static void add(float[] sums, float a, float[] first, float b, float[] second) {
    for (int p = 0; p < sums.length; p++) {
      sums[p] += a * first[p] + b * second[p];
    }
  }
}
