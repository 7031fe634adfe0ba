package io.locsme.beamform.weights;

import static io.locsme.beamform.weights.LocsmeParameters.LOCSME;
import static io.locsme.linalg.ComplexVectors.addCombined;
import static io.locsme.linalg.ComplexVectors.addScaled;
import static io.locsme.linalg.ComplexVectors.combine;
import static io.locsme.linalg.ComplexVectors.coordinates;
import static io.locsme.linalg.ComplexVectors.dot;
import static io.locsme.linalg.ComplexVectors.energy;
import static io.locsme.linalg.ComplexVectors.entry;
import static io.locsme.linalg.ComplexVectors.realDot;
import static io.locsme.linalg.ComplexVectors.scale;
import static io.locsme.linalg.ComplexVectors.scaled;
import static io.locsme.linalg.ComplexVectors.set;
import static io.locsme.linalg.ComplexVectors.unit;

import io.locsme.array.Manifold;
import io.locsme.beamform.covariance.Adaptation;
import io.locsme.beamform.covariance.Covariance;
import io.locsme.beamform.covariance.FalseAlarm;
import io.locsme.beamform.covariance.IntervalStatistics;
import io.locsme.beamform.covariance.SampleSize;
import io.locsme.beamform.sources.BeamSources;
import io.locsme.beamform.sources.MeanComponents;
import io.locsme.beamform.sources.NullSteering;
import io.locsme.beamform.sources.SourceComponent;
import io.locsme.linalg.Bases;
import io.locsme.linalg.Buffers;
import io.locsme.linalg.Complex;
import io.locsme.linalg.Phasors;
import io.locsme.linalg.Scratch;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * (9) to (12): the correlation vector l = E[x·y*], shrunk by ρ toward the fit's steering vector. It
 * follows a source that moves, and finds one that is too faint for the fit.
 */
public class SteeringEstimate {

  /** The error is the variance of each coordinate of the correlation vector. */
  public record State(
      double[] correlation, double[] steering, double error, double rho, double heardFor) {}

  private final Manifold manifold;
  private final PhaseContinuity phase;
  private final double[] correlation;
  private double[] steering;
  private double error;
  private double rho = 1;

  SteeringEstimate(Manifold manifold) {
    this.manifold = manifold;
    phase = new PhaseContinuity(manifold);
    steering = manifold.subspace().presumed();
    correlation = new double[steering.length];
  }

  double rho() {
    return rho;
  }

  /** The unit steering vector of the last update. */
  double[] vector() {
    return steering;
  }

  /** l, as a multiple of the beam's power. */
  double[] correlation() {
    return correlation;
  }

