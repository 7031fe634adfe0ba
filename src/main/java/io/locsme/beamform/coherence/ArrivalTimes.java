package io.locsme.beamform.coherence;

import io.locsme.linalg.ComplexVectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleBinaryOperator;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * When the loudest sound of an excerpt reaches each sensor, and with which sign. Each sensor is
 * correlated with the three before it, so the pairs can be checked against one another.
 *
 * @param times in samples, from any origin; NaN for a sensor that shares no signal
 * @param consistent whether all pairs agree with those times, as they do for one source
 * @param signs −1 for a sensor that is in reverse to most, 1 for the others, and NaN if unknown
 */
public record ArrivalTimes(double[] times, boolean consistent, double[] signs) {
  /** All frequencies up to this share of the band count alike, as in the phase transform. */
  private static final double LOWERED = 0.25;

  private static final int NEIGHBOURS = 3;

  /** Pairs agree if they differ by less than this many samples, or this share of the crossing. */
  private static final double AGREED = 0.5;

  private static final double AGREED_SHARE = 0.02;

  private record Pair(int first, int second, TimeDifference difference) {}

  /**
   * Measures them.
   *
   * @param channels {@code re, im} pairs about their means, with 0 for im. It changes them.
   * @param gains those of the array file, as {@code re, im} pairs, or null if all are 1
   * @param allowed the samples that a wave takes to cross the array
   */
  public static ArrivalTimes of(double[][] channels, double @Nullable [] gains, double allowed) {
    int sensors = channels.length;
    for (int m = 0; m < sensors; m++) {
      if (gains != null && gains[2 * m] < 0) {
        ComplexVectors.scale(channels[m], -1);
      }
    }
    Spectra spectra = new Spectra(channels, LOWERED);
    List<Pair> pairs = new ArrayList<>();
    for (int apart = 1; apart <= NEIGHBOURS; apart++) {
      for (int m = apart; m < sensors; m++) {
        TimeDifference difference = TimeDifference.of(spectra, m - apart, m, allowed);
        if (difference != null) {
          pairs.add(new Pair(m - apart, m, difference));
        }
      }
    }
    double[] times = summed(pairs, sensors, TimeDifference::samples);
    List<Pair> clear = pairs.stream().filter(pair -> pair.difference.sign() != 0).toList();
    double[] flips = summed(clear, sensors, difference -> difference.sign() < 0 ? 1 : 0);
    return new ArrivalTimes(
        times,
        !disagree(
            pairs,
            times,
            TimeDifference::samples,
            (sum, own) -> Math.abs(sum - own) - Math.max(AGREED, AGREED_SHARE * allowed)),
        signs(clear, flips));
  }

  /** The sums of the pairs' values along a tree, which spans the largest linked set of sensors. */
  private static double[] summed(
      List<Pair> pairs, int sensors, ToDoubleFunction<TimeDifference> value) {
    double[] sums = new double[sensors];
    int[] trees = IntStream.range(0, sensors).toArray();
    for (Pair pair : pairs) {
      int joined = trees[pair.second];
      double shift = sums[pair.first] + value.applyAsDouble(pair.difference) - sums[pair.second];
      for (int m = 0; m < sensors && joined != trees[pair.first]; m++) {
        if (trees[m] == joined) {
          trees[m] = trees[pair.first];
          sums[m] += shift;
        }
      }
    }
    int[] largest = Groups.largest(Arrays.stream(trees).asDoubleStream().toArray(), 0);
    Arrays.setAll(
        sums, m -> largest.length > 1 && trees[m] == trees[largest[0]] ? sums[m] : Double.NaN);
    return sums;
  }

  /** Whether the excess is positive for any pair, given its difference of sums and its value. */
  private static boolean disagree(
      List<Pair> pairs,
      double[] sums,
      ToDoubleFunction<TimeDifference> value,
      DoubleBinaryOperator excess) {
    return pairs.stream()
        .anyMatch(
            pair ->
                excess.applyAsDouble(
                        sums[pair.second] - sums[pair.first], value.applyAsDouble(pair.difference))
                    > 0);
  }

  /** None is known if the pairs contradict one another, or if too few of them are clear. */
  private static double[] signs(List<Pair> clear, double[] flips) {
    int sensors = flips.length;
    double[] odd = Arrays.stream(flips).map(count -> Math.abs(count % 2)).toArray();
    int[] usual = Groups.largest(odd, 0);
    boolean doubtful =
        usual.length == 0
            || disagree(clear, flips, TimeDifference::sign, (sum, own) -> Math.abs(sum % 2) * own)
            || disagree(clear, flips, TimeDifference::sign, (sum, own) -> sum % 2 == 0 ? -own : 0);
    double[] signs = new double[sensors];
    Arrays.setAll(
        signs,
        m -> {
          long links = clear.stream().filter(pair -> pair.first == m || pair.second == m).count();
          return doubtful || links < Math.min(2, sensors - 1)
              ? Double.NaN
              : 1 - 2 * Math.abs(odd[m] - odd[usual[0]]);
        });
    return signs;
  }

  /** Each sensor's time behind the most sensors that one wave can reach within so many samples. */
  public static double[] behindMost(double[] times, double allowed) {
    int[] most = Groups.largest(times, allowed);
    double origin = most.length == 0 ? 0 : Suspicion.median(times, most);
    return Arrays.stream(times).map(time -> time - origin).toArray();
  }

  /**
   * The delay of each sensor that is out of line with the plane wave which most hear, and 0 for the
   * others. Null unless that wave pins them all down.
   */
  public double @Nullable [] delays(double[][] positions, double allowed) {
    int[] most = Groups.largest(times, allowed);
    if (most.length < 2) {
      return null;
    }
    PlaneWave wave = new PlaneWave(positions, most);
    double[] left = wave.residuals(times);
    for (int m = 0; m < left.length; m++) {
      left[m] = Math.abs(left[m]) > allowed ? LagSearch.rounded(left[m], SoundCheck.WHOLE) : 0;
      if (left[m] != 0 && !wave.predicts(m)) {
        return null;
      }
    }
    return left;
  }
}
