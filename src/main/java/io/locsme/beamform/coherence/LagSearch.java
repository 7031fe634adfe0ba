package io.locsme.beamform.coherence;

import static io.locsme.linalg.ComplexVectors.coordinates;
import static io.locsme.linalg.ComplexVectors.energy;

import io.locsme.linalg.Bases;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * Finds the lags between the channels of a radio receiver. One channel after another is shifted to
 * where those before it explain most of it, which is its multiple coherence with them. A lag counts
 * only if undoing it makes the channels clearly more coherent.
 */
public final class LagSearch {
  /** A signal that fills more of the band than this keeps its level, and so its sharp peak. */
  private static final double LOWERED = 1 / 32.0;

  /** A channel is compared with at most so many. More would cost more than they add. */
  private static final int COMPARED = 4;

  /** Chance gives a peak of this many times the mean once in 10⁶ searches. */
  private static final double STANDS_OUT = 45;

  /** A peak has a rival if another has this share of its height. */
  private static final double RIVAL = 0.125;

  /** That one must lie the excerpt's length over this away, which an echo does not. */
  private static final int RIVAL_DISTANCE = 32;

  /** Channels with this coherence share a signal, even if it is only a tone. */
  static final double SHARED = 0.02;

  /** Undoing a lag must halve what is unexplained, or raise a low coherence by this many times. */
  private static final double RISE = 4;

  /** The fewest sub-bands in which the lag must show as well, and the most. */
  private static final int FEWEST_BANDS = 32;

  private static final int MOST_BANDS = 256;

  /** The log likelihood ratio that they must give. Chance passes it once in 10⁵ times at most. */
  private static final double EVIDENCE = 12;

  /** A fraction of a sample counts from this size on. */
  private static final double LEAST_FRACTION = 0.03;

  private final Spectra spectra;
  private final double allowed;

  /** An orthonormal basis of the channels that have been aligned. */
  private final List<double[]> basis = new ArrayList<>();

  private LagSearch(double[][] channels, double allowed) {
    spectra = new Spectra(channels, LOWERED);
    this.allowed = allowed;
  }

  /**
   * How many samples each channel is behind the largest set that agrees. It is NaN for a channel
   * that shares no signal with them.
   *
   * @param channels {@code re, im} pairs about their means
   * @param allowed the samples that a wave takes to cross the array
   */
  public static double[] of(double[][] channels, double allowed) {
    Coherences plain = Coherences.of(channels);
    LagSearch search = new LagSearch(channels, allowed);
    double[] lags = new double[channels.length];
    Arrays.fill(lags, Double.NaN);
    for (int m : plain.byTotal()) {
      int[] known = known(lags);
      lags[m] = known.length == 0 ? 0 : search.lagOf(search.spectra.get(m));
      for (int n : known) {
        lags[m] = Double.isNaN(lags[m]) && plain.between(m, n) > SHARED ? lags[n] : lags[m];
      }
      if (!Double.isNaN(lags[m]) && search.basis.size() < COMPARED) {
        Bases.add(search.basis, Spectra.advanced(search.spectra.get(m), lags[m]));
      }
    }
    int[] usual = Groups.largest(lags, Math.max(0.5, allowed));
    double origin = known(lags).length < 2 ? Double.NaN : lags[usual[0]];
    Arrays.setAll(
        lags,
        m -> Arrays.binarySearch(usual, m) < 0 || Double.isNaN(origin) ? lags[m] - origin : 0);
    return Arrays.stream(known(lags)).anyMatch(m -> lags[m] != 0)
        ? confirmed(channels, lags)
        : lags;
  }

  /**
   * Compares all channels together, with and without the lags, on the samples that they then have
   * in common. Those give the fractions too, since the others would count as noise.
   */
  private static double[] confirmed(double[][] channels, double[] lags) {
    int[] known = known(lags);
    int[] whole = Arrays.stream(lags).mapToInt(lag -> (int) Math.round(lag)).toArray();
    int earliest = Arrays.stream(whole).min().orElseThrow();
    int length = channels[0].length / 2;
    int common = length - Arrays.stream(whole).max().orElseThrow() + earliest;
    if (common < (length - Spectra.reach(length)) / 2) { // the early ones wait for another search
      double[] late = Arrays.stream(lags).map(lag -> Math.max(lag, 0)).toArray();
      return earliest < 0 ? confirmed(channels, late) : none(lags);
    }
    double[][] shifted = new double[channels.length][];
    Arrays.setAll(shifted, m -> part(channels[m], whole[m] - earliest, common));
    Coherences before =
        Coherences.of(
            Arrays.stream(channels).map(x -> part(x, -earliest, common)).toArray(double[][]::new));
    // What the sensors of different lags share as they were recorded.
    double across = before.of(known).information();
    int[] distinct = Arrays.stream(known).map(m -> whole[m]).distinct().toArray();
    for (int lag : distinct) {
      across -=
          before.of(Arrays.stream(known).filter(m -> whole[m] == lag).toArray()).information();
    }
    double gain = Coherences.of(shifted).of(known).information() - before.of(known).information();
    if (!isClear(gain / (distinct.length - 1), across / (distinct.length - 1))) {
      return none(lags);
    }
    LagSearch search = new LagSearch(shifted, 0);
    Arrays.stream(known)
        .filter(m -> lags[m] == 0)
        .limit(COMPARED)
        .forEach(m -> Bases.add(search.basis, search.spectra.get(m)));
    for (int m : known) {
      if (lags[m] != 0) {
        double[] spectrum = search.spectra.get(m);
        double fraction = search.refined(spectrum, 0, search.chance(search.scan(spectrum)));
        lags[m] = rounded(whole[m] + fraction, 0);
      }
    }
    return lags;
  }

