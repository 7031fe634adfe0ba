package io.locsme.beamform.stages;

import io.locsme.array.ArraySpec;
import io.locsme.array.Manifold;
import io.locsme.array.Sector;
import io.locsme.array.Tuning;
import io.locsme.beamform.filterbank.Channel;
import org.jspecify.annotations.Nullable;

/**
 * What a band of complex samples holds: the whole recording, or one channel of it. What is unknown
 * is 0.
 *
 * @param centreHz the frequency that lies at 0 Hz in the samples
 * @param referenceHz the frequency at which the array file's geometry holds
 * @param channel null for the whole recording
 */
public record Receiver(
    double rateHz, double centreHz, double referenceHz, @Nullable Channel channel) {
  /** Steering stays defined for a band that reaches down to 0 Hz, or below. */
  private static final double LEAST_RATIO = 1e-3;

  /** That of the centre, from the tuning. */
  double offsetHz() {
    return channel == null ? 0 : channel.offset() * channel.decimation() * rateHz;
  }

  /** That of the frequencies which the band's filter passes. */
  double widthHz() {
    return channel == null ? rateHz : channel.width() * channel.decimation() * rateHz;
  }

  /** A frequency that lies this far from the centre, over the reference. */
  double ratio(double awayHz) {
    return centreHz > 0 ? Math.max(LEAST_RATIO, (centreHz + awayHz) / referenceHz) : 1;
  }

  /** The array at that frequency. */
  Manifold manifold(ArraySpec spec, Sector sector, double awayHz) {
    return spec.manifold(sector, referenceHz, ratio(awayHz));
  }

  /** The array file's settings, with the noise power that this band has. */
  Tuning tuning(ArraySpec spec) {
    double noise = spec.tuning().get("noise_power", 0);
    return noise > 0 && channel != null
        ? spec.tuning().with("noise_power", Math.max(1e-60, noise * channel.width()))
        : spec.tuning();
  }
}
