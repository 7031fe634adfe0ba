package io.locsme.beamform.stages;

import io.locsme.array.ArraySpec;
import io.locsme.array.BadInputException;
import io.locsme.beamform.condition.PredictorShape;
import io.locsme.beamform.filterbank.Band;
import org.jspecify.annotations.Nullable;

/** Whether the late echoes of a stream of sound are taken out, and how. */
final class DereverberationChoice {
  /** A band that holds speech reaches from under the first of these to over the second. */
  private static final double[] SPEECH_HZ = {1000, 2000};

  /** The lengths of the frames, and the speeds, for which the default was measured. */
  private static final double[] FRAME_SECONDS = {0.04, 0.16};

  private static final double[] AIR_SPEEDS = {300, 380};

  /** More microphones would leave each too few taps, and cost much. */
  private static final int MOST_BY_DEFAULT = 16;

  /** The most that it may store. */
  private static final long MOST_BYTES = 64 << 20;

  private DereverberationChoice() {}

  /** Null if the echoes are kept. It refuses a predictor that is too large. */
  static @Nullable PredictorShape of(ArraySpec spec, Band band, WidebandLayout layout) {
    Boolean asked = spec.dereverberate();
    if (asked == null ? !isForSpeech(spec, band, layout) : !asked) {
      return null;
    }
    PredictorShape shape =
        PredictorShape.of(spec.sensors(), band, layout.overlap(), /* speechOnly= */ asked == null);
    if (shape.stateBytes() > MOST_BYTES) {
      throw new BadInputException(
          "dereverberate would store "
              + (shape.stateBytes() >> 20)
              + " MiB for this array, and may store "
              + (MOST_BYTES >> 20)
              + "; use fewer channels, a narrower band_hz or a shorter frame");
    }
    return shape;
  }

  /** Whether it makes beams of a few microphones in air, with the band and the frames of speech. */
  private static boolean isForSpeech(ArraySpec spec, Band band, WidebandLayout layout) {
    return layout.extracts()
        && (spec.hasAutoBeams() || !spec.beams().isEmpty())
        && spec.sensors() <= MOST_BY_DEFAULT
        && !spec.speeds().isRange()
        && isWithin(spec.speeds().slowest(), AIR_SPEEDS)
        && isWithin(band.frame() / band.rate(), FRAME_SECONDS)
        && band.frequency(0) < SPEECH_HZ[0]
        && band.frequency(band.size() - 1) > SPEECH_HZ[1];
  }

  private static boolean isWithin(double value, double[] range) {
    return value >= range[0] && value <= range[1];
  }
}
