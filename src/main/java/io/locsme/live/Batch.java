package io.locsme.live;

import io.locsme.capture.Capture;
import io.locsme.capture.Pose;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * Snapshots that follow one another. 0 and null mean unknown.
 *
 * @param lost the snapshots that were lost just before them
 * @param time of the first, where it does not follow from the earlier ones
 */
public record Batch(
    float[] samples,
    int channels,
    boolean complex,
    double sampleRateHz,
    double frequencyHz,
    long lost,
    @Nullable Instant time,
    Pose pose) {
  /** For an array whose heading and place are not known. */
  public Batch(
      float[] samples,
      int channels,
      boolean complex,
      double sampleRateHz,
      double frequencyHz,
      long lost,
      @Nullable Instant time) {
    this(samples, channels, complex, sampleRateHz, frequencyHz, lost, time, Pose.UNKNOWN);
  }

  /** Numbers in one snapshot. */
  public int width() {
    return channels * (complex ? 2 : 1);
  }

  public int count() {
    return samples.length / width();
  }

  public Batch withoutLoss() {
    return new Batch(samples, channels, complex, sampleRateHz, frequencyHz, 0, time, pose);
  }

  /** The same, with neighbouring channels as I and Q. */
  Batch paired() {
    Capture.checkPairs(channels, complex);
    return new Batch(samples, channels / 2, true, sampleRateHz, frequencyHz, lost, time, pose);
  }
}
