package io.locsme.beamform.covariance;

import static io.locsme.linalg.ComplexVectors.addScaled;
import static io.locsme.linalg.ComplexVectors.coordinates;
import static io.locsme.linalg.ComplexVectors.energy;
import static io.locsme.linalg.ComplexVectors.entry;
import static io.locsme.linalg.ComplexVectors.scaled;

import io.locsme.linalg.HermitianEigen;
import io.locsme.linalg.Scratch;
import org.jspecify.annotations.Nullable;

/**
 * The covariance of a hop and of some old snapshots together.
 *
 * @param past the weight of the old covariance
 * @param shift that of the mean, which takes its outer product out of R
 */
record RecursiveUpdate(
    IntervalStatistics hop,
    @Nullable Covariance old,
    double past,
    SampleSize count,
    double[] shift,
    double trace) {
  /** With {@code kept} old snapshots, whose power is scaled first. The hop's are about the mean. */
  static RecursiveUpdate of(
      IntervalStatistics hop,
      @Nullable Covariance old,
      double kept,
      double scale,
      double[] sum,
      double[] mean) {
    double count = kept + hop.count().snapshots();
    double past = scale * kept / count;
    double[] shift = scaled(sum, 1 / count);
    double fresh = hop.energy() / count;
    double trace = fresh + (old == null ? 0 : past * old.trace()) - energy(shift);
    double least = Covariance.FLOOR * (energy(mean) + energy(shift) + fresh);
    SampleSize counted = new SampleSize(count, hop.count().noiseSpan(), hop.count().signalSpan());
    return new RecursiveUpdate(hop, old, past, counted, shift, Math.max(trace, least));
  }

  HermitianEigen modes(double[][] sector, boolean warm, Scratch scratch) {
    double[][] probes = hop.probes();
    double[] along = coordinates(probes, shift);
    double[][] inner = blend(hop.inner(), along, along, scratch);
    for (int k = 0; k < probes.length; k++) {
      inner[k][2 * k] += oldPower(k);
    }
    SubspaceUpdate update = new SubspaceUpdate(probes, trace, scratch);
    if (2 * probes.length == shift.length) {
      return update.complete(inner);
    }
    double[][] products = blend(hop.products(), shift, along, scratch);
    for (int k = 0; k < probes.length; k++) {
      addScaled(products[k], oldPower(k), probes[k]);
    }
    return update.partial(sector, products, inner, old == null ? 0 : old.sources(), warm);
  }

  /** The hop's share of the mean of these sums, less abᴴ. */
  private double[][] blend(double[][] sums, double[] a, double[] b, Scratch scratch) {
    double[][] columns = scratch.columns(sums.length, a.length);
    for (int k = 0; k < columns.length; k++) {
      addScaled(columns[k], 1 / count.snapshots(), sums[k]);
      addScaled(columns[k], entry(b, k).conjugate().times(-1), a);
    }
    return columns;
  }

  private double oldPower(int mode) {
    return old == null ? 0 : past * old.powers()[mode];
  }
}
