package io.locsme.beamform.covariance;

import static io.locsme.linalg.ComplexVectors.energy;

import io.locsme.linalg.ComplexVectors;
import io.locsme.linalg.Strips;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Adds snapshots to an interval's sums. It takes off the mean, whitens the noise, and has the
 * change detector scale down outliers.
 */
public final class SnapshotAccumulator {
  /** Is told of snapshots by their number within one call. */
  public interface Listener {
    /** Is given a bit for each snapshot that is added, counted from number {@code first}. */
    void sampled(float[] samples, int first, int added);

    /** Is called for each snapshot that holds something which no known source explains. */
    void innovated(int number, Innovation innovation, Covariance known);
  }

  private final IntervalSums sums;
  private final ChangeDetector detector;
  private final double[] mean;

  private final double[] whitening;
  private final double[] energies = new double[Adaptation.CHUNK];

  SnapshotAccumulator(IntervalSums sums, ChangeDetector detector, double[] mean) {
    this.sums = sums;
    this.detector = detector;
    this.mean = mean;

    whitening = new double[mean.length];
    Arrays.fill(whitening, 1);
  }

  void setLevels(NoiseLevels levels) {
    for (int i = 0; i < whitening.length; i++) {
      whitening[i] = levels.equal() ? 1 : 1 / levels.amplitudes()[i / 2];
    }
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
    double[][] rows = sums.snapshots();
    int live = 0;
    for (int left = picked, row = sums.next(); left != 0; left &= left - 1) {
      int t = Integer.numberOfTrailingZeros(left);
      energies[t] = ComplexVectors.load(samples, first + t, mean, whitening, rows[row]);
      if (energies[t] < Double.POSITIVE_INFINITY && !isSilent(samples, (first + t) * mean.length)) {
        live |= 1 << t;
        row++;
      }
    }
    listener.sampled(samples, first, live);
    Strips outputs = sums.project(Integer.bitCount(live));
    for (int left = live; left != 0; left &= left - 1) {
      int t = Integer.numberOfTrailingZeros(left);
      if (known != null && detector.isUnexplained(energies[t] - explainedEnergy(outputs, known))) {
        listener.innovated(t, examine(rows[sums.next()], outputs, t, known), known);
      }
      sums.add(energies[t], position + t);
    }
  }

  private boolean isSilent(float[] samples, int from) {
    int i = 0;
    while (i != mean.length && samples[from + i] == 0) {
      i++;
    }
    return i == mean.length;
  }

  /** The energy of the next row within the signal subspace, and along the sources' tracks. */
  private double explainedEnergy(Strips outputs, Covariance known) {
    return energyOf(outputs, 0, known.sources())
        + energyOf(outputs, sums.outputs() - detector.tracks().length, sums.outputs());
  }

  private double energyOf(Strips outputs, int from, int to) {
    double[] z = outputs.data();
    double energy = 0;
    for (int k = from; k != to; k++) {
      int at = outputs.at(sums.next(), 2 * k);
      energy += z[at] * z[at] + z[at + 1] * z[at + 1];
    }
    return energy;
  }

  /** The detector may scale the next row down, and then its outputs are scaled to match. */
  private Innovation examine(double[] row, Strips outputs, int t, Covariance known) {
    double[] snapshot = Arrays.copyOf(row, mean.length);
    Innovation innovation = detector.examine(known, snapshot);
    System.arraycopy(snapshot, 0, row, 0, snapshot.length);
    double limited = energy(snapshot);
    double factor = Math.sqrt(limited / energies[t]);
    for (int i = 0; i < 2 * sums.outputs(); i++) {
      outputs.data()[outputs.at(sums.next(), i)] *= factor;
    }
    energies[t] = limited;
    return innovation;
  }
}
