package io.locsme.report;

import static io.locsme.linalg.ComplexVectors.energy;
import static java.util.Objects.requireNonNull;

import io.locsme.beamform.health.ChannelLevels;
import io.locsme.linalg.ComplexVectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.jtransforms.fft.DoubleFFT_1D;

/** Each channel's level and timing, and the faults that they show. */
public final class ChannelSurvey {
  public static final String MISALIGNED = "out of time alignment";

  private static final int PARTS = 16;

  /** Chance passes this once in 10⁷ times. */
  private static final double STANDS_OUT = 30;

  /**
   * One channel. Its level is about its offset, which for complex samples is a magnitude.
   *
   * @param lag behind the others, in samples; null where they share no signal
   */
  public record Channel(
      double levelDb,
      double offset,
      boolean offsetStandsOut,
      double peak,
      @Nullable Integer lag,
      List<String> faults) {}

  private ChannelSurvey() {}

  /**
   * Surveys the channels.
   *
   * @param channels each as {@code re, im} pairs; real samples have 0 for im
   * @param allowedLag how many samples a wave may take to cross the array
   */
  public static List<Channel> of(double[][] channels, boolean real, double allowedLag) {
    int length = channels[0].length / 2;
    double[] offsets =
        Arrays.stream(channels)
            .mapToDouble(x -> real ? mean(x, 0) : Math.hypot(mean(x, 0), mean(x, 1)))
            .toArray();
    double[] powers = new double[channels.length];
    Arrays.setAll(powers, m -> energy(centred(channels[m])) / length);
    ChannelLevels levels = levels(channels);
    List<Integer> quiet = levels.dead();
    List<Integer> clipped = levels.clipped();
    IntPredicate dead = m -> powers[m] == 0 || quiet.contains(m);
    int reference = IntStream.range(0, channels.length).filter(dead.negate()).findFirst().orElse(0);
    DoubleFFT_1D transform = new DoubleFFT_1D(4L * Integer.highestOneBit(Math.max(1, length - 1)));
    double[] referenceSpectrum = spectrum(channels[reference], transform);
    List<@Nullable Integer> lags = new ArrayList<>();
    for (int m = 0; m < channels.length; m++) {
      lags.add(
          dead.test(m)
              ? null
              : lag(
                  referenceSpectrum,
                  spectrum(channels[m], transform),
                  transform,
                  length,
                  allowedLag));
    }
    // The fault is with the channels that stray from the majority, which may include the reference.
    int[] known =
        lags.stream()
            .filter(Objects::nonNull)
            .mapToInt(lag -> requireNonNull(lag))
            .sorted()
            .toArray();
    int usual = known.length == 0 ? 0 : known[(known.length - 1) / 2];
    List<Channel> result = new ArrayList<>();
    for (int m = 0; m < channels.length; m++) {
      double peak = Arrays.stream(channels[m]).map(Math::abs).max().orElse(0);
      Integer lag = lags.get(m);
      List<String> faults = new ArrayList<>();
      if (dead.test(m)) {
        faults.add("dead");
      } else if (clipped.contains(m)) {
        faults.add("clipped");
      }
      if (lag != null && Math.abs(lag - usual) > allowedLag) {
        faults.add(MISALIGNED);
      }
      result.add(
          new Channel(
              10 * Math.log10(powers[m]),
              offsets[m],
              offsets[m] * offsets[m] > STANDS_OUT * scatterOfMean(channels[m]),
              peak,
              lag == null ? null : lag - usual,
              faults));
    }
    return result;
  }

  /** The job's check of the levels, with all snapshots as one window. */
  private static ChannelLevels levels(double[][] channels) {
    ChannelLevels levels = new ChannelLevels(channels.length, channels[0].length / 2);
    double[] mean = new double[2 * channels.length];
    Arrays.setAll(mean, i -> mean(channels[i / 2], i % 2));
    double[] snapshot = new double[mean.length];
    for (int at = 0; at < channels[0].length; at += 2) {
      for (int i = 0; i < snapshot.length; i++) {
        snapshot[i] = channels[i / 2][at + i % 2];
      }
      levels.observe(snapshot, mean);
    }
    return levels;
  }

  /** Of the real or the imaginary parts. Exact for a constant. */
  private static double mean(double[] x, int part) {
    return x[part]
        + IntStream.range(0, x.length / 2).mapToDouble(t -> x[2 * t + part] - x[part]).sum()
            * (2.0 / x.length);
  }

  /** The variance of the mean, from that of its parts, which holds however oversampled they are. */
  private static double scatterOfMean(double[] x) {
    double[] centred = centred(x);
    int length = x.length / 2 / PARTS;
    double[] means = new double[2 * PARTS];
    for (int i = 0; i < 2 * PARTS * length; i++) {
      means[2 * (i / 2 / length) + i % 2] += centred[i] / length;
    }
    return length == 0 ? Double.POSITIVE_INFINITY : energy(means) / (PARTS * (PARTS - 1));
  }

  static double[] centred(double[] x) {
    double[] means = {mean(x, 0), mean(x, 1)};
    return IntStream.range(0, x.length).mapToDouble(i -> x[i] - means[i % 2]).toArray();
  }

  /** Of the channel without its mean, padded so that correlations do not wrap round. */
  private static double[] spectrum(double[] x, DoubleFFT_1D transform) {
    int length = x.length / 2;
    double[] padded = Arrays.copyOf(centred(x), 8 * Integer.highestOneBit(Math.max(1, length - 1)));
    transform.complexForward(padded);
    return padded;
  }

  private static double[] correlation(double[] reference, double[] other, DoubleFFT_1D transform) {
    double[] cross = ComplexVectors.conjugateProduct(reference, other);
    transform.complexInverse(cross, true);
    return cross;
  }

  private static double power(double[] correlation, int lag) {
    return ComplexVectors.entry(correlation, Math.floorMod(lag, correlation.length / 2)).power();
  }

  /**
   * The cross-correlation's peak. One beyond the allowed lag counts only if it is clearly higher,
   * and alone: tones and repeated codes, such as GPS, have many peaks wherever they come from.
   */
  private static @Nullable Integer lag(
      double[] reference, double[] other, DoubleFFT_1D transform, int length, double allowed) {
    int size = other.length / 2;
    double[] cross = correlation(reference, other, transform);
    IntToDoubleFunction power = lag -> power(cross, lag);
    Comparator<Integer> byPower = Comparator.comparingDouble(power::applyAsDouble);
    int reach = (int) Math.min(allowed, length / 2.0);
    int near = IntStream.rangeClosed(-reach, reach).boxed().max(byPower).orElseThrow();
    int far = IntStream.rangeClosed(-length / 2, length / 2).boxed().max(byPower).orElseThrow();
    double[] own = correlation(reference, reference, transform);
    double scale = energy(other) / energy(reference);
    double rival =
        IntStream.rangeClosed(-length / 2, length / 2)
            .mapToDouble(
                lag ->
                    Math.max(
                        Math.abs(lag - far) > Math.abs(far) ? power(cross, lag) : 0,
                        Math.abs(lag) >= Math.abs(far) ? scale * power(own, lag) : 0))
            .max()
            .orElse(0);
    int best = power(cross, far) > Math.max(1.5 * power(cross, near), 2 * rival) ? far : near;
    double coherence =
        power.applyAsDouble(best) * size * size / (energy(reference) * energy(other));
    boolean standsOut = best == near || power.applyAsDouble(best) > 30 * energy(cross) / length;
    return coherence > 25.0 / length && standsOut ? best : null;
  }
}
