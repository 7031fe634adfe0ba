package io.locsme.beamform.search;

import static io.locsme.beamform.search.SearchParameters.SEARCH;
import static io.locsme.linalg.ComplexVectors.combine;
import static io.locsme.linalg.ComplexVectors.dot;
import static io.locsme.linalg.ComplexVectors.energy;
import static io.locsme.linalg.ComplexVectors.realDot;

import io.locsme.array.Delays;
import io.locsme.beamform.covariance.SourceCount;
import io.locsme.linalg.ComplexVectors;
import io.locsme.linalg.HermitianEigen;
import io.locsme.linalg.PackedHermitian;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** One bin's coherence matrix, as its signal subspace and white noise. */
public final class BinSubspace {

  public final double frequency;

  /** At one sensor. */
  final double power;

  private final double[][] diffuse;
  private final double[] levels;
  private final double[][] vectors;
  private final double[] values;
  private final double noise;
  private final double meanRest;
  private @Nullable BinSubspace diffuseField;

  BinSubspace(
      Delays delays, double frequency, double[] covariance, double snapshots, double power) {
    this(
        frequency,
        delays.diffuse(frequency),
        PackedHermitian.coherence(covariance, delays.sensors()),
        snapshots,
        power);
    Arrays.setAll(levels, m -> Math.sqrt(PackedHermitian.diagonal(covariance, m)));
  }

  private BinSubspace(
      double frequency, double[][] diffuse, double[][] coherence, double snapshots, double power) {
    this.frequency = frequency;
    this.diffuse = diffuse;
    this.power = power;
    int sensors = coherence.length;
    levels = new double[sensors];
    HermitianEigen eigen = HermitianEigen.of(coherence);
    // A quarter of a large array's dimensions stay free, or every direction would fit.
    int count =
        Math.min(
            sensors - 1 - (sensors > 4 ? sensors / 4 : 0),
            SourceCount.of(
                    eigen, sensors, snapshots, new SourceCount.Prior(1e-7, SEARCH.echoEigenvalue()))
                .sources());
    double rest = sensors - Arrays.stream(eigen.values(), 0, count).sum();
    vectors = Arrays.copyOf(eigen.vectors(), count);
    values = Arrays.copyOf(eigen.values(), count);
    noise = Math.max(1e-9, rest / (sensors - count));
    double mean = 1;
    for (int i = 0; i < count; i++) {
      mean -= (1 - noise / values[i]) * realDot(vectors[i], combine(diffuse, vectors[i])) / sensors;
    }
    meanRest = mean;
  }

  /** The mean squared coherence between the sensors, beyond what sampling errors give. */
  static double coherence(double[] covariance, int sensors, double snapshots) {
    double sum = 0;
    for (double[] column : PackedHermitian.coherence(covariance, sensors)) {
      sum += energy(column) - 1;
    }
    double pairs = sensors * (sensors - 1) / 2.0;
    return Math.max(0, sum / (2 * pairs) - (1 + 3 / Math.sqrt(pairs)) / snapshots);
  }

  int count() {
    return vectors.length;
  }

  /**
   * The exponent that turns the contrast into a likelihood. It is the dimension of the noise
   * subspace, but at most 3, since real errors are not independent.
   */
  int sharpness() {
    return Math.min(3, levels.length - vectors.length);
  }

  /** At one sensor. */
  public double noisePower() {
    return noise * power;
  }

  /** The share of a vector that lies in this many leading eigenvectors. */
  double fit(double[] a, int leading) {
    return energy(ComplexVectors.coordinates(Arrays.copyOf(vectors, leading), a)) / energy(a);
  }

  /**
   * How many leading eigenvectors hold nine tenths of what the whole signal subspace holds of a
   * vector.
   */
  int holding(double[] a) {
    int leading = 1;
    while (fit(a, leading) < 0.9 * fit(a, vectors.length)) {
      leading++;
    }
    return leading;
  }

  /** The Capon spectrum, 1/(aᴴR⁻¹a), over its harmonic mean across all directions. */
  public double contrast(double[] a) {
    double held = 0;
    for (int i = 0; i < vectors.length; i++) {
      held += (1 - noise / values[i]) * dot(vectors[i], a).power();
    }
    double least =
        Math.max(SEARCH.leastMisfit() / 20, Math.min(SEARCH.leastMisfit(), meanRest / 10));
    return (meanRest + least) / (1 - held / energy(a) + least);
  }

  /** The contrast that this much noise and sound from everywhere would give, or 1 if less. */
  public double chanceContrast(double[] a) {
    if (diffuseField == null) {
      double[][] field = new double[diffuse.length][];
      for (int m = 0; m < field.length; m++) {
        field[m] = ComplexVectors.scaled(diffuse[m], 1 - noise);
        field[m][2 * m] = 1;
      }
      diffuseField = new BinSubspace(frequency, diffuse, field, Double.POSITIVE_INFINITY, power);
    }
    return Math.max(1, diffuseField.contrast(a));
  }

  /**
   * The power of a wave from this direction, at one sensor: Capon's estimate, loaded for errors.
   */
  double powerOf(double[] a) {
    double inverse = 0;
    for (int i = 0; i < vectors.length; i++) {
      inverse += dot(vectors[i], a).power() / values[i];
    }
    return power / inverse;
  }

  /** The share of a beam's power that is a steady wave with the vector a. */
  public double share(double[] a, double[] weights, double mismatch) {
    if (vectors.length == 0) {
      return 0;
    }
    double[] w = ComplexVectors.multiplied(weights, levels);
    double[] gains = ComplexVectors.coordinates(vectors, w);
    double[] along = ComplexVectors.coordinates(vectors, a);
    double[] sizes = Arrays.stream(values).map(value -> Math.sqrt(value - noise)).toArray();
    gains = ComplexVectors.multiplied(gains, sizes);
    double output = energy(gains) + noise * energy(w);
    // R = FFᴴ + σ²I, and the wave is Ft for a unit t. Far fainter eigenvectors are not its own.
    double faint = mismatch * output * levels.length / Math.max(1e-300, dot(w, a).power());
    double[] t =
        ComplexVectors.multiplied(
            along, Arrays.stream(sizes).map(size -> size / (size * size + faint)).toArray());
    double share = dot(gains, t).power() / energy(t) / output;
    return Double.isFinite(share) ? share : 0;
  }
}
