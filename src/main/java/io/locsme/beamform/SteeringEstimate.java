package io.locsme.beamform;

import static io.locsme.linalg.ComplexVectors.addScaled;
import static io.locsme.linalg.ComplexVectors.difference;
import static io.locsme.linalg.ComplexVectors.dot;
import static io.locsme.linalg.ComplexVectors.energy;
import static io.locsme.linalg.ComplexVectors.realDot;
import static io.locsme.linalg.ComplexVectors.scaled;
import static io.locsme.linalg.ComplexVectors.unit;

import io.locsme.linalg.Complex;
import io.locsme.linalg.ComplexVectors;
import io.locsme.array.SectorSubspace;
import java.io.IOException;

/**
 * The correlation vector, its shrinkage ρ and the steering vector: (9) to (12), on cleaned data.
 */
final class SteeringEstimate {
  private final SectorSubspace sector;
  private double[] correlation;
  private double[] steering;
  private double error;
  private double rho = 1;

  SteeringEstimate(SectorSubspace sector) {
    this.sector = sector;
    this.steering = sector.presumed();
    this.correlation = new double[steering.length];
  }

  /** Of unit length. */
  double[] steering() {
    return steering;
  }

  double rho() {
    return rho;
  }

  /** {@code weights} filtered the hop. */
  void update(Hop hop, double[] weights, Separation scene, Canceller canceller) {
    Covariance covariance = scene.covariance();
    double noise = covariance.noise();
    boolean young = hop.age() < Pace.YOUNG || hop.changed();
    // l = E[x·y*]/E|y|², less noise and interference. While young, all data so far are filtered
    // anew.
    double[] w = weights;
    if (young) {
      w =
          canceller.cancel(
              scene.wanted().isEmpty() ? steering : unit(scene.wanted().get(0).signature()));
    }
    double[] measured = young ? covariance.times(w) : hop.times(w);
    double power = Math.max(realDot(w, measured), noise * Math.max(energy(w), 1e-6));
    addScaled(measured, -noise, w);
    measured = scaled(scene.clean(measured), 1 / power);
    double variance = noise / (power * (young ? covariance.count() : hop.count())); // of each entry
    // Average just long enough for an error of 1 %, so that a strong source is followed closely.
    double enough = 0.02 * energy(correlation) / (sector.basis().length * variance);
    double gain = young ? 1 : Math.max(1.0 / 64, Math.min(0.75, enough));
    addScaled(correlation, gain, difference(measured, correlation));
    error = (1 - gain) * (1 - gain) * error + gain * gain * variance;
    align(shrunk(covariance, !scene.wanted().isEmpty()), young ? 0.5 : 0.02);
  }

  /** (9) and (12). Each part of l is kept by as much as it exceeds its own expected error. */
  private double[] shrunk(Covariance covariance, boolean detected) {
    double[] presumed = sector.presumed();
    int rank = sector.basis().length;
    double[] inside = ComplexVectors.project(sector.basis(), correlation);
    double[] outside = difference(ComplexVectors.project(covariance.modes(), correlation), inside);
    double[] target =
        ComplexVectors.project(sector.basis(), scaled(presumed, dot(presumed, correlation)));
    if (!detected && energy(inside) < 2 * Canceller.SIGNIFICANCE * rank * error) {
      rho = 1;
      return ComplexVectors.project(covariance.modes(), presumed);
    }
    double[] deviation = difference(inside, target);
    rho = chanceShare((rank - 1) * error, deviation);
    addScaled(target, 1 - rho, deviation);
    if (detected) {
      addScaled(target, 1 - chanceShare((covariance.sensors() - rank) * error, outside), outside);
    }
    return target;
  }

  private static double chanceShare(double expected, double[] observed) {
    return expected >= energy(observed) ? 1 : expected / energy(observed);
  }

  /** Keeps the beam's phase continuous, and draws it toward the phase at the array's origin. */
  private void align(double[] estimate, double pull) {
    if (!(energy(estimate) > 1e-60)) {
      return;
    }
    Complex turn = Complex.phasor(dot(estimate, steering).angle());
    double offset =
        dot(estimate, sector.nearest(estimate).vector()).times(turn.conjugate()).angle();
    turn = turn.times(Complex.phasor(pull * offset));
    steering = unit(scaled(estimate, turn));
    correlation = scaled(correlation, turn);
  }

  void transfer(StateIo io) throws IOException {
    io.fill(correlation);
    io.fill(steering);
    error = io.field(error);
    rho = io.field(rho);
  }
}
