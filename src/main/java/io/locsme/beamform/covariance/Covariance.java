package io.locsme.beamform.covariance;

import static io.locsme.linalg.ComplexVectors.addScaled;
import static io.locsme.linalg.ComplexVectors.dot;
import static io.locsme.linalg.ComplexVectors.dotPower;
import static io.locsme.linalg.ComplexVectors.energy;
import static io.locsme.linalg.ComplexVectors.entry;
import static io.locsme.linalg.ComplexVectors.project;
import static io.locsme.linalg.ComplexVectors.scale;
import static io.locsme.linalg.ComplexVectors.scaled;

import io.locsme.linalg.Bases;
import io.locsme.linalg.Buffers;
import io.locsme.linalg.Complex;
import io.locsme.linalg.HermitianEigen;
import io.locsme.linalg.Scratch;
import java.util.Objects;

/**
 * A covariance, as its leading eigenvectors and a white remainder: R = L(Σ λₖeₖeₖᴴ + rest·(I −
 * EEᴴ))L. The diagonal L holds the sensors' noise levels, so the eigenvectors are those of whitened
 * snapshots. Unless a method says otherwise, it takes and gives vectors as the sensors see them.
 * Nothing changes a covariance once it is made.
 *
 * @param eigenvalues λ, the largest first
 * @param noise σ², the mean noise power of a sensor
 * @param sources how many of the eigenvalues stand out from the noise
 */