  /** The unit steering vector after an interval that these weights filtered, or without one. */
  final double[] update(
      @Nullable IntervalStatistics interval,
      double[] weights,
      BeamSources beamSources,
      MeanComponents mean) {
    double[] fitted = mean.isSource() ? unit(mean.carrier()) : beamSources.steering();
    Covariance covariance = beamSources.covariance();
    double[] target = fitted == null ? manifold.subspace().presumed() : fitted;
    Scratch scratch = interval == null ? Scratch.NONE : interval.scratch();
    double[][] sector = manifold.subspace().basis();
    double[][] basis = new double[beamSources.interferers().size() + 1 + sector.length][];
    int nulled = 0;
    for (SourceComponent source : beamSources.interferers()) {
      nulled = Bases.append(basis, nulled, scratch.copy(source.signature()));
    }
    double[] estimate = target;
    rho = 1;
    int count = mean.isSource() ? nulled : Bases.append(basis, nulled, scratch.copy(target));
    if (count > nulled) {
      for (double[] column : sector) {
        count = Bases.append(basis, count, scratch.copy(column));
      }
      // The target's own part first, then the rest of the sector; none of it is an interferer's.
      double[][] free = Arrays.copyOfRange(basis, nulled, count);
      // A source that is too faint for the fit needs all snapshots, so l is then taken from the
      // covariance, unless that holds only a short window. So it is for any source while the
      // covariance is young, since the new weights are much better than the interval's were.
      boolean young = covariance.sampleSize().snapshots() < Adaptation.CONVERGENCE;
      if (interval == null
          || interval.abrupt()
          || (fitted == null ? !interval.coversEndOnly() : young)) {
        double[] toward = fitted == null ? steering : fitted;
        NullSteering nulling = new NullSteering(covariance, beamSources.interferers(), scratch);
        double[] w = WeightRule.withUnitGain(nulling.solve(toward), toward);
        adopt(
            Measurement.of(
                covariance.times(w, scratch), w, covariance, covariance.sampleSize(), free),
            1);
      } else {
        Measurement latest =
            Measurement.of(
                interval.correlation(weights), weights, covariance, interval.sampleSize(), free);
        adopt(latest, gainFor(latest, free.length));
      }
      estimate = shrunk(target, free);
      if (fitted == null && rho() < 1) { // so faint a source shows its direction, and no more
        estimate = manifold.subspace().nearest(estimate).vector();
      }
    }
    double[] next = unit(mean.isSource() ? estimate : covariance.projected(estimate));
    Complex turn =
        phase.turn(
            next,
            weights,
            beamSources,
            fitted != null,
            interval == null ? 0 : interval.length(),
            scratch);
    steering = scale(next, turn);
    scale(correlation, Phasors.ofRadians(dot(correlation, weights).angle()));
    return steering;
  }

  /** l as some snapshots show it, and the variance of each of its coordinates. */
  private record Measurement(double[] vector, double variance) {
    /**
     * From E[x·y*] for the weights w, which it overwrites: less the noise, within the free span.
     */
    static Measurement of(
        double[] product, double[] w, Covariance covariance, SampleSize count, double[][] free) {
      double power = Math.max(realDot(w, product), covariance.noisePower(w));
      double[] along = coordinates(free, covariance.removeNoise(product, w));
      Arrays.fill(product, 0);
      return new Measurement(
          addCombined(product, free, scale(along, 1 / power)),
          covariance.noise() / (power * count.independentNoise()));
    }
  }

  /**
   * The weight of the latest interval: as much as is tolerated, and no less than in a plain mean.
   */
  private double gainFor(Measurement latest, int dimensions) {
    double shown = energy(latest.vector()) - FalseAlarm.threshold(dimensions) * latest.variance();
    double tolerated =
        2
            * LOCSME.steeringLoss()
            * Math.max(energy(correlation), shown)
            / (dimensions * latest.variance());
    double plain =
        Math.max(1 / LOCSME.mostAveragedIntervals(), error / (error + latest.variance()));
    return Math.max(plain, Math.min(1, tolerated));
  }

  private void adopt(Measurement latest, double gain) {
    addScaled(scale(correlation, 1 - gain), gain, latest.vector());
    error = (1 - gain) * (1 - gain) * error + gain * gain * latest.variance();
  }

  /** (9) and (12). ρ is the share of l's deviation from the target that its errors explain. */
  private double[] shrunk(double[] target, double[][] free) {
    double[] parts = coordinates(free, correlation());
    Complex along = entry(parts, 0);
    boolean significant = energy(parts) > FalseAlarm.threshold(free.length) * error;
    set(parts, 0, Complex.ZERO);
    rho =
        significant
            ? FalseAlarm.shrinkage(FalseAlarm.threshold(free.length - 1) * error, energy(parts))
            : 1;
    if (rho() == 1) {
      return target;
    }
    double[] estimate = scaled(target, along.times(dot(free[0], target).inverse()));
    addScaled(estimate, 1 - rho(), combine(free, parts));
    return energy(estimate) > 0 ? estimate : target;
  }

  State state() {
    return new State(correlation.clone(), steering.clone(), error, rho, phase.heardFor);
  }

  void restore(State state) {
    Buffers.fill(correlation, state.correlation);
    Buffers.fill(steering, state.steering);
    error = state.error;
    rho = state.rho;
    phase.heardFor = state.heardFor;
  }
}
