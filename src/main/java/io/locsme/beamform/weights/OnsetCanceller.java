package io.locsme.beamform.weights;

import static io.locsme.linalg.ComplexVectors.dot;
import static io.locsme.linalg.ComplexVectors.dotPower;
import static io.locsme.linalg.ComplexVectors.energy;
import static io.locsme.linalg.ComplexVectors.entry;
import static io.locsme.linalg.ComplexVectors.set;

import io.locsme.array.Manifold;
import io.locsme.beamform.covariance.Covariance;
import io.locsme.beamform.covariance.Innovation;
import io.locsme.beamform.state.StateIo;
import io.locsme.linalg.Complex;
import java.io.IOException;
import java.util.Arrays;
import java.util.function.ToDoubleFunction;

/**
 * Nulls a source that has just switched on, from its first snapshot until the hop ends and the fit
 * takes over. A Kalman filter learns how much of each new direction leaks into the beam.
 */
final class OnsetCanceller {
  /** What comes through with under half the gain of a main beam is not the wanted source. */
  private static final double MAIN_BEAM = 0.5;

  /**
   * Between the misfit of a rough array, 0.1, and that of a wave at the edge of the main beam, 0.5.
   */
  private static final double ALIKE = 0.25;

  /** Each test scans the sector. After so many in one hop, the last answer stands. */
  private static final int MOST_TESTS = 16;

  private final Manifold manifold;
  private final double[] leaks = new double[2 * Innovation.MOST_DIRECTIONS];
  private final double[] doubts = new double[Innovation.MOST_DIRECTIONS];
  private double beamPower;
  private double beamNoise;
  private double firstDoubt;
  private int tests;
  private boolean wanted;

  OnsetCanceller(Manifold manifold) {
    this.manifold = manifold;
  }

  /** Notes what the beam holds while nothing is new. */
  void expect(Covariance covariance, double[] weights, double carrierPower) {
    tests = 0;
    beamPower = covariance.power(weights) + carrierPower;
    beamNoise = covariance.noisePower(weights);
    firstDoubt = beamNoise / covariance.freedom(); // a wave from anywhere meets the mean sidelobe
  }

  Complex cancel(Complex output, Innovation novelty, Covariance known, double[] weights) {
    if (novelty.first()) {
      Arrays.fill(leaks, 0);
      Arrays.fill(doubts, firstDoubt);
    }
    double[] news = novelty.coordinates();
    Complex error = output;
    double variance = beamPower;
    for (int j = 0; j < news.length / 2; j++) {
      error = error.minus(entry(leaks, j).times(entry(news, j)));
      variance += doubts[j] * entry(news, j).power();
    }
    variance += firstDoubt * Math.max(0, energy(novelty.whole()) - energy(news));
    // One snapshot alone may be an impulse, and is little to lose.
    if (!(variance > 0) || (!novelty.first() && isWanted(output, novelty, known, weights))) {
      return output;
    }
    for (int j = 0; j < news.length / 2; j++) {
      Complex gain = entry(news, j).conjugate().times(doubts[j] / variance);
      set(leaks, j, entry(leaks, j).plus(gain.times(error)));
      doubts[j] *= 1 - doubts[j] * entry(news, j).power() / variance;
    }
    return error.times(beamPower / variance);
  }

  /**
   * Whether it may be the wanted source starting: loud in the beam, and like a wave from the
   * sector.
   */
  private boolean isWanted(Complex output, Innovation novelty, Covariance known, double[] weights) {
    if (output.power() < MAIN_BEAM * beamNoise * energy(novelty.whole())) {
      return false;
    }
    if (tests < MOST_TESTS) {
      tests++;
      ToDoubleFunction<double[]> unlike = unlike(output, novelty.whole(), known, weights);
      wanted = manifold.subspace().best(unlike).misfit() < ALIKE;
    }
    return wanted;
  }

  /** A wave's misfit in all but the interferers: outside the known sources, and in the beam. */
  private ToDoubleFunction<double[]> unlike(
      Complex output, double[] news, Covariance known, double[] weights) {
    double scale = Math.sqrt(known.noise() / beamNoise);
    Complex passed = output.conjugate().times(1 / Math.sqrt(beamNoise));
    double seen = energy(news) + passed.power();
    return wave -> {
      double[] evened = known.levels().under(wave);
      Complex gain = dot(weights, wave).times(scale);
      double size = energy(evened) + gain.power();
      for (int k = 0; k < known.sources(); k++) {
        size -= dotPower(known.modes()[k], evened);
      }
      return 1 - dot(news, evened).plus(passed.times(gain)).power() / (seen * size);
    };
  }

  void transfer(StateIo io) throws IOException {
    io.fill(new double[][] {leaks, doubts});
    beamPower = io.field(beamPower);
    beamNoise = io.field(beamNoise);
    firstDoubt = io.field(firstDoubt);
    if (io.version() > 3) {
      tests = io.field(tests);
      wanted = io.field(wanted);
    }
  }
}
