package io.locsme.beamform.covariance;

import static io.locsme.beamform.covariance.SubspaceParameters.SUBSPACE;
import static io.locsme.linalg.ComplexVectors.energy;
import static io.locsme.linalg.ComplexVectors.entry;

import io.locsme.linalg.Buffers;

/** Estimates how oversampled a signal is, from the autocorrelation r of its chunks. */
public final class OversamplingEstimator {
  /** Longer lags would leave too few products in a chunk. */
  private static final int LAGS = Adaptation.CHUNK / 2;

  public record State(double[] lags, int chunks) {}

  private final double[] lags = new double[2 * LAGS];
  private int chunks;

  /** Each chunk counts alike, however loud it is. */
  public void add(double[] chunk) {
    double energy = energy(chunk);
    if (!(energy > 0)) {
      return;
    }
    chunks = Math.min(chunks + 1, SUBSPACE.averagedChunks());
    for (int lag = 1; lag <= LAGS; lag++) {
      double re = 0;
      double im = 0;
      for (int early = 0, late = 2 * lag; late < chunk.length; early += 2, late += 2) {
        re += chunk[early] * chunk[late] + chunk[early + 1] * chunk[late + 1];
        im += chunk[early] * chunk[late + 1] - chunk[early + 1] * chunk[late];
      }
      double scale = Adaptation.CHUNK / (energy * (Adaptation.CHUNK - lag));
      lags[2 * lag - 2] += (scale * re - lags[2 * lag - 2]) / chunks;
      lags[2 * lag - 1] += (scale * im - lags[2 * lag - 1]) / chunks;
    }
  }

  /**
   * The number of snapshots that are worth one independent snapshot: 1 + 2Σ|r|². The last lag is
   * taken to hold for as long again.
   */
  double factor() {
    double sum = 0;
    for (int lag = 1; lag <= LAGS && chunks > 0; lag++) {
      double bias = 1.0 / (chunks * (Adaptation.CHUNK - lag));
      sum += (entry(lags, lag - 1).power() - bias) * (lag == LAGS ? 1 + LAGS : 1);
    }
    return 1 + 2 * Math.max(0, sum);
  }

  State state() {
    return new State(lags.clone(), chunks);
  }

  void restore(State state) {
    Buffers.fill(lags, state.lags);
    chunks = state.chunks;
  }
}
