package io.locsme.beamform.covariance;

import static io.locsme.linalg.ComplexVectors.energy;

import io.locsme.array.Tuning;
import io.locsme.beamform.filterbank.Band;
import io.locsme.linalg.Buffers;
import io.locsme.linalg.PackedHermitian;

/** C, the recursive average of xxᴴ in each bin of a band. All beams of a stream share it. */
public final class SubbandCovariances {
  /** Each matrix is a {@link PackedHermitian}. */
  public record State(double[][] matrices, long frames) {}

  private final double usualMemory;
  private final double crowdedMemory;
  private double memory;

  private final double[][] matrices;

  /** Each bin's trace before the last frame, and that frame's energy. */
  private final double[] traces;

  private final double[] energies;
  private long frames;

  public SubbandCovariances(int sensors, Band band, Tuning tuning) {
    usualMemory = tuning.get("memory", 600);
    crowdedMemory = tuning.get("memory", 2400);
    memory = usualMemory;
    matrices = new double[band.size()][sensors * sensors];
    traces = new double[band.size()];
    energies = new double[band.size()];
  }

  public void add(double[][] snapshots) {
    double step = step(++frames);
    weigh(snapshots);
    for (int k = 0; k < snapshots.length; k++) {
      PackedHermitian.blend(matrices[k], 1 - step, weight(k, step), snapshots[k]);
    }
  }

  /** Takes this as the last frame for {@link #weight}, without adding it. */
  public void weigh(double[][] snapshots) {
    for (int k = 0; k < snapshots.length; k++) {
      traces[k] = PackedHermitian.trace(matrices[k]);
      energies[k] = energy(snapshots[k]);
    }
  }

  /** The weight of the latest frame in an average over this many. */
  public double step(long count) {
    return 1 / Math.min((double) count, memory);
  }

  /**
   * The last frame's weight in a bin. It is limited so that the frame at most doubles the trace,
   * and a bang is soon forgotten.
   */
  public double weight(int bin, double step) {
    return traces[bin] > 0 && step * energies[bin] > traces[bin]
        ? traces[bin] / energies[bin]
        : step;
  }

  /** A {@link PackedHermitian}. Callers must not change it. */
  public double[] of(int bin) {
    return matrices[bin];
  }

  /** The most frames that it averages among several talkers. */
  public double crowdedMemory() {
    return crowdedMemory;
  }

  /** Three talkers or more each pause for long, and must not be forgotten meanwhile. */
  public void setCrowded(boolean crowded) {
    memory = crowded ? crowdedMemory : usualMemory;
  }

  public long frames() {
    return frames;
  }

  /**
   * The number of independent snapshots that each matrix is worth, if each sample lies in this many
   * frames.
   */
  public double snapshots(int overlap) {
    return Math.max(1, 1.5 / (overlap * step(Math.max(1, frames))));
  }

  public State state() {
    return new State(Buffers.copy(matrices), frames);
  }

  public void restore(State state) {
    Buffers.fill(matrices, state.matrices);
    frames = state.frames;
  }
}
