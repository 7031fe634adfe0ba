package io.locsme.beamform.covariance;

import static io.locsme.linalg.ComplexVectors.addScaled;
import static io.locsme.linalg.ComplexVectors.coordinates;
import static io.locsme.linalg.ComplexVectors.energy;
import static io.locsme.linalg.ComplexVectors.entry;
import static io.locsme.linalg.ComplexVectors.scale;

import io.locsme.linalg.HermitianEigen;
import io.locsme.linalg.Scratch;
import org.jspecify.annotations.Nullable;

/**
 * The covariance of some old snapshots and of an interval together: R ← past·R + Σxxᴴ/N − δδᴴ.
 *
 * @param past the weight of the old covariance
 * @param shift δ, by which the mean moves
 */
record RecursiveUpdate(
    IntervalStatistics interval,
    @Nullable Covariance old,
    double past,
    SampleSize size,
    double[] shift,
    double trace) {
  /**
   * Keeps {@code kept} old snapshots. The interval's snapshots have this sum about the old mean.
   */
  static RecursiveUpdate of(
      IntervalStatistics interval,
      @Nullable Covariance old,
      double kept,
      double[] sum,
      double[] mean) {
    SampleSize added = interval.sampleSize();
    double count = kept + added.snapshots();
    double past = kept / count;
    double[] shift = scale(interval.scratch().copy(sum), 1 / count);
    double fresh = interval.energy / count;
    double trace = fresh + (old == null ? 0 : past * old.trace()) - energy(shift);
    double least = Covariance.ROUNDING_FLOOR * (energy(mean) + energy(shift) + fresh);
    SampleSize size = new SampleSize(count, added.noiseOversampling(), added.signalOversampling());
    return new RecursiveUpdate(interval, old, past, size, shift, Math.max(trace, least));
  }

  /** The new eigenvalues and eigenvectors, which span the sector's columns. */
  HermitianEigen decompose(double[][] sector, boolean warm, Scratch scratch) {
    double[][] basis = interval.basis;
    double[] along = coordinates(basis, shift, scratch.vector(2 * basis.length));
    double[][] inner = blend(interval.inner, along, along, scratch);
    for (int k = 0; k < basis.length; k++) {
      inner[k][2 * k] += oldPower(k);
    }
    SubspaceUpdate update = new SubspaceUpdate(basis, trace, scratch);
    if (2 * basis.length == shift.length) {
      return update.complete(inner);
    }
    double[][] products = blend(interval.products, shift, along, scratch);
    for (int k = 0; k < basis.length; k++) {
      addScaled(products[k], oldPower(k), basis[k]);
    }
    return update.partial(sector, products, inner, old == null ? 0 : old.sources(), warm);
  }

  /** sums/N − abᴴ. */
  private double[][] blend(double[][] sums, double[] a, double[] b, Scratch scratch) {
    double[][] columns = scratch.columns(sums.length, a.length);
    for (int k = 0; k < columns.length; k++) {
      addScaled(columns[k], 1 / size.snapshots(), sums[k]);
      addScaled(columns[k], entry(b, k).conjugate().times(-1), a);
    }
    return columns;
  }

  private double oldPower(int k) {
    return old == null ? 0 : past * old.eigenvalues()[k];
  }
}
