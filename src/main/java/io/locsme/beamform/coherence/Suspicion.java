package io.locsme.beamform.coherence;

import static io.locsme.linalg.ComplexVectors.dot;
import static io.locsme.linalg.ComplexVectors.energy;

import io.locsme.linalg.Complex;
import io.locsme.linalg.ComplexVectors;
import io.locsme.linalg.Scratch;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** A reason, in a short excerpt of radio, to pay for a search of the lags. */
enum Suspicion {
  NONE(0),

  /** No two sensors share a strong signal. There is none, or each sensor has another lag. */
  NOTHING_SHARED(1),

  /** A sensor shares the others' signal poorly, or a sample later, or with a turning phase. */
  STRAY(2),

  /** A sensor that was left out seems to agree again. */
  RETURNED(3);

  /** The coherence of a strong signal. */
  private static final double STRONG = 0.5;

  /** A sensor with this many times the usual power of its own is as good as lost. */
  static final double LOUD = 10;

  /** A sensor with less than this share of the usual power is dead, and has no lag to find. */
  private static final double FAINT = 0.05;

  /** A lag of one sample is suspect if it leaves this many times less unexplained. */
  private static final double BETTER = 1.8;

  /** As it is stored. */
  final int number;

  Suspicion(int number) {
    this.number = number;
  }

  static Suspicion numbered(int number) {
    return Arrays.stream(values()).filter(one -> one.number == number).findAny().orElseThrow();
  }

  /** Some samples of one sensor. */
  record Series(double[] samples, double energy) {
    static Series of(double[] samples) {
      return new Series(samples, ComplexVectors.energy(samples));
    }

    /** With another, given their inner product. */
    double coherence(Series other, Complex product) {
      return energy * other.energy > 0 ? product.power() / (energy * other.energy) : 0;
    }

    double coherence(Series other) {
      return coherence(other, dot(samples, other.samples));
    }
  }

  /** One sensor's first and second samples of each pair, and the two halves of the first. */
  record Channel(Series first, Series second, List<Series> halves) {
    static List<Channel> all(double[][] first, double[][] second, Scratch scratch) {
      List<Channel> all = new ArrayList<>();
      for (int m = 0; m < first.length; m++) {
        int length = first[m].length / 2;
        double[][] halves = scratch.columns(2, length);
        System.arraycopy(first[m], 0, halves[0], 0, length);
        System.arraycopy(first[m], length, halves[1], 0, length);
        all.add(
            new Channel(
                Series.of(first[m]),
                Series.of(second[m]),
                List.of(Series.of(halves[0]), Series.of(halves[1]))));
      }
      return all;
    }

    /** The coherence with another, if one of the two is taken a sample later. */
    double shiftedCoherence(Channel other) {
      return Math.max(first.coherence(other.second), second.coherence(other.first));
    }

    /** Whether the phase between the two turns by over 45° from one half to the other. */
    boolean turns(Channel other) {
      Complex change = new Complex(1, 0);
      for (int half = 0; half < 2; half++) {
        Complex product = dot(halves.get(half).samples, other.halves.get(half).samples);
        if (halves.get(half).coherence(other.halves.get(half), product) < STRONG * STRONG) {
          return false;
        }
        change = change.conjugate().times(product);
      }
      return change.re() < Math.abs(change.im());
    }
  }

  /**
   * Of an excerpt with this covariance.
   *
   * @param linking the coherence from which two sensors share a signal
   */
  static Suspicion of(
      Coherences now, List<Channel> channels, double linking, SensorFault[] faults) {
    int[] linked = now.linked(linking);
    if (Arrays.stream(linked).anyMatch(m -> faults[m].isIncoherent())) {
      return RETURNED;
    }
    int[] used = IntStream.range(0, faults.length).filter(m -> !faults[m].unusable()).toArray();
    for (int k = 1; k < used.length; k++) {
      int m = used[k - 1];
      int n = used[k];
      Channel own = channels.get(n);
      if (1 - now.between(m, n) > BETTER * (1 - channels.get(m).shiftedCoherence(own))
          || channels.get(m).turns(own)
          || (k > 1 && channels.get(used[k - 2]).turns(own))) {
        return STRAY;
      }
    }
    if (linked.length < 2 || (2 * linked.length < faults.length && now.linked(STRONG).length < 2)) {
      return NOTHING_SHARED;
    }
    double[] own = now.unshared();
    double[] powers = IntStream.range(0, own.length).mapToDouble(now::power).toArray();
    double[] shares = IntStream.range(0, own.length).mapToDouble(m -> now.total(m) - 1).toArray();
    double loud = LOUD * median(own, linked);
    double alive = FAINT * median(powers, linked);
    double poor = STRONG * STRONG * median(shares, linked);
    boolean parted = linked.length < faults.length && now.linked(STRONG).length > 1;
    for (int m = 0; m < own.length; m++) {
      boolean apart = Arrays.binarySearch(linked, m) < 0 && (parted || shares[m] < poor);
      if (faults[m].drift() == 0 && (own[m] > loud || (apart && powers[m] > alive))) {
        return STRAY;
      }
    }
    return NONE;
  }

  /** The lower median of the values of some sensors. */
  static double median(double[] values, int[] some) {
    return Arrays.stream(some)
        .mapToDouble(m -> values[m])
        .sorted()
        .toArray()[(some.length - 1) / 2];
  }
}
