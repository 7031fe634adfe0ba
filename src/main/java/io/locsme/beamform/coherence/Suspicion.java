package io.locsme.beamform.coherence;

import static io.locsme.linalg.ComplexVectors.dot;
import static io.locsme.linalg.ComplexVectors.dotPower;
import static io.locsme.linalg.ComplexVectors.energy;

import io.locsme.linalg.Complex;
import java.util.Arrays;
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

  /**
   * Of an excerpt with this covariance.
   *
   * @param first each sensor's samples
   * @param second the samples that followed them
   * @param linking the coherence from which two sensors share a signal
   */
  static Suspicion of(
      Coherences now, double[][] first, double[][] second, double linking, SensorFault[] faults) {
    int[] linked = now.linked(linking);
    if (Arrays.stream(linked).anyMatch(m -> faults[m].isIncoherent())) {
      return RETURNED;
    }
    int[] used = IntStream.range(0, faults.length).filter(m -> !faults[m].unusable()).toArray();
    for (int k = 1; k < used.length; k++) {
      int m = used[k - 1];
      int n = used[k];
      double shifted = Math.max(coherence(first[m], second[n]), coherence(second[m], first[n]));
      if (1 - now.between(m, n) > BETTER * (1 - shifted)
          || turns(first[m], first[n])
          || (k > 1 && turns(first[used[k - 2]], first[n]))) {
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

  /** Whether the phase between two channels turns by over 45° from one half to the other. */
  private static boolean turns(double[] a, double[] b) {
    Complex change = new Complex(1, 0);
    for (int half = 0, length = a.length / 2; half < 2; half++) {
      double[] x = Arrays.copyOfRange(a, half * length, (half + 1) * length);
      double[] y = Arrays.copyOfRange(b, half * length, (half + 1) * length);
      if (coherence(x, y) < STRONG * STRONG) {
        return false;
      }
      change = change.conjugate().times(dot(x, y));
    }
    return change.re() < Math.abs(change.im());
  }

  private static double coherence(double[] a, double[] b) {
    double both = energy(a) * energy(b);
    return both > 0 ? dotPower(a, b) / both : 0;
  }

  /** The lower median of the values of some sensors. */
  static double median(double[] values, int[] some) {
    return Arrays.stream(some)
        .mapToDouble(m -> values[m])
        .sorted()
        .toArray()[(some.length - 1) / 2];
  }
}
