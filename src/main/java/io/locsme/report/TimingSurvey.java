package io.locsme.report;

import io.locsme.array.ArraySpec;
import io.locsme.beamform.coherence.ArrivalTimes;
import io.locsme.beamform.coherence.LagSearch;
import io.locsme.beamform.coherence.SoundCheck;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The sensors' timing as it was recorded, by the job's own searches on a much longer excerpt.
 *
 * @param lags the samples by which each is behind most others; NaN if it shares no signal
 * @param misaligned whether that is more than the array file's delays and any wave explain
 * @param delays what the array file should give; null if none is misaligned, or if it is uncertain
 */
public record TimingSurvey(
    double[] lags, boolean[] misaligned, boolean[] reversed, double @Nullable [] delays) {
  /** The spectra of more samples would take over 64 MB. */
  private static final int MOST_SAMPLES = 1 << 21;

  /** Without a geometry, sound may take this long to cross the array. */
  private static final double CROSSING_SECONDS = 0.01;

  /**
   * Of complex samples.
   *
   * @param sensors each as {@code re, im} pairs
   * @param spec null if the geometry is unknown
   * @param crossing the samples that a wave takes to cross the array, or 0 if that is unknown
   */
  public static TimingSurvey ofRadio(
      double[][] sensors, @Nullable ArraySpec spec, double crossing) {
    double[] lags = LagSearch.of(excerpt(sensors), crossing);
    double[] given = spec == null ? new double[lags.length] : spec.delaySamples();
    boolean[] misaligned = strays(lags, given, Math.max(0.75, crossing));
    double[] delays = new double[lags.length];
    Arrays.setAll(delays, m -> Double.isNaN(lags[m]) ? given[m] : lags[m]);
    return new TimingSurvey(
        lags, misaligned, new boolean[lags.length], any(misaligned) ? delays : null);
  }

  /** The same for real samples, which have 0 for im. */
  public static TimingSurvey ofSound(double[][] sensors, @Nullable ArraySpec spec, double rate) {
    double allowed =
        SoundCheck.allowed(rate * (spec == null ? CROSSING_SECONDS : spec.delays().crossing()));
    ArrivalTimes arrivals =
        ArrivalTimes.of(excerpt(sensors), spec == null ? null : spec.delays().gains(), allowed);
    double[] lags = ArrivalTimes.behindMost(arrivals.times(), allowed);
    double[] given = spec == null ? new double[lags.length] : spec.delaySamples();
    boolean[] misaligned = strays(lags, given, allowed);
    boolean[] reversed = new boolean[lags.length];
    for (int m = 0; m < lags.length; m++) {
      reversed[m] = arrivals.signs()[m] < 0;
    }
    return new TimingSurvey(
        lags,
        misaligned,
        reversed,
        spec != null && any(misaligned) ? arrivals.delays(spec.positions(), allowed) : null);
  }

  private static double[][] excerpt(double[][] sensors) {
    int length =
        Math.min(sensors[0].length, 2 * Integer.highestOneBit(MOST_SAMPLES / sensors.length));
    return Arrays.stream(sensors)
        .map(x -> ChannelSurvey.centred(Arrays.copyOf(x, length)))
        .toArray(double[][]::new);
  }

  /** Those that lie far from most others, once the given delays are undone. */
  private static boolean[] strays(double[] lags, double[] given, double allowed) {
    double[] left = new double[lags.length];
    Arrays.setAll(left, m -> lags[m] - given[m]);
    double[] apart = ArrivalTimes.behindMost(left, allowed);
    boolean[] strays = new boolean[lags.length];
    for (int m = 0; m < strays.length; m++) {
      strays[m] = Math.abs(apart[m]) > allowed;
    }
    return strays;
  }

  private static boolean any(boolean[] flags) {
    return IntStream.range(0, flags.length).anyMatch(m -> flags[m]);
  }

  public boolean anyMisaligned() {
    return any(misaligned);
  }
}
