package io.locsme.beamform.covariance;

import static io.locsme.linalg.ComplexVectors.energy;

import io.locsme.array.Tuning;
import io.locsme.beamform.filterbank.Band;
import io.locsme.beamform.state.StateIo;
import io.locsme.linalg.PackedHermitian;
import java.io.IOException;

/** C: each bin's mean of xxᴴ, which all beams share. */
public final class SubbandCovariances {
  private final double memory;
  private final double[][] matrices;
  private final double[] held;
  private final double[] powers;
  private long frames;

  public SubbandCovariances(int sensors, Band band, Tuning tuning) {
    memory = tuning.get("memory", 600);
    matrices = new double[band.size()][sensors * sensors];
    held = new double[band.size()];
    powers = new double[band.size()];
  }

  public void add(double[][] snapshots) {
    double step = step(++frames);
    for (int k = 0; k < snapshots.length; k++) {
      held[k] = PackedHermitian.trace(matrices[k]);
      powers[k] = energy(snapshots[k]);
      PackedHermitian.blend(matrices[k], 1 - step, share(k, step), snapshots[k]);
    }
  }

  /** The weight of the latest in a mean over so many frames. */
  public double step(long count) {
    return 1 / Math.min((double) count, memory);
  }

  /**
   * The last frame's weight in a bin. It at most doubles the trace, so a bang is soon forgotten.
   */
  public double share(int bin, double step) {
    return held[bin] > 0 && step * powers[bin] > held[bin] ? held[bin] / powers[bin] : step;
  }

  /** Packed. Callers must not change it. */
  public double[] of(int bin) {
    return matrices[bin];
  }

  public long frames() {
    return frames;
  }

  /** For a stored state that has the count with its beam alone. */
  public void countAtLeast(long count) {
    frames = Math.max(frames, count);
  }

  /** The independent snapshots that each is worth, of frames that overlap so many times. */
  public double snapshots(int overlap) {
    return Math.max(1, 1.5 / (overlap * step(Math.max(1, frames))));
  }

  public void transferMatrices(StateIo io) throws IOException {
    io.fill(matrices);
  }

  public void transferCount(StateIo io) throws IOException {
    frames = io.field(frames);
  }
}
