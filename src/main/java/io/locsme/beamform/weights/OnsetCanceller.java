package io.locsme.beamform.weights;

import static io.locsme.beamform.weights.LocsmeParameters.LOCSME;
import static io.locsme.linalg.ComplexVectors.dot;
import static io.locsme.linalg.ComplexVectors.dotPower;
import static io.locsme.linalg.ComplexVectors.energy;
import static io.locsme.linalg.ComplexVectors.entry;
import static io.locsme.linalg.ComplexVectors.set;

import io.locsme.array.Manifold;
import io.locsme.beamform.covariance.Covariance;
import io.locsme.beamform.covariance.Innovation;
import io.locsme.linalg.Buffers;
import io.locsme.linalg.Complex;
import java.util.Arrays;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * Nulls a source that has just switched on, from its first snapshot until the interval ends and the
 * fit takes over. A Kalman filter learns how much of each new direction leaks into the beam.
 */
public final class OnsetCanceller {

  public record State(
      double[] leaks,
      double[] variances,
      double beamPower,
      double beamNoise,
      double priorVariance,
      int tests,
      boolean wanted) {}

  /** Null if no source is wanted. */
  private final @Nullable Manifold manifold;

  private final double[] leaks = new double[2 * Innovation.MOST_DIRECTIONS];
  private final double[] variances = new double[Innovation.MOST_DIRECTIONS];
  private double beamPower;
  private double beamNoise;
  private double priorVariance;
  private int tests;
  private boolean wanted;

  OnsetCanceller(@Nullable Manifold manifold) {
    this.manifold = manifold;
  }

  /** Notes what the beam holds while nothing is new. */
  void expect(Covariance covariance, double[] weights, double carrierPower) {
    tests = 0;
    beamPower = covariance.power(weights) + carrierPower;
    beamNoise = covariance.noisePower(weights);
    priorVariance =
        beamNoise / covariance.noiseDimensions(); // a wave from anywhere meets the mean sidelobe
  }

  Complex cancel(Complex output, Innovation innovation, Covariance known, double[] weights) {
    if (innovation.first()) {
      Arrays.fill(leaks, 0);
      Arrays.fill(variances, priorVariance);
    }
    double[] components = innovation.coordinates();
    Complex error = output;
    double variance = beamPower;
    for (int j = 0; j < components.length / 2; j++) {
      error = error.minus(entry(leaks, j).times(entry(components, j)));
      variance += variances[j] * entry(components, j).power();
    }
    variance += priorVariance * Math.max(0, energy(innovation.whole()) - energy(components));
    // One snapshot alone may be an impulse, and is little to lose.
    if (!(variance > 0) || (!innovation.first() && isWanted(output, innovation, known, weights))) {
      return output;
    }
    for (int j = 0; j < components.length / 2; j++) {
      Complex gain = entry(components, j).conjugate().times(variances[j] / variance);
      set(leaks, j, entry(leaks, j).plus(gain.times(error)));
      variances[j] *= 1 - variances[j] * entry(components, j).power() / variance;
    }
    return error.times(beamPower / variance);
  }

  /**
   * Whether it may be the wanted source starting: loud in the beam, and like a wave from the
   * sector.
   */
  private boolean isWanted(
      Complex output, Innovation innovation, Covariance known, double[] weights) {
    if (manifold == null
        || output.power() < LOCSME.mainBeam() * beamNoise * energy(innovation.whole())) {
      return false;
    }
    if (tests < LOCSME.mostOnsetTests()) {
      tests++;
      ToDoubleFunction<double[]> misfitOfWave =
          misfitOfWave(output, innovation.whole(), known, weights);
      wanted = manifold.subspace().best(misfitOfWave).misfit() < LOCSME.onsetMisfit();
    }
    return wanted;
  }

  /** A wave's misfit in all but the interferers: outside the known sources, and in the beam. */
  private ToDoubleFunction<double[]> misfitOfWave(
      Complex output, double[] components, Covariance known, double[] weights) {
    double scale = Math.sqrt(known.noise() / beamNoise);
    Complex passed = output.conjugate().times(1 / Math.sqrt(beamNoise));
    double seen = energy(components) + passed.power();
    return wave -> {
      double[] whitened = known.levels().whiten(wave);
      Complex gain = dot(weights, wave).times(scale);
      double size = energy(whitened) + gain.power();
      for (int k = 0; k < known.sources(); k++) {
        size -= dotPower(known.eigenvectors()[k], whitened);
      }
      return 1 - dot(components, whitened).plus(passed.times(gain)).power() / (seen * size);
    };
  }

  State state() {
    return new State(
        leaks.clone(), variances.clone(), beamPower, beamNoise, priorVariance, tests, wanted);
  }

  void restore(State state) {
    Buffers.fill(leaks, state.leaks);
    Buffers.fill(variances, state.variances);
    beamPower = state.beamPower;
    beamNoise = state.beamNoise;
    priorVariance = state.priorVariance;
    tests = state.tests;
    wanted = state.wanted;
  }
}
