package io.locsme.beamform.coherence;

import io.locsme.array.ArraySpec;
import io.locsme.array.Manifold;
import io.locsme.beamform.condition.Aligner;
import io.locsme.beamform.filterbank.FractionalDelay;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * What the checks of coherence know of an array.
 *
 * @param radio its steering vectors, or null for sound
 * @param crossing the samples that a wave takes to cross it, or 0 if that is unknown
 * @param frame the beamformer's, for sound
 * @param rateHz 0 if unknown
 */
public record CoherenceModel(
    ArraySpec spec, @Nullable Manifold radio, double crossing, int frame, double rateHz) {
  /** A larger array is not checked. That would cost too much, and one sensor matters less to it. */
  private static final int MOST_SENSORS = 64;

  public static CoherenceModel ofSound(ArraySpec spec, int frame, double rateHz) {
    return new CoherenceModel(spec, null, spec.delays().crossing() * rateHz, frame, rateHz);
  }

  /** The rate and the frequency are 0 if unknown. */
  public static CoherenceModel ofRadio(
      ArraySpec spec, Manifold array, double rateHz, double frequencyHz) {
    double crossing = frequencyHz > 0 ? array.aperture() * rateHz / frequencyHz : 0;
    return new CoherenceModel(spec, array, crossing, 0, rateHz);
  }

  /** The numbers in a sample. */
  int width() {
    return radio == null ? 1 : 2;
  }

  boolean isChecked() {
    return spec.sensors() <= MOST_SENSORS;
  }

  private int longestExcerpt() {
    return !isChecked() ? 0 : radio == null ? SoundCheck.longest(frame) : RadioCheck.SEARCHED;
  }

  /** The most snapshots that are held for the delays, those given and those that may be found. */
  public int longestLag() {
    double given = Arrays.stream(spec.delaySamples()).map(Math::abs).max().orElseThrow();
    int most = (int) given + Spectra.reach(longestExcerpt());
    return most == 0 ? 0 : 2 * (most + FractionalDelay.REACH + 2) + Aligner.TRAINING;
  }

  /** The most that one stream stores for its coherence. */
  public long stateBytes() {
    long sensors = spec.sensors();
    return (longestLag() + longestExcerpt()) * sensors * width() * Float.BYTES
        + (isChecked() ? sensors * (2 * sensors + ClockDrift.REMEMBERED) * Double.BYTES : 0);
  }
}
