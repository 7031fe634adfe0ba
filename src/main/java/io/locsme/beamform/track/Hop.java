package io.locsme.beamform.track;

import static io.locsme.linalg.ComplexVectors.combine;
import static io.locsme.linalg.ComplexVectors.coordinates;
import static io.locsme.linalg.ComplexVectors.multiplied;
import static io.locsme.linalg.ComplexVectors.realDot;
import static io.locsme.linalg.ComplexVectors.scaled;

import java.util.IdentityHashMap;

/**
 * What the snapshots since the last update showed. They are new to the weights that filtered them.
 *
 * @param products Σ x(xᴴV) for the probes V, with the noise evened out by the levels
 * @param energy Σ ‖x‖², likewise
 * @param count how many were studied
 * @param length how many were filtered
 * @param abrupt whether some of them fitted nothing that was known
 * @param heard the answers of {@link #powerThrough} so far
 */
public record Hop(
    double[][] probes,
    double[][] products,
    double[] levels,
    double energy,
    Count count,
    int length,
    boolean abrupt,
    IdentityHashMap<double[], Double> heard) {
  /** The mean of x·y* for y = wᴴx, where w lies in the span of the probes. */
  public double[] times(double[] w) {
    double[] sum = combine(products, coordinates(probes, multiplied(w, levels)));
    return scaled(multiplied(sum, levels), 1 / count.snapshots());
  }

  /** The mean of |y|². */
  public double power(double[] w) {
    return Math.max(0, realDot(w, times(w)));
  }

  /** The same for a filter that never changes, and that every beam asks about. */
  public double powerThrough(double[] filter) {
    return heard.computeIfAbsent(filter, this::power);
  }

  /** The mean power along one probe. */
  double powerOf(int probe) {
    return Math.max(realDot(probes[probe], products[probe]), Covariance.FLOOR * energy)
        / count.snapshots();
  }

  /** The mean power outside the first {@code leading} probes. */
  double powerBeyond(int leading) {
    double rest = energy;
    for (int k = 0; k < leading; k++) {
      rest -= realDot(probes[k], products[k]);
    }
    return Math.max(rest, Covariance.FLOOR * energy) / count.snapshots();
  }
}
