package io.locsme.beamform.health;

import static io.locsme.beamform.health.HealthParameters.HEALTH;

import io.locsme.beamform.Warning;
import io.locsme.beamform.covariance.Covariance;
import io.locsme.linalg.Buffers;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;

/**
 * Finds dead and clipped channels from their levels and peaks, and noisy ones from a covariance.
 */
public final class ChannelLevels {

  public record State(
      double[] energies,
      double[] peaks,
      double[] peakHits,
      double[] lastPowers,
      double[] lastClipped,
      int count,
      double finest) {}

  private final int window;

  private final double[] energies;
  private final double[] peaks;
  private final double[] peakHits;
  private final double[] lastPowers;
  private final double[] lastClipped;
  private int count;

  /** The smallest size that any sample of any channel has had, but for 0. */
  private double finest = Double.POSITIVE_INFINITY;

  /** Each verdict rests on the last whole window of this many snapshots. */
  public ChannelLevels(int sensors, int window) {
    this.window = window;
    energies = new double[sensors];
    peaks = new double[sensors];
    peakHits = new double[sensors];
    lastPowers = new double[sensors];
    lastClipped = new double[sensors];
  }

  /**
   * A snapshot of complex samples. Its power is taken about the mean or about 0, whichever is less,
   * so that a channel which loses its offset counts as dead.
   */
  public void observe(double[] x, double[] mean) {
    for (int m = 0; m < energies.length; m++) {
      double re = Math.abs(x[2 * m]);
      double im = Math.abs(x[2 * m + 1]);
      double swingRe = x[2 * m] - mean[2 * m];
      double swingIm = x[2 * m + 1] - mean[2 * m + 1];
      double power = re * re + im * im;
      double swing = swingRe * swingRe + swingIm * swingIm + Covariance.ROUNDING_FLOOR * power;
      energies[m] += Math.min(swing, power);
      if (re >= peaks[m] || im >= peaks[m] || (re < finest && im < finest)) {
        noteSize(m, Math.max(re, im));
      }
    }
    endSnapshot();
  }

  /** A snapshot of real samples. Its power is taken about the offsets. */
  public void observe(float[] samples, int first, double[] offsets) {
    for (int m = 0; m < energies.length; m++) {
      double swing = samples[first + m] - offsets[m];
      energies[m] += swing * swing;
      noteSize(m, Math.abs(samples[first + m]));
    }
    endSnapshot();
  }

  private void noteSize(int m, double size) {
    if (size < finest && size > 0) {
      finest = size;
    }
    if (size >= peaks[m]) {
      peakHits[m] = size > peaks[m] ? 1 : peakHits[m] + 1;
      peaks[m] = size;
    }
  }

  private void endSnapshot() {
    if (++count == window) {
      for (int m = 0; m < energies.length; m++) {
        lastPowers[m] = energies[m] / count;
        // A clipped signal keeps reaching its all-time peak, which is not far above its mean level.
        // So does one of very few bits, which is meant to.
        lastClipped[m] =
            peaks[m] * peaks[m] < HEALTH.leastCrest() * lastPowers[m]
                    && peakHits[m] > HEALTH.chancePeaks()
                    && peaks[m] > HEALTH.fewLevels() * finest
                ? peakHits[m] / count
                : 0;
      }
      Arrays.fill(energies, 0);
      Arrays.fill(peakHits, 0);
      count = 0;
    }
  }

  /** The sensors that are far quieter than the median one. */
  public List<Integer> dead() {
    double[] sorted = lastPowers.clone();
    Arrays.sort(sorted);
    double typical =
        sorted[sorted.length / 2] > 0 ? sorted[sorted.length / 2] : sorted[sorted.length - 1];
    return select(sorted.length, m -> lastPowers[m] < HEALTH.deadPower() * typical);
  }

  public List<Integer> clipped() {
    List<Integer> clipped = select(lastClipped.length, m -> lastClipped[m] > HEALTH.clippedShare());
    clipped.removeIf(m -> dead().contains(m));
    return clipped;
  }

  List<Warning> warnings(UserNumbering numbering) {
    List<Integer> dead = dead();
    List<Integer> clipped = clipped();
    List<Warning> warnings = new ArrayList<>();
    if (!dead.isEmpty()) {
      warnings.add(
          Warning.Code.DEAD_CHANNEL.warning(
              "Sensors %s (from 0) are over 20 dB below the others. Check their cables%s",
              numbering.sensors(dead), numbering.orExclude(dead)));
    }
    if (!clipped.isEmpty()) {
      warnings.add(
          Warning.Code.CLIPPED_CHANNEL.warning(
              "Sensors %s (from 0) are clipping, which fills in the nulls. Lower their gain%s",
              numbering.sensors(clipped), numbering.orExclude(clipped)));
    }
    return warnings;
  }

  /**
   * A wave reaches every sensor, so power that no other sensor shares is that sensor's own noise.
   */
  public static List<Warning> noiseWarnings(Covariance covariance, UserNumbering numbering) {
    int sensors = covariance.sensors();
    double[] levels = covariance.levels().amplitudes().clone();
    Arrays.sort(levels);
    double typical = covariance.noise() * levels[sensors / 2] * levels[sensors / 2];
    List<Integer> noisy =
        select(sensors, m -> covariance.uncorrelatedPower(m) > HEALTH.noisyPower() * typical);
    return noisy.isEmpty() || 2 * covariance.sources() > sensors
        ? List.of()
        : List.of(
            Warning.Code.NOISY_CHANNEL.warning(
                "Sensors %s (from 0) have over 10 dB more noise than the others. Check them%s",
                numbering.sensors(noisy), numbering.orExclude(noisy)));
  }

  static List<Integer> select(int sensors, IntPredicate test) {
    List<Integer> selected = new ArrayList<>();
    for (int m = 0; m < sensors; m++) {
      if (test.test(m)) {
        selected.add(m);
      }
    }
    return selected;
  }

  State state() {
    return new State(
        energies.clone(),
        peaks.clone(),
        peakHits.clone(),
        lastPowers.clone(),
        lastClipped.clone(),
        count,
        finest);
  }

  void restore(State state) {
    Buffers.fill(
        new double[][] {energies, peaks, peakHits, lastPowers, lastClipped},
        new double[][] {
          state.energies, state.peaks, state.peakHits, state.lastPowers, state.lastClipped
        });
    count = state.count;
    finest = state.finest > 0 ? state.finest : Double.POSITIVE_INFINITY;
  }
}