public record Covariance(
    double[][] eigenvectors,
    double[] eigenvalues,
    double trace,
    double noise,
    int sources,
    SampleSize sampleSize,
    NoiseLevels levels) {
  /** Rounding hides any power below this share of the total. */
  public static final double ROUNDING_FLOOR = 1e-12;

  /**
   * No receiver's noise is white to better than this share, so a smaller excess is never taken for
   * a source.
   */
  public static final double NOISE_TOLERANCE = 0.2;

  public Covariance {
    Buffers.checked(eigenvectors, 2 * levels.amplitudes().length);
    Objects.checkIndex(sources, Buffers.checked(eigenvalues.length, eigenvectors.length) + 1);
  }

  /** Counts the sources, and estimates the noise power unless it is known. */
  public static Covariance of(
      HermitianEigen eigen,
      double trace,
      SampleSize size,
      NoiseLevels levels,
      SourceCount.Prior prior) {
    SourceCount count = SourceCount.of(eigen, trace, size.independentNoise(), prior);
    return new Covariance(
        eigen.vectors(), eigen.values(), trace, count.noise(), count.sources(), size, levels);
  }

  public int sensors() {
    return levels.amplitudes().length;
  }

  /** The dimension of the noise subspace. */
  public int noiseDimensions() {
    return sensors() - sources;
  }

  /**
   * Whether the snapshots' mean is a vector of its own, as DC offsets are. Otherwise it is what the
   * sources left in a finite average.
   */
  public boolean isDistinct(double[] mean) {
    double[] whitened = levels.whiten(mean);
    double errors = 1;
    for (int k = 0; k < sources; k++) {
      errors += dotPower(eigenvectors[k], whitened) / eigenvalues[k];
    }
    double variance = errors * noise / sampleSize.independentNoise();
    return energy(Bases.beyond(eigenvectors, sources, whitened))
        > 2 * variance * FalseAlarm.threshold(noiseDimensions());
  }

  /** The power of a source's signature outside the signal subspace, as a multiple of σ². */
  public double outsideSources(double[] signature, Scratch scratch) {
    return energy(
            Bases.orthogonalize(eigenvectors, sources, scratch.copy(levels.whiten(signature))))
        / noise;
  }

  /**
   * Whether a signature that was estimated from so many snapshots still lies in the signal
   * subspace: what its errors do not explain of the rest is under the noise of one dimension.
   */
  public boolean holds(double[] signature, double snapshots, Scratch scratch) {
    double errors = 1 / snapshots + 1 / sampleSize.independentNoise();
    double outside = outsideSources(signature, scratch);
    return outside < 1 + errors * FalseAlarm.threshold(noiseDimensions())
        && outside * noise < energy(levels.whiten(signature)) / 2;
  }

  /** The columns of F, where σ²FFᴴ is the covariance of the sources. */
  public double[][] factor() {
    double[][] factor = new double[sources][];
    for (int k = 0; k < sources; k++) {
      factor[k] = scaled(levels.color(eigenvectors[k]), amplitude(k));
    }
    return factor;
  }

  /** The filters G with GᴴF = I that let the least noise through. */
  public double[][] filters() {
    double[][] filters = new double[sources][];
    for (int k = 0; k < sources; k++) {
      filters[k] = scaled(levels.whiten(eigenvectors[k]), 1 / amplitude(k));
    }
    return filters;
  }

  private double amplitude(int k) {
    return Math.sqrt(Math.max(eigenvalues[k] / noise - 1, NOISE_TOLERANCE));
  }

  /** The power outside the first {@code leading} eigenvectors. */
  double powerBeyond(int leading) {
    double rest = trace;
    for (int k = 0; k < leading; k++) {
      rest -= eigenvalues[k];
    }
    return Math.max(rest, ROUNDING_FLOOR * trace);
  }

  /** The part of a steering vector that the tracked eigenvectors span. */
  public double[] projected(double[] steering) {
    return eigenvectors.length == sensors()
        ? steering
        : levels.color(project(eigenvectors, levels.whiten(steering)));
  }

  /** The Capon spectrum 1/(dᴴR⁻¹d) for the steering vector d. */
  public double spectrum(double[] d) {
    double[] whitened = levels.whiten(d);
    double inverse = energy(whitened) / noise;
    for (int k = 0; k < sources; k++) {
      inverse += dotPower(eigenvectors[k], whitened) * (1 / eigenvalues[k] - 1 / noise);
    }
    return 1 / Math.max(inverse, energy(d) / trace);
  }

  /**
   * By how much the Capon spectrum for a unit vector exceeds that of the noise, with this diagonal
   * loading. All eigenvectors must be tracked.
   */
  public double powerOverNoise(double[] d, double loading) {
    double[] whitened = levels.whiten(d);
    double inverse = 0;
    for (int k = 0; k < eigenvectors.length; k++) {
      inverse += dotPower(eigenvectors[k], whitened) / (Math.max(0, eigenvalues[k]) + loading);
    }
    return Math.max(0, 1 / inverse - (noise + loading) / energy(whitened));
  }

  /** 1/(R⁻¹)ₘₘ: the power of a sensor that the others cannot predict. */
  public double uncorrelatedPower(int sensor) {
    double inverse = 1 / noise;
    for (int k = 0; k < sources; k++) {
      inverse += entry(eigenvectors[k], sensor).power() * (1 / eigenvalues[k] - 1 / noise);
    }
    double level = levels.amplitudes()[sensor];
    return 1 / Math.max(inverse / (level * level), 1 / trace);
  }

  /** R⁻¹d, where every eigenvalue of the noise subspace is taken to be σ². */
  public double[] solve(double[] d) {
    double[] whitened = levels.whiten(d);
    double[] result = scaled(whitened, 1 / noise);
    for (int k = 0; k < sources; k++) {
      addScaled(
          result,
          dot(eigenvectors[k], whitened).times(1 / eigenvalues[k] - 1 / noise),
          eigenvectors[k]);
    }
    return levels.whiten(result);
  }

  /** Rw, borrowed. */
  public double[] times(double[] w, Scratch scratch) {
    double[] colored = levels.color(w);
    double rest = untrackedPower();
    double[] result = scale(scratch.copy(colored), rest);
    for (int k = 0; k < eigenvectors.length; k++) {
      addScaled(
          result, dot(eigenvectors[k], colored).times(eigenvalues[k] - rest), eigenvectors[k]);
    }
    return levels.color(result);
  }

  /** wᴴRw. */
  public double power(double[] w) {
    double[] colored = levels.color(w);
    double rest = untrackedPower();
    double power = rest * energy(colored);
    for (int k = 0; k < eigenvectors.length; k++) {
      power += dotPower(eigenvectors[k], colored) * (eigenvalues[k] - rest);
    }
    return Math.max(power, ROUNDING_FLOOR * trace * energy(w));
  }

  /** The power in each dimension that the tracked eigenvectors do not span. */
  private double untrackedPower() {
    int untracked = sensors() - eigenvectors.length;
    return untracked == 0 ? 0 : powerBeyond(eigenvectors.length) / untracked;
  }

  /** The noise's part of Rw. */
  public double[] noiseTimes(double[] w) {
    return scaled(levels.color(levels.color(w)), noise);
  }

  /** Takes the noise's part out of Rw, and returns the rest. */
  public double[] removeNoise(double[] product, double[] w) {
    addScaled(product, -noise, levels.color(levels.color(w)));
    return product;
  }

  /** The noise's part of vᴴRw. */
  public Complex noiseProduct(double[] v, double[] w) {
    return dot(levels.color(v), levels.color(w)).times(noise);
  }

  /** The noise's part of wᴴRw. */
  public double noisePower(double[] w) {
    return noise * energy(levels.color(w));
  }
}
