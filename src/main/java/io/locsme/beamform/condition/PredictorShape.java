package io.locsme.beamform.condition;

import static io.locsme.beamform.condition.DereverberationParameters.DEREVERBERATION;

import io.locsme.beamform.filterbank.Band;
import java.util.stream.IntStream;

/**
 * Which earlier frames predict a frame's late echoes: those that lie {@code delay}, {@code delay +
 * stride}, ... frames back.
 *
 * @param bins the lowest so many of the band are dereverberated
 * @param stride the frames in half a frame's length. Those between add little that is new.
 * @param speechOnly whether steady sound, and the frequencies above those of speech, are left alone
 */
public record PredictorShape(
    int sensors, int bins, int taps, int delay, int stride, boolean speechOnly) {
  /** Rooms hardly ring above this frequency, and speech has little there. */
  private static final double HIGHEST_SPEECH_HZ = 8000;

  /** Short frames would otherwise need a long delay line. */
  private static final int LONGEST_DELAY = 32;

  /** For a band, if each sample lies in {@code overlap} frames. */
  public static PredictorShape of(int sensors, Band band, int overlap, boolean speechOnly) {
    double highestHz = speechOnly ? HIGHEST_SPEECH_HZ : Double.MAX_VALUE;
    double early = DEREVERBERATION.earlySeconds() * band.rate() * overlap / band.frame();
    return new PredictorShape(
        sensors,
        (int) IntStream.range(0, band.size()).filter(k -> band.frequency(k) <= highestHz).count(),
        Math.max(
            DEREVERBERATION.fewestTaps(),
            Math.min(DEREVERBERATION.mostTaps(), DEREVERBERATION.inputs() / sensors)),
        (int) Math.max(overlap / 2.0, Math.min(LONGEST_DELAY, Math.rint(early))),
        overlap / 2,
        speechOnly);
  }

  int inputs() {
    return taps * sensors;
  }

  /** How many frames back the last tap lies. */
  int reach() {
    return delay + (taps - 1) * stride;
  }

  /** The sums, the predictor, the delay line and a few numbers for each bin. */
  public long stateBytes() {
    long inputs = inputs();
    return 8L * bins * (inputs * (inputs + 1) / 2 + (2 * inputs + reach() + 1) * sensors + 8);
  }
}
