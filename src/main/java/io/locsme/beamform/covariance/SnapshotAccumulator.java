package io.locsme.beamform.covariance;

import static io.locsme.linalg.ComplexVectors.energy;

import io.locsme.linalg.ComplexVectors;
import io.locsme.linalg.Panel;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Adds snapshots to an interval's sums. It takes off the mean, whitens the noise, and has the
 * change detector scale down outliers.
 */
public final class SnapshotAccumulator {
  /** Is told of snapshots by their number within one call. */
  public interface Listener {
    /** Is called for each snapshot that is added, as it came. */
    void sampled(int number, double[] x);

    /** Is called for each snapshot that holds something which no known source explains. */
    void innovated(int number, Innovation innovation, Covariance known);
  }

  private final IntervalSums sums;
  private final ChangeDetector detector;
  private final double[] mean;
  private final double[] snapshot;
  private final double[] whitening;
  private final double[] energies = new double[Adaptation.CHUNK];

  SnapshotAccumulator(IntervalSums sums, ChangeDetector detector, double[] mean) {
    this.sums = sums;
    this.detector = detector;
    this.mean = mean;
    snapshot = new double[mean.length];
    whitening = new double[mean.length / 2];
    Arrays.fill(whitening, 1);
  }

  void setLevels(NoiseLevels levels) {
    Arrays.setAll(whitening, m -> 1 / levels.amplitudes()[m]);
  }

  /**
   * The snapshots are tested against the covariance, if one is given. Those that are silent or not
   * finite are left out.
   */
  void add(
      float[] samples,
      int first,
      int picked,
      int position,
      @Nullable Covariance known,
      Listener listener) {
    Panel rows = sums.snapshots();
    int live = 0;
    for (int left = picked, row = sums.next(); left != 0; left &= left - 1) {
      int t = Integer.numberOfTrailingZeros(left);
      if (ComplexVectors.load(samples, first + t, snapshot)) {
        listener.sampled(t, snapshot);
        energies[t] = centre(rows.data(), row++ * rows.width());
        live |= 1 << t;
      }
    }
    Panel outputs = sums.project(Integer.bitCount(live));
    for (int left = live; left != 0; left &= left - 1) {
      int t = Integer.numberOfTrailingZeros(left);
      if (known != null && detector.isUnexplained(energies[t] - explainedEnergy(outputs, known))) {
        listener.innovated(t, examine(rows, outputs, t, known), known);
      }
      sums.add(rows, energies[t], position + t);
    }
  }

  /** Writes the whitened snapshot, less the mean, and returns its energy. */
  private double centre(double[] row, int at) {
    double energy = 0;
    for (int m = 0; m < whitening.length; m++) {
      double re = (snapshot[2 * m] - mean[2 * m]) * whitening[m];
      double im = (snapshot[2 * m + 1] - mean[2 * m + 1]) * whitening[m];
      row[at + 2 * m] = re;
      row[at + 2 * m + 1] = im;
      energy += re * re + im * im;
    }
    return energy;
  }

  /** The energy of the next row within the signal subspace, and along the sources' tracks. */
  private double explainedEnergy(Panel outputs, Covariance known) {
    int row = sums.next() * outputs.width();
    int tracks = detector.tracks().length;
    return energyOf(outputs.data(), row, known.sources())
        + energyOf(outputs.data(), row + 2 * (sums.outputs() - tracks), tracks);
  }

  private static double energyOf(double[] z, int from, int entries) {
    double energy = 0;
    for (int k = 0, at = from; k < entries; k++, at += 2) {
      energy += z[at] * z[at] + z[at + 1] * z[at + 1];
    }
    return energy;
  }

  /** The detector may scale the next row down, and then its outputs are scaled to match. */
  private Innovation examine(Panel rows, Panel outputs, int t, Covariance known) {
    int at = sums.next() * rows.width();
    System.arraycopy(rows.data(), at, snapshot, 0, snapshot.length);
    Innovation innovation = detector.examine(known, snapshot);
    System.arraycopy(snapshot, 0, rows.data(), at, snapshot.length);
    double limited = energy(snapshot);
    double factor = Math.sqrt(limited / energies[t]);
    for (int i = 0; i < outputs.width(); i++) {
      outputs.data()[sums.next() * outputs.width() + i] *= factor;
    }
    energies[t] = limited;
    return innovation;
  }
}
