package io.locsme.beamform.covariance;

/**
 * The number of snapshots in an average. Oversampled snapshots are correlated, so fewer of them are
 * independent.
 *
 * @param noiseOversampling how many snapshots of the noise are worth one independent snapshot
 * @param signalOversampling the same for the beam
 */
public record SampleSize(double snapshots, double noiseOversampling, double signalOversampling) {
  /** The effective N for the sampling errors of the noise. */
  public double independentNoise() {
    return Math.max(1, snapshots / noiseOversampling);
  }

  /** The effective N for the sample correlation between the beam and a source. */
  public double independentSignal() {
    return Math.max(1, snapshots / signalOversampling);
  }
}
