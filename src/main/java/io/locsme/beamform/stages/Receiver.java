package io.locsme.beamform.stages;

import io.locsme.array.ArraySpec;
import io.locsme.array.Manifold;
import io.locsme.array.Sector;
import io.locsme.array.Tuning;

/**
 * What a band of complex samples holds: the whole recording, or one channel of it. What is unknown
 * is 0.
 *
 * @param centreHz the frequency that lies at 0 Hz in the samples
 * @param referenceHz the frequency at which the array file's geometry holds
 * @param noiseShare how much of the recording's noise the band holds
 */
public record Receiver(double rateHz, double centreHz, double referenceHz, double noiseShare) {
  /** Steering stays defined for a band that reaches down to 0 Hz, or below. */
  private static final double LEAST_RATIO = 1e-3;

  /** A frequency that lies this far from the centre, over the reference. */
  double ratio(double offsetHz) {
    return centreHz > 0 ? Math.max(LEAST_RATIO, (centreHz + offsetHz) / referenceHz) : 1;
  }

  /** The array at that frequency. */
  Manifold manifold(ArraySpec spec, Sector sector, double offsetHz) {
    return spec.manifold(sector, referenceHz, ratio(offsetHz));
  }

  /** The array file's settings, with the noise power that this band has. */
  Tuning tuning(ArraySpec spec) {
    double noise = spec.tuning().get("noise_power", 0);
    return noise > 0
        ? spec.tuning().with("noise_power", Math.max(1e-60, noise * noiseShare))
        : spec.tuning();
  }
}
