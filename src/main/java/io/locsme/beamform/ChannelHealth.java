package io.locsme.beamform;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** Watches each channel's level and peaks for receiver faults. */
final class ChannelHealth {
  private static final int WINDOW = 256;

  private final double[] energies;
  private final double[] peaks;
  private final double[] peakHits;
  private final double[] lastPowers;
  private final double[] lastClipped;
  private int count;

  ChannelHealth(int sensors) {
    energies = new double[sensors];
    peaks = new double[sensors];
    peakHits = new double[sensors];
    lastPowers = new double[sensors];
    lastClipped = new double[sensors];
  }

  void observe(double[] x) {
    for (int m = 0; m < energies.length; m++) {
      double re = Math.abs(x[2 * m]);
      double im = Math.abs(x[2 * m + 1]);
      energies[m] += re * re + im * im;
      double peak = peaks[m];
      if (re >= peak || im >= peak) {
        peaks[m] = Math.max(re, im);
        peakHits[m] = peaks[m] > peak ? 1 : peakHits[m] + 1;
      }
    }
    if (++count == WINDOW) {
      for (int m = 0; m < energies.length; m++) {
        lastPowers[m] = energies[m] / count;
        // A clipped signal keeps reaching its all-time peak, which is not far above its mean level.
        lastClipped[m] = peaks[m] * peaks[m] < 6 * lastPowers[m] ? peakHits[m] / count : 0;
      }
      Arrays.fill(energies, 0);
      Arrays.fill(peakHits, 0);
      count = 0;
    }
  }

  List<Warning> warnings() {
    double[] sorted = lastPowers.clone();
    Arrays.sort(sorted);
    double typical =
        sorted[sorted.length / 2] > 0 ? sorted[sorted.length / 2] : sorted[sorted.length - 1];
    List<Integer> dead = sensors(m -> lastPowers[m] < 0.01 * typical);
    List<Integer> clipped = sensors(m -> lastClipped[m] > 0.04 && !dead.contains(m));
    List<Warning> warnings = new ArrayList<>();
    if (!dead.isEmpty()) {
      warnings.add(
          Warning.of(
              "dead_channel",
              "Sensors %s (from 0) are over 20 dB below the others. Check their cables, or leave"
                  + " them out with 'channels'.",
              dead));
    }
    if (!clipped.isEmpty()) {
      warnings.add(
          Warning.of(
              "clipped_channel",
              "Sensors %s (from 0) are clipping, which fills in the nulls. Lower their gain.",
              clipped));
    }
    return warnings;
  }

  private List<Integer> sensors(IntPredicate test) {
    return IntStream.range(0, energies.length).filter(test).boxed().toList();
  }

  void transfer(StateIo io) throws IOException {
    io.fill(new double[][] {energies, peaks, peakHits, lastPowers, lastClipped});
    count = io.field(count);
  }
}
