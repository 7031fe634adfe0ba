package io.locsme.beamform.weights;

import static io.locsme.linalg.ComplexVectors.addScaled;
import static io.locsme.linalg.ComplexVectors.dot;
import static io.locsme.linalg.ComplexVectors.dotPower;

import io.locsme.array.Manifold;
import io.locsme.beamform.covariance.Covariance;
import io.locsme.beamform.covariance.CovarianceTracker;
import io.locsme.beamform.covariance.FalseAlarm;
import io.locsme.beamform.covariance.Innovation;
import io.locsme.beamform.covariance.IntervalStatistics;
import io.locsme.beamform.sources.BeamSources;
import io.locsme.beamform.sources.MeanComponents;
import io.locsme.beamform.sources.NullSteering;
import io.locsme.beamform.sources.SourceComponent;
import io.locsme.beamform.state.StateIo;
import io.locsme.linalg.Complex;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * {@code locsme-sg}. The fit gives steady weights, which null its interferers. The fast loop
 * follows what moves sooner than a long covariance can: the correlation vector follows the source,
 * and a gradient step the interferers.
 */
public final class LocsmeSg implements WeightRule {
  private final Manifold manifold;

  private final SteeringEstimate steering;
  private final GradientStep gradient;
  private final OutputMixer mixer;
  private final OnsetCanceller pulses;
  private final IdleNulls idle = new IdleNulls();
  private double[] weights;
  private Complex offset = Complex.ZERO;

  public LocsmeSg(Manifold manifold) {
    this(
        manifold,
        new SteeringEstimate(manifold),
        new GradientStep(manifold.sensors()),
        new OutputMixer());
  }

  LocsmeSg(Manifold manifold, SteeringEstimate steering, GradientStep gradient, OutputMixer mixer) {
    this.manifold = manifold;
    this.steering = steering;
    this.gradient = gradient;
    this.mixer = mixer;
    pulses = new OnsetCanceller(manifold);

    weights = manifold.subspace().presumed();
  }

  @Override
  public double[] weights() {
    return weights;
  }

  @Override
  public Complex offset() {
    return offset;
  }

  @Override
  public Complex guarded(Complex output, Innovation novelty, Covariance known) {
    return pulses.cancel(output, novelty, known, weights);
  }

  @Override
  public boolean followsFit() {
    return true;
  }

  @Override
  public void follow(
      @Nullable IntervalStatistics hop, BeamSources explanation, CovarianceTracker scene) {
    MeanComponents mean = MeanComponents.of(scene.mean(), explanation, manifold);
    double[] a = steering.update(hop, weights, explanation, mean);
    if (hop == null) {
      weights = WeightRule.withUnitGain(explanation.nulling().solve(a), a);
    } else {
      double[] lastSteady = weights.clone();
      addScaled(lastSteady, mixer.eta() - 1, gradient.gap());
      mixer.update(hop, lastSteady, gradient.gap());
      double[] steady = WeightRule.withUnitGain(nulling(hop, explanation).solve(a), a);
      gradient.update(hop, lastSteady, explanation, steady, a);
      weights = steady.clone();
      addScaled(weights, 1 - mixer.eta(), gradient.gap()); // (25)
      if (idle.costTooMuch(hop, explanation, a)) {
        scene.restart();
      }
    }
    offset = dot(weights, mean.offset());
    pulses.expect(explanation.covariance(), weights, dotPower(weights, mean.carrier()));
  }

  /** An interferer that has just come on is far stronger than its average, and is nulled so. */
  private static NullSteering nulling(IntervalStatistics hop, BeamSources explanation) {
    Covariance covariance = explanation.covariance();
    double chance = FalseAlarm.factor(hop.count().ofSignal());
    List<SourceComponent> interferers = new ArrayList<>();
    for (SourceComponent source : explanation.expected()) {
      double usual = 1 + covariance.noisePower(source.filter());
      // What ended a hop abruptly may have filled no more than one of its snapshots.
      double recent =
          hop.powerThrough(source.filter()) * (hop.abrupt() ? hop.count().snapshots() : 1);
      interferers.add(recent > chance * usual ? source.times(recent - usual + 1) : source);
    }
    return new NullSteering(covariance, interferers);
  }

  @Override
  public Map<String, Double> variables() {
    return Map.of(
        "epsilon", mixer.epsilon(), "q", mixer.q() / manifold.sensors(), "rho", steering.rho());
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    io.fill(weights);
    gradient.transfer(io);
    steering.transfer(io);
    mixer.transfer(io);
    if (io.version() > 1) {
      offset = new Complex(io.field(offset.re()), io.field(offset.im()));
      pulses.transfer(io);
      idle.transfer(io);
    }
  }
}
