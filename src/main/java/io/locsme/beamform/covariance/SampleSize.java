package io.locsme.beamform.covariance;

/**
 * How many snapshots an average holds, and how many of them are independent.
 *
 * @param noiseSpan how many snapshots of the noise are worth one that is independent
 * @param signalSpan the same for the beam
 */
public record SampleSize(double snapshots, double noiseSpan, double signalSpan) {
  /** N for whatever chance does to the noise. */
  public double ofNoise() {
    return Math.max(1, snapshots / noiseSpan);
  }

  /** N for the chance correlation between the beam and a source. */
  public double ofSignal() {
    return Math.max(1, snapshots / signalSpan);
  }
}
