package io.locsme.beamform.search;

import static io.locsme.beamform.search.SearchParameters.SEARCH;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Stratified sampling of a band's bins. The band is cut into parts of equal weight, and one bin
 * stands for each.
 */
public final class BinSampling {

  private BinSampling() {}

  /** The bin at the middle of each part. A heavy bin comes several times. */
  public static IntStream middles(double[] weights) {
    double part = Arrays.stream(weights).sum() / SEARCH.sampledBins();
    IntStream.Builder bins = IntStream.builder();
    double sum = 0;
    for (int k = 0, next = 0; k < weights.length && part > 0; k++) {
      sum += weights[k];
      for (; next < SEARCH.sampledBins() && sum >= (next + 0.5) * part; next++) {
        bins.add(k);
      }
    }
    return bins.build();
  }

  /** The heaviest bin that starts in each part. */
  static IntStream best(double[] weights) {
    double part = Arrays.stream(weights).sum() / SEARCH.sampledBins();
    int[] best = new int[SEARCH.sampledBins()];
    Arrays.fill(best, -1);
    double sum = 0;
    for (int k = 0; k < weights.length; k++) {
      int stratum = (int) Math.min(SEARCH.sampledBins() - 1, sum / part);
      if (weights[k] > (best[stratum] < 0 ? 0 : weights[best[stratum]])) {
        best[stratum] = k;
      }
      sum += weights[k];
    }
    return Arrays.stream(best).filter(k -> k >= 0);
  }
}
