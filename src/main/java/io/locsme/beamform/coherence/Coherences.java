package io.locsme.beamform.coherence;

import static io.locsme.linalg.ComplexVectors.dot;
import static io.locsme.linalg.ComplexVectors.entry;
import static io.locsme.linalg.ComplexVectors.set;

import io.locsme.linalg.Buffers;
import io.locsme.linalg.Complex;
import io.locsme.linalg.ComplexVectors;
import io.locsme.linalg.Ldl;
import io.locsme.linalg.Scratch;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The sample covariance R of an excerpt, and what it says of the signals that sensors share.
 *
 * @param columns those of R
 */
record Coherences(double[][] columns) {
  /** The inverse adds this share of each sensor's power, about what 32-bit samples resolve. */
  private static final double LOADING = 1e-10;

  /** From {@code re, im} pairs about their means. */
  static Coherences of(double[][] channels) {
    double[][] columns = new double[channels.length][2 * channels.length];
    for (int n = 0; n < channels.length; n++) {
      for (int m = n; m < channels.length; m++) {
        Complex mean = dot(channels[n], channels[m]).times(2.0 / channels[n].length);
        set(columns[n], m, mean);
        set(columns[m], n, mean.conjugate());
      }
    }
    return new Coherences(columns);
  }

  int sensors() {
    return columns.length;
  }

  double power(int m) {
    return columns[m][2 * m];
  }

  /** The magnitude-squared coherence of two sensors. It is 0 if either is silent. */
  double between(int m, int n) {
    double both = power(m) * power(n);
    return both > 0 ? entry(columns[n], m).power() / both : 0;
  }

  /** Its sum over all sensors, with this one. */
  double total(int m) {
    double sum = 0;
    for (int n = 0; n < sensors(); n++) {
      sum += between(m, n);
    }
    return sum;
  }

  /** The sensors, from the one that shares most. */
  List<Integer> byTotal() {
    return IntStream.range(0, sensors())
        .boxed()
        .sorted(Comparator.comparingDouble(m -> -total(m)))
        .toList();
  }

  /** The largest set of sensors that are linked, one to the next, by more than this coherence. */
  int[] linked(double least) {
    int[] largest = {};
    int[] set = new int[sensors()];
    boolean[] seen = new boolean[sensors()];
    for (int first = 0; first < sensors(); first++) {
      int size = seen[first] ? 0 : 1;
      set[0] = first;
      seen[first] = true;
      for (int k = 0; k < size; k++) {
        for (int n = first + 1; n < sensors(); n++) {
          if (!seen[n] && between(set[k], n) > least) {
            seen[n] = true;
            set[size++] = n;
          }
        }
      }
      largest = size > largest.length ? Arrays.copyOf(set, size) : largest;
    }
    Arrays.sort(largest);
    return largest;
  }

  /** That of these sensors alone. */
  Coherences of(int[] some) {
    if (some.length == sensors()) {
      return this;
    }
    double[][] part = new double[some.length][2 * some.length];
    for (int n = 0; n < some.length; n++) {
      for (int m = 0; m < some.length; m++) {
        set(part[n], m, entry(columns[some[n]], some[m]));
      }
    }
    return new Coherences(part);
  }

  /** The mutual information of all sensors, for Gaussian signals: log(∏Rₘₘ/det R). */
  double information() {
    double[] pivots = factors().pivots();
    return IntStream.range(0, sensors())
        .filter(m -> pivots[m] > 0)
        .mapToDouble(m -> StrictMath.log(power(m) / pivots[m]))
        .sum();
  }

  private Ldl factors() {
    double[][] loaded = Buffers.copy(columns);
    for (int m = 0; m < sensors(); m++) {
      loaded[m][2 * m] *= 1 + LOADING;
    }
    return Ldl.of(loaded, 0, Scratch.NONE);
  }

  /** The columns of R⁻¹ = TD⁻¹Tᴴ, with zeros for a sensor that is silent. */
  double[][] inverse() {
    Ldl factors = factors();
    double[][] inverse = new double[sensors()][2 * sensors()];
    for (int k = 0; k < sensors(); k++) {
      if (factors.pivots()[k] > 0) {
        ComplexVectors.addOuter(inverse, 1 / factors.pivots()[k], factors.columns()[k]);
      }
    }
    return inverse;
  }

  /** Each sensor's power that no other predicts: 1/(R⁻¹)ₘₘ. In a good array it is the noise. */
  double[] unshared() {
    Ldl factors = factors();
    double[] powers = new double[sensors()];
    for (int m = 0; m < powers.length; m++) {
      double inverse = 0;
      for (int k = m; k < powers.length; k++) {
        double pivot = factors.pivots()[k];
        inverse += pivot > 0 ? entry(factors.columns()[k], m).power() / pivot : 0;
      }
      powers[m] = inverse > 0 ? 1 / inverse : 0;
    }
    return powers;
  }
}