  private static double[] none(double[] lags) {
    return Arrays.stream(lags).map(lag -> Double.isNaN(lag) ? lag : 0).toArray();
  }

  private static double[] part(double[] channel, int first, int count) {
    return Arrays.copyOfRange(channel, 2 * first, 2 * (first + count));
  }

  /** Whether mutual information rises clearly from what it was. */
  private static boolean isClear(double gain, double before) {
    return gain > Math.min(StrictMath.log(2), RISE * before);
  }

  private static int[] known(double[] lags) {
    return IntStream.range(0, lags.length).filter(m -> !Double.isNaN(lags[m])).toArray();
  }

  /** The nearest whole number if it is this near, and otherwise the nearest thousandth. */
  static double rounded(double lag, double tolerance) {
    return (Math.abs(lag - Math.rint(lag)) < tolerance
            ? Math.rint(lag)
            : Math.rint(1e3 * lag) / 1e3)
        + 0.0;
  }

  /** The share of a channel that the basis explains at each whole lag. */
  private double[] scan(double[] spectrum) {
    double[] explained = new double[spectrum.length / 2];
    for (double[] other : basis) {
      double[] cross = Spectra.correlation(other, spectrum);
      for (int i = 0; i < cross.length; i++) {
        explained[i / 2] += cross[i] * cross[i];
      }
    }
    return explained;
  }

  /** The scale of the peaks that chance gives such a scan. */
  private double chance(double[] scan) {
    return Arrays.stream(scan).average().orElseThrow() / Math.sqrt(basis.size());
  }

  /** Behind the basis. */
  private double lagOf(double[] spectrum) {
    double[] explained = scan(spectrum);
    int reach = Spectra.reach(spectra.samples());
    IntToDoubleFunction atLag = lag -> explained[Math.floorMod(lag, explained.length)];
    int near = Spectra.peak(atLag, (int) Math.min(allowed, reach));
    int far = Spectra.peak(atLag, reach);
    double chance = chance(explained);
    double before = atLag.applyAsDouble(near);
    double after = atLag.applyAsDouble(far);
    if (far != near && after > STANDS_OUT * chance && !hasRival(explained, far, chance)) {
      double lag = refined(spectrum, far, chance);
      double gain = information(explained(spectrum, lag)) - information(before);
      if (isClear(gain, information(before))
          && showsInSubbands(spectrum, near, lag, Math.min(spectra.samples(), 1 / chance))) {
        return lag;
      }
    }
    return before > STANDS_OUT / 2 * chance ? 0 : Double.NaN;
  }

  /** The mutual information of Gaussian signals with this coherence. */
  private static double information(double coherence) {
    return -StrictMath.log(Math.max(1e-12, 1 - coherence));
  }

  private double explained(double[] spectrum, double lag) {
    return energy(coordinates(basis.toArray(double[][]::new), Spectra.advanced(spectrum, lag)));
  }

  /** A code or a chirp that repeats, as in GPS and radar, has a peak in each of its periods. */
  private boolean hasRival(double[] scan, int peak, double chance) {
    double least =
        Math.max(RIVAL * scan[Math.floorMod(peak, scan.length)], STANDS_OUT / 2 * chance);
    int far = spectra.samples() / RIVAL_DISTANCE;
    return IntStream.range(peak + far, peak + scan.length - far)
        .anyMatch(lag -> scan[Math.floorMod(lag, scan.length)] > least);
  }

  /** To a fraction of a sample, by ever narrower parabolas, if that fraction is significant. */
  private double refined(double[] spectrum, int whole, double chance) {
    double lag = whole;
    double variance = 0;
    for (double step = 0.5; step > 0.02; step /= 4) {
      double before = explained(spectrum, lag - step);
      double middle = explained(spectrum, lag);
      double after = explained(spectrum, lag + step);
      lag += step * Spectra.vertex(before, middle, after);
      // The Cramér-Rao bound, for 1/chance independent samples.
      variance = 2 * chance * (1 - middle) * step * step / Math.abs(2 * middle - before - after);
    }
    return rounded(lag, Math.max(LEAST_FRACTION, 4 * Math.sqrt(Math.abs(variance))));
  }

  /**
   * A shift can also line up the phases of stations on different frequencies, as if they came from
   * one direction. Only a true lag makes each narrow sub-band more coherent too.
   */
  private boolean showsInSubbands(double[] spectrum, double near, double lag, double independent) {
    int bands =
        Integer.highestOneBit(
            (int) Math.min(MOST_BANDS, FEWEST_BANDS * Math.max(1, Math.abs(lag - near))));
    int length = Math.max(16 * COMPARED, spectrum.length / bands);
    double[] before = Spectra.advanced(spectrum, near);
    double[] after = Spectra.advanced(spectrum, lag);
    double gain = 0;
    for (int from = 0; from + length <= spectrum.length; from += length) {
      List<double[]> others = new ArrayList<>();
      for (double[] other : basis) {
        Bases.add(others, Arrays.copyOfRange(other, from, from + length));
      }
      double was = energy(Bases.beyond(others, Arrays.copyOfRange(before, from, from + length)));
      double is = energy(Bases.beyond(others, Arrays.copyOfRange(after, from, from + length)));
      gain += was > 0 && is > 0 ? StrictMath.log(was / is) : 0;
    }
    return gain * independent * length / spectrum.length > EVIDENCE;
  }
}
