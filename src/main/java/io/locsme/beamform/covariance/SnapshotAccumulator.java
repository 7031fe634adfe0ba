package io.locsme.beamform.covariance;

import static io.locsme.linalg.ComplexVectors.energy;

import io.locsme.linalg.ComplexVectors;
import io.locsme.linalg.Panel;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Takes snapshots into a hop's sums: about the mean, with the noise evened, and outliers tamed. */
public final class SnapshotAccumulator {
  /** Is told of snapshots by their number within one call. */
  public interface Witness {
    /** Of each that is studied, as it came. */
    void saw(int number, double[] x);

    /** Of each that holds something new. */
    void found(int number, Innovation novelty, Covariance known);
  }

  private final IntervalSums sums;
  private final ChangeDetector lookout;
  private final double[] mean;
  private final double[] snapshot;
  private final double[] evening;
  private final double[] energies = new double[Adaptation.CHUNK];

  SnapshotAccumulator(IntervalSums sums, ChangeDetector lookout, double[] mean) {
    this.sums = sums;
    this.lookout = lookout;
    this.mean = mean;
    snapshot = new double[mean.length];
    evening = new double[mean.length / 2];
    Arrays.fill(evening, 1);
  }

  /** Sets each sensor's noise amplitude. */
  void even(double[] levels) {
    for (int m = 0; m < levels.length; m++) {
      evening[m] = 1 / levels[m];
    }
  }

  /** Snapshots are held against the covariance, if one is given. */
  void take(
      float[] samples,
      int first,
      int picked,
      int place,
      @Nullable Covariance known,
      Witness witness) {
    Panel rows = sums.snapshots();
    int live = 0;
    for (int left = picked, row = sums.next(); left != 0; left &= left - 1) {
      int t = Integer.numberOfTrailingZeros(left);
      if (ComplexVectors.load(samples, first + t, snapshot)) {
        witness.saw(t, snapshot);
        energies[t] = centre(rows.data(), row++ * rows.width());
        live |= 1 << t;
      }
    }
    Panel outputs = sums.project(Integer.bitCount(live));
    for (int left = live; left != 0; left &= left - 1) {
      int t = Integer.numberOfTrailingZeros(left);
      if (known != null && lookout.isOdd(energies[t] - foreseen(outputs, known))) {
        Innovation novelty = examine(rows, outputs, t, known);
        if (novelty != null) {
          witness.found(t, novelty, known);
        }
      }
      sums.add(rows, energies[t], place + t);
    }
  }

  private double centre(double[] row, int at) {
    double energy = 0;
    for (int m = 0; m < evening.length; m++) {
      double re = (snapshot[2 * m] - mean[2 * m]) * evening[m];
      double im = (snapshot[2 * m + 1] - mean[2 * m + 1]) * evening[m];
      row[at + 2 * m] = re;
      row[at + 2 * m + 1] = im;
      energy += re * re + im * im;
    }
    return energy;
  }

  /** The energy of the next row within the sources, and along their tracks. */
  private double foreseen(Panel outputs, Covariance known) {
    int row = sums.next() * outputs.width();
    int tracks = lookout.tracks().length;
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

  private @Nullable Innovation examine(Panel rows, Panel outputs, int t, Covariance known) {
    int at = sums.next() * rows.width();
    System.arraycopy(rows.data(), at, snapshot, 0, snapshot.length);
    Innovation novelty = lookout.examine(known, snapshot);
    System.arraycopy(snapshot, 0, rows.data(), at, snapshot.length);
    double tamed = energy(snapshot);
    double factor = Math.sqrt(tamed / energies[t]);
    for (int i = 0; i < outputs.width(); i++) {
      outputs.data()[sums.next() * outputs.width() + i] *= factor;
    }
    energies[t] = tamed;
    return novelty;
  }
}
