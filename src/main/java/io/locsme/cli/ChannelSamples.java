package io.locsme.cli;

import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Takes snapshots apart for the surveys of {@code inspect}, which need a value at every time. */
final class ChannelSamples {
  private ChannelSamples() {}

  /**
   * Each channel on its own, as {@code re, im} pairs. A missing value becomes the channel's mean,
   * since 0 would be a large step for a sensor with an offset.
   */
  static double[][] split(float[] samples, int count, boolean complex) {
    int width = complex ? 2 : 1;
    int values = samples.length / count;
    double[][] channels = new double[values / width][2 * count];
    for (int v = 0; v < values; v++) {
      double mean = finite(samples, count, v).average().orElse(0);
      for (int t = 0; t < count; t++) {
        float sample = samples[t * values + v];
        channels[v / width][2 * t + v % width] = Float.isFinite(sample) ? sample : mean;
      }
    }
    return channels;
  }

  /** Names each channel that lacks values. */
  static void printMissing(float[] samples, int count, boolean complex) {
    int width = complex ? 2 : 1;
    for (int m = 0; m < samples.length / count / width; m++) {
      long missing =
          IntStream.range(m * width, (m + 1) * width)
              .mapToLong(v -> count - finite(samples, count, v).count())
              .sum();
      if (missing > 0) {
        System.out.printf(
            "Channel %d lacks %d values: it has a gap, or they are NaN or infinite.%n", m, missing);
      }
    }
  }

  /** The finite values at one place of the snapshots. */
  private static DoubleStream finite(float[] samples, int count, int place) {
    int values = samples.length / count;
    return IntStream.range(0, count)
        .mapToDouble(t -> samples[t * values + place])
        .filter(Double::isFinite);
  }
}
