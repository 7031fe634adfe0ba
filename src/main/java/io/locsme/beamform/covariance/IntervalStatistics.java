package io.locsme.beamform.covariance;

import static io.locsme.linalg.ComplexVectors.combine;
import static io.locsme.linalg.ComplexVectors.coordinates;
import static io.locsme.linalg.ComplexVectors.realDot;
import static io.locsme.linalg.ComplexVectors.scale;

import io.locsme.linalg.Scratch;
import java.util.IdentityHashMap;

/**
 * What the snapshots since the last update showed. They are new to the weights that filtered them.
 * Its matrices are borrowed, and hold until the thread ends the next hop.
 *
 * @param products Σ x(xᴴV) for the probes V, with the noise evened out by the levels
 * @param inner Vᴴ times the products
 * @param energy Σ ‖x‖², likewise
 * @param count how many were studied
 * @param length how many were filtered
 * @param ago how long before its end the studied ones came, on average
 * @param abrupt whether some of them fitted nothing that was known
 * @param heard the answers of {@link #through} so far
 */
public record IntervalStatistics(
    double[][] probes,
    double[][] products,
    double[][] inner,
    NoiseLevels levels,
    double energy,
    SampleSize count,
    int length,
    double ago,
    boolean abrupt,
    IdentityHashMap<double[], double[]> heard) {
  /** The mean of x·y* for y = wᴴx, where w lies in the span of the probes. */
  public double[] times(double[] w) {
    double[] sum = combine(products, coordinates(probes, levels.times(w)));
    return levels.times(scale(sum, 1 / count.snapshots()));
  }

  /** The mean of |y|². */
  public double power(double[] w) {
    return Math.max(0, realDot(w, times(w)));
  }

  /** As {@link #times}, for a filter that never changes and is asked about often. */
  public double[] through(double[] filter) {
    double[] product = heard.get(filter);
    if (product == null) {
      product = times(filter);
      heard.put(filter, product);
    }
    return product;
  }

  public double powerThrough(double[] filter) {
    return Math.max(0, realDot(filter, through(filter)));
  }

  /** Whether the studied snapshots are of its end alone, and so say little of the rest. */
  public boolean isGlimpse() {
    return ago < length / 3.0;
  }

  /** A copy of the inner products of the first so many probes. */
  double[][] leading(int probes, Scratch scratch) {
    double[][] block = scratch.columns(probes, 2 * probes);
    for (int k = 0; k < probes; k++) {
      System.arraycopy(inner[k], 0, block[k], 0, 2 * probes);
    }
    return block;
  }

  /** The mean power along one probe. */
  double powerOf(int probe) {
    return Math.max(inner[probe][2 * probe], Covariance.FLOOR * energy) / count.snapshots();
  }

  /** The mean power outside the first {@code leading} probes. */
  double powerBeyond(int leading) {
    double rest = energy;
    for (int k = 0; k < leading; k++) {
      rest -= inner[k][2 * k];
    }
    return Math.max(rest, Covariance.FLOOR * energy) / count.snapshots();
  }
}
