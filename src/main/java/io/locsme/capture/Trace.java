package io.locsme.capture;

import java.time.Instant;
import java.util.Arrays;

/**
 * Evenly spaced samples of one channel.
 *
 * @param code {@code NETWORK.STATION.LOCATION.CHANNEL}
 */
public record Trace(String code, Instant start, double rateHz, double[] samples) {
  /** The samples from one time to another, which may be fractional or negative. */
  public static double between(Instant from, Instant to, double rateHz) {
    return (to.getEpochSecond() - from.getEpochSecond() + (to.getNano() - from.getNano()) / 1e9)
        * rateHz;
  }

  /** The time so many samples after another. */
  public static Instant after(Instant from, double samples, double rateHz) {
    double seconds = Math.floor(samples / rateHz);
    return from.plusSeconds((long) seconds)
        .plusNanos(Math.round((samples - seconds * rateHz) / rateHz * 1e9));
  }

  /** Some of its samples, divided by a gain. */
  Trace part(int from, int to, double gain) {
    return new Trace(
        code,
        after(start, from, rateHz),
        rateHz,
        Arrays.stream(samples, from, to).map(value -> value / gain).toArray());
  }

  float[] floats() {
    float[] floats = new float[samples.length];
    for (int t = 0; t < floats.length; t++) {
      floats[t] = (float) samples[t];
    }
    return floats;
  }
}
