package io.locsme.beamform.detection;

import io.locsme.array.Direction;
import io.locsme.beamform.covariance.FalseAlarm;
import io.locsme.beamform.filterbank.Band;
import io.locsme.beamform.sources.Source;
import java.util.Arrays;

/** The bins that a source of sound fills, and its SNR in them. */
final class OccupiedBand {
  /** This share of the source's weight lies beyond each edge. */
  private static final double TAIL = 0.025;

  /** The SNR of a source that is too faint to measure. */
  private static final double FAINTEST = 1e-6;

  private OccupiedBand() {}

  /**
   * From each bin's signal and noise at one sensor, and the residual that the wave leaves. The
   * source's fit is the signal's share beside that residual. A bin's weight is the logarithm of its
   * contrast, which is 1 more than its SNR in the beam, as far as that is above chance for so many
   * frames.
   */
  static Source of(
      Direction direction,
      double[] contrast,
      double[] signal,
      double[] noise,
      double[] residual,
      double frames,
      SoundLayout layout) {
    double chance = FalseAlarm.relativeThreshold(frames);
    double[] weights = new double[signal.length];
    Arrays.setAll(weights, k -> StrictMath.log(Math.max(1, contrast[k] / chance)));
    double tail = TAIL * Arrays.stream(weights).sum();
    int low = 0;
    int high = weights.length - 1;
    for (double sum = weights[low]; sum < tail; sum += weights[low]) {
      low++;
    }
    for (double sum = weights[high]; sum < tail; sum += weights[high]) {
      high--;
    }
    double floor = Arrays.stream(noise, low, high + 1).sum();
    double power = Math.max(FAINTEST * floor, Arrays.stream(signal, low, high + 1).sum());
    Band band = layout.band();
    return Source.untracked(
            direction,
            power / floor,
            power / (power + Arrays.stream(residual, low, high + 1).sum()))
        .inBand(
            (band.frequency(low) + band.frequency(high)) / 2,
            (high - low + 1) * band.rate() / band.frame());
  }
}
