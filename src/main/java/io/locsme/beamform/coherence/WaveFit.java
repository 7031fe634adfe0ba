package io.locsme.beamform.coherence;

import static io.locsme.linalg.ComplexVectors.product;

import io.locsme.array.Manifold;
import io.locsme.array.Wave;
import io.locsme.beamform.sources.Music;
import io.locsme.linalg.Complex;
import io.locsme.linalg.ComplexVectors;
import io.locsme.linalg.HermitianEigen;
import io.locsme.linalg.Phasors;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/** Asks the geometry about the sensors' phases: how much are the strongest sources like waves? */
final class WaveFit {
  /** Sources down to this share of the strongest one's power are fitted together. */
  private static final double STRONG = 0.05;

  /** They must have this many times the power of the next eigenvalue. */
  private static final double CLEAR = 4;

  /** A vector with less misfit than this is a wave. */
  private static final double WAVE = 0.03;

  /** One explanation beats another if it leaves this many times less misfit. */
  private static final double BETTER = 4;

  /** The most that the probability may be that an uncalibrated array fits as well by chance. */
  private static final double CHANCE = 0.004;

  /** Only so many sensors are tried in reverse with care, after a scan of them all. */
  private static final int TRIED = 3;

  private final Manifold array;

  /** The signal subspace of the strong sources. It is empty unless they stand out. */
  private final double[][] span;

  WaveFit(Manifold array, Coherences covariance) {
    this.array = array;
    HermitianEigen eigen = HermitianEigen.of(covariance.columns());
    double[] values = eigen.values();
    int count = 1;
    while (count < values.length
        && values[count] > STRONG * values[0]
        && values[count - 1] < CLEAR * values[count]) {
      count++;
    }
    boolean standOut = 2 * count <= values.length && values[count - 1] > CLEAR * values[count];
    span = Arrays.copyOf(eigen.vectors(), standOut ? count : 0);
  }

  private Wave best(double[][] subspace) {
    return new Music(subspace)
        .peaks(array.grid(), Double.POSITIVE_INFINITY, 2)
        .findFirst()
        .orElseThrow();
  }

  private double[][] turned(double[] turns) {
    double[] d = Phasors.ofTurns(turns);
    return Arrays.stream(span).map(v -> product(d, v)).toArray(double[][]::new);
  }

  /** Whether such turns would give a source from another direction, or a better array. */
  boolean allows(double[] turns) {
    if (span.length == 0) {
      return false;
    }
    Wave before = best(span);
    double[] d = Phasors.ofTurns(turns);
    double unchanged = ComplexVectors.misfit(d, ComplexVectors.ones(turns.length));
    double moved = array.grid().locate(product(d, before.vector())).misfit();
    return moved < Math.min(WAVE, unchanged / (BETTER * BETTER))
        || best(turned(turns)).misfit() < Math.min(WAVE, before.misfit() / BETTER);
  }

  /** The one sensor whose reversal turns a poor fit into a good one, or −1. */
  int reversed() {
    int sensors = array.sensors();
    double before = span.length == 0 ? 0 : best(span).misfit();
    if (before < Math.min(WAVE * BETTER, 1.0 / sensors)) {
      return -1;
    }
    double[] rough = scanOfReversals();
    List<double[]> tried =
        IntStream.range(0, sensors)
            .boxed()
            .sorted(Comparator.comparingDouble(m -> -rough[m]))
            .limit(TRIED)
            .map(m -> new double[] {m, best(turned(halfTurnOf(m))).misfit()})
            .sorted(Comparator.comparingDouble(trial -> trial[1]))
            .toList();
    double misfit = tried.get(0)[1];
    // Random phases come this near to some wave with about this probability.
    double chance = sensors * StrictMath.pow(misfit, (sensors - span.length - 1) / 2.0);
    return chance < CHANCE && BETTER * misfit < Math.min(before, tried.get(1)[1])
        ? (int) tried.get(0)[0]
        : -1;
  }

  private double[] halfTurnOf(int sensor) {
    double[] turns = new double[array.sensors()];
    turns[sensor] = 0.5;
    return turns;
  }

  /** For each sensor in reverse, the most that any point of the grid has in the subspace. */
  private double[] scanOfReversals() {
    double[] most = new double[array.sensors()];
    for (double[] a : array.grid().vectors()) {
      double[] shares = new double[most.length];
      for (double[] v : span) {
        double[] terms = ComplexVectors.conjugateProduct(v, a);
        Complex sum = ComplexVectors.dot(v, a);
        for (int m = 0; m < most.length; m++) {
          shares[m] += sum.minus(ComplexVectors.entry(terms, m).times(2)).power();
        }
      }
      Arrays.setAll(most, m -> Math.max(most[m], shares[m]));
    }
    return most;
  }
}
