package io.locsme.beamform.covariance;

import static io.locsme.linalg.ComplexVectors.addCombined;
import static io.locsme.linalg.ComplexVectors.coordinates;
import static io.locsme.linalg.ComplexVectors.realDot;
import static io.locsme.linalg.ComplexVectors.scale;

import io.locsme.linalg.ComplexVectors;
import io.locsme.linalg.Ldl;
import io.locsme.linalg.Products;
import io.locsme.linalg.Scratch;
import java.util.Arrays;
import java.util.IdentityHashMap;

/**
 * What the sampled snapshots of one update interval showed. The weights that filtered them had not
 * seen them, so they are a fair test of those weights.
 */
public final class IntervalStatistics {
  /** V, the eigenvectors of the covariance before the interval. */
  final double[][] basis;

  /** Σ x(xᴴV), for whitened snapshots x. */
  final double[][] products;

  /** Vᴴ times the products. */
  final double[][] inner;

  /** Σ x. */
  final double[] sum;

  /** Σ ‖x‖². */
  final double energy;

  private final NoiseLevels levels;
  private final SampleSize sampleSize;
  private final int length;
  private final double meanAge;
  private final boolean abrupt;
  private final Scratch scratch;
  private final IdentityHashMap<double[], double[]> correlations = new IdentityHashMap<>(8);

  IntervalStatistics(
      IntervalSums sums,
      NoiseLevels levels,
      SampleSize sampleSize,
      int length,
      boolean abrupt,
      Scratch scratch) {
    basis = sums.basis();
    products = sums.products(scratch);
    inner = Products.adjointTimes(basis, products, scratch);
    sum = sums.sum(scratch);
    this.scratch = scratch;
    energy = sums.energy();
    meanAge = length - sums.meanPosition();
    this.levels = levels;
    this.sampleSize = sampleSize;
    this.length = length;
    this.abrupt = abrupt;
  }

  /** It lends all that is worked out from the interval, and whatever else the update needs. */
  public Scratch scratch() {
    return scratch;
  }

  /** Of the sampled snapshots. */
  public SampleSize sampleSize() {
    return sampleSize;
  }

  /** The number of snapshots that were filtered. */
  public int length() {
    return length;
  }

  /** How long before the interval's end the sampled snapshots came, on average. */
  public double meanAge() {
    return meanAge;
  }

  /** Whether the interval was cut short by snapshots that fitted no known source. */
  public boolean abrupt() {
    return abrupt;
  }

  /** Whether only the end of the interval was sampled, so that little is known of the rest. */
  public boolean coversEndOnly() {
    return meanAge < length / 3.0;
  }

  /** The mean of x·y* for y = wᴴx, where w lies in the span of V. It is borrowed. */
  public double[] correlation(double[] w) {
    double[] along = coordinates(basis, levels.color(w), scratch.vector(2 * basis.length));
    scale(along, 1 / sampleSize.snapshots());
    return levels.color(addCombined(scratch.vector(w.length), products, along));
  }

  /** The mean of |y|². */
  public double power(double[] w) {
    return Math.max(0, realDot(w, correlation(w)));
  }

  /** The mean of ‖x‖², for whitened snapshots. */
  public double totalPower() {
    return energy / sampleSize.snapshots();
  }

  /** The same as {@link #correlation}, for a filter that never changes and is asked about often. */
  public double[] cachedCorrelation(double[] filter) {
    double[] known = correlations.get(filter);
    if (known == null) {
      known = correlation(filter);
      correlations.put(filter, known);
    }
    return known;
  }

  public double cachedPower(double[] filter) {
    return Math.max(0, realDot(filter, cachedCorrelation(filter)));
  }

  /** A copy of the leading block of {@link #inner}. */
  private double[][] leading(int size) {
    double[][] block = scratch.columns(size, 2 * size);
    for (int k = 0; k < size; k++) {
      System.arraycopy(inner[k], 0, block[k], 0, 2 * size);
    }
    return block;
  }

  /** The mean power along one column of V. */
  double powerAlong(int column) {
    return Math.max(inner[column][2 * column], Covariance.ROUNDING_FLOOR * energy)
        / sampleSize.snapshots();
  }

  /** The mean power outside the first {@code leading} columns of V. */
  double powerBeyond(int leading) {
    double rest = energy;
    for (int k = 0; k < leading; k++) {
      rest -= inner[k][2 * k];
    }
    return Math.max(rest, Covariance.ROUNDING_FLOOR * energy) / sampleSize.snapshots();
  }

  /**
   * The subspace leakage for each number of leading eigenvectors, from 0 to {@code sources}. That
   * is the power outside them which is correlated with their outputs. A source that moves leaves
   * such power, and one that only fades does not.
   */
  double[] leakage(int sources) {
    double[] beyond = new double[sources + 1];
    if (sources == 0) {
      return beyond;
    }
    // The outputs are decorrelated first, or two eigenvectors would both claim one source's
    // leakage.
    double floor = Covariance.ROUNDING_FLOOR * energy;
    Ldl apart = Ldl.of(leading(sources), floor, scratch);
    double[][] outer = Products.times(Arrays.copyOf(products, sources), apart.columns(), scratch);
    double[][] within = Products.times(leading(sources), apart.columns(), scratch);
    for (int j = 0; j < sources; j++) {
      double output = sampleSize.snapshots() * Math.max(floor, apart.pivots()[j]);
      double rest = ComplexVectors.energy(outer[j]);
      for (int k = j; k < sources; k++) {
        rest -= within[j][2 * k] * within[j][2 * k] + within[j][2 * k + 1] * within[j][2 * k + 1];
        beyond[k + 1] += Math.max(0, rest) / output;
      }
    }
    return beyond;
  }

  /** The leakage out of all so many sources' eigenvectors that the last one's output shows. */
  double leakageOfFaintest(int sources) {
    double rest = ComplexVectors.energy(products[sources - 1]);
    for (int k = 0; k < sources; k++) {
      rest -= ComplexVectors.entry(inner[sources - 1], k).power();
    }
    double snapshots = sampleSize.snapshots();
    return Math.max(0, rest) / (snapshots * snapshots * powerAlong(sources - 1));
  }
}
