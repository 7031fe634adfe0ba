package io.locsme.beamform.stages;

import io.locsme.beamform.covariance.Adaptation;
import io.locsme.beamform.covariance.Covariance;

/**
 * Follows the power of one filter's output. It sees every snapshot, so it notices a known source
 * that starts again among chunks that are not sampled.
 */
public final class OutputPower {
  /** Noise alone raises a chunk's power to this many times its mean once in 10⁷ chunks. */
  private static final double LOUD_CHUNK = 3;

  public record State(double energy, double recent, boolean loudChunk) {}

  private final int chunk;

  /** Of the whole chunks of this interval. */
  private double energy;

  /** The mean power in the last interval, or NaN if the covariance says as much. */
  private double recent = Double.NaN;

  private boolean loudChunk;

  OutputPower(int chunk) {
    this.chunk = chunk;
  }

  double energy() {
    return energy;
  }

  /** Whether the last chunk was far louder than usual. */
  boolean hadLoudChunk() {
    return loudChunk;
  }

  void endChunk(double chunkEnergy) {
    loudChunk = chunkEnergy > LOUD_CHUNK * chunk * recent;
    energy += chunkEnergy;
  }

  /**
   * Whether this interval's first {@code done} snapshots have had the power of the last interval.
   */
  boolean isCalm(int done) {
    return Math.abs(energy / done - recent) < Covariance.NOISE_TOLERANCE / 2 * recent;
  }

  /** The interval is informative if its power is more recent than the covariance's. */
  void endInterval(int length, boolean informative) {
    recent = informative ? energy / length : Double.NaN;
    energy = 0;
  }

  /**
   * For a filter that is added {@code done} snapshots into an interval: takes those to have had
   * this power.
   */
  void assume(double power, int done) {
    energy = (done - done % chunk) * power;
  }

  /** The most recent power that is reliable, {@code done} snapshots into an interval, or NaN. */
  double latest(int done) {
    return done >= Adaptation.CONVERGENCE ? energy / (done - done % chunk) : recent;
  }

  boolean isSilent() {
    return recent == 0;
  }

  State state() {
    return new State(energy, recent, loudChunk);
  }

  void restore(State state) {
    energy = state.energy;
    recent = state.recent;
    loudChunk = state.loudChunk;
  }
}
