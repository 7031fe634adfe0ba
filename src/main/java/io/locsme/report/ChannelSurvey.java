package io.locsme.report;

import static io.locsme.linalg.ComplexVectors.energy;

import io.locsme.beamform.health.ChannelLevels;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** Each channel's level, and the faults that it shows. */
public final class ChannelSurvey {
  private static final int PARTS = 16;

  /** Chance passes this once in 10⁷ times. */
  private static final double STANDS_OUT = 30;

  /** One channel. Its level is about its offset, which for complex samples is a magnitude. */
  public record Channel(
      double levelDb, double offset, boolean offsetStandsOut, double peak, List<String> faults) {}

  private ChannelSurvey() {}

  /** Each channel is {@code re, im} pairs. Real samples have 0 for im. */
  public static List<Channel> of(double[][] channels, boolean real) {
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
    List<Channel> result = new ArrayList<>();
    for (int m = 0; m < channels.length; m++) {
      double peak = Arrays.stream(channels[m]).map(Math::abs).max().orElse(0);
      List<String> faults = new ArrayList<>();
      if (dead.test(m)) {
        faults.add("dead");
      } else if (clipped.contains(m)) {
        faults.add("clipped");
      }
      result.add(
          new Channel(
              10 * Math.log10(powers[m]),
              offsets[m],
              offsets[m] * offsets[m] > STANDS_OUT * scatterOfMean(channels[m]),
              peak,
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
}
