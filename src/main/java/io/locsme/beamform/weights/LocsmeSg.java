package io.locsme.beamform.weights;

import static io.locsme.linalg.ComplexVectors.addScaled;
import static io.locsme.linalg.ComplexVectors.dot;
import static io.locsme.linalg.ComplexVectors.dotPower;
import static io.locsme.linalg.ComplexVectors.scaled;
import static java.util.Objects.requireNonNull;

import io.locsme.array.Manifold;
import io.locsme.beamform.covariance.Covariance;
import io.locsme.beamform.covariance.Innovation;
import io.locsme.beamform.covariance.IntervalStatistics;
import io.locsme.beamform.sources.BeamSources;
import io.locsme.beamform.sources.MeanComponents;
import io.locsme.beamform.sources.NullSteering;
import io.locsme.linalg.Buffers;
import io.locsme.linalg.Complex;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * LOCSME-SG (Ruan and de Lamare), in a block form that updates once in each interval. The paper
 * reconstructs the interference from single snapshots. Here the fitted sources take that place, and
 * give the <em>steady</em> weights. The gradient step gives the <em>fast</em> weights, which follow
 * what moves sooner than a long covariance can. The beam is a convex combination of the two.
 */
public final class LocsmeSg implements WeightRule {
  public record State(
      double[] weights,
      Complex offset,
      SteeringEstimate.State steering,
      double[] gap,
      OutputMixer.State mixer,
      OnsetCanceller.State onsets,
      double idleLoss,
      List<IntermittentSources.KnownInterferer> intermittent)
      implements WeightRule.State {}

  private final Manifold manifold;
  private final SteeringEstimate steering;
  private final GradientStep gradient;
  private final OutputMixer mixer;
  private final OnsetCanceller onsets;
  private final IdleNulls idle = new IdleNulls();
  private final IntermittentSources intermittent = new IntermittentSources();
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
    onsets = new OnsetCanceller(manifold);
    weights = manifold.subspace().presumed();
  }

  /**
   * Notes which of the interferers that were known before an interval were silent in it. Returns
   * whether their nulls have cost too much, so that the covariance should forget them.
   */
  public boolean notePauses(IntervalStatistics interval, BeamSources sources, boolean moving) {
    if (moving) {
      intermittent.clear();
    } else {
      intermittent.update(interval, sources, weights, steering.vector());
    }
    return idle.costTooMuch(interval, sources, steering.vector());
  }

  /** Learns from an interval that the present weights have filtered. */
  public void update(IntervalStatistics interval, BeamSources sources, double[] snapshotMean) {
    MeanComponents mean = sources.partsOf(snapshotMean);
    // (9) to (12): the steering vector a, from the correlation vector shrunk by ρ.
    double[] a = steering.update(interval, weights, sources, mean);
    // (20) and (21): the steady weights R⁻¹a/(aᴴR⁻¹a), where R holds interference and noise.
    NullSteering interference =
        new NullSteering(sources.covariance(), sources.expected(), interval.scratch());
    double[] steady = WeightRule.withUnitGain(interference.solve(a), a);
    // (26) to (28): ε, q and η, from how the last steady and fast weights did in the interval.
    double[] lastSteady = interval.scratch().copy(weights);
    addScaled(lastSteady, mixer.eta() - 1, gradient.gap());
    mixer.update(interval, lastSteady, gradient.gap());
    // (32): the gradient step, kept as the gap from the steady weights to the fast ones.
    gradient.update(
        interval,
        lastSteady,
        sources.covariance(),
        intermittent.steady(sources.interferers()),
        steady,
        a);
    // (25): w = η·steady + (1 − η)·fast.
    addScaled(steady, 1 - mixer.eta(), gradient.gap());
    adopt(steady, sources, mean);
  }

  /** Starts from sources that are already known, for a beam that is added to a running stream. */
  public void join(BeamSources sources, double[] snapshotMean) {
    MeanComponents mean = sources.partsOf(snapshotMean);
    double[] a = steering.update(null, weights, sources, mean);
    adopt(WeightRule.withUnitGain(sources.nulling().solve(a), a), sources, mean);
  }

  private void adopt(double[] next, BeamSources sources, MeanComponents mean) {
    weights = next;
    offset = dot(weights, mean.offset());
    onsets.expect(sources.covariance(), weights, dotPower(weights, mean.carrier()));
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
  public Complex cancel(Complex output, Innovation innovation, Covariance known) {
    return onsets.cancel(output, innovation, known, weights);
  }

  /**
   * The beam that nulls intermittent interferers only while they are on, or null if there is none.
   * The sources and the mean are those of the last update.
   */
  public @Nullable SwitchedNulls switchedNulls(BeamSources sources, double[] snapshotMean) {
    return intermittent.havePaused()
        ? SwitchedNulls.of(
            intermittent,
            sources,
            steering.vector(),
            scaled(gradient.gap(), 1 - mixer.eta()),
            sources.partsOf(snapshotMean).offset().clone())
        : null;
  }

  @Override
  public Map<String, Double> variables() {
    return Map.of(
        "epsilon", mixer.epsilon(), "q", mixer.q() / manifold.sensors(), "rho", steering.rho());
  }

  @Override
  public State state() {
    return new State(
        weights.clone(),
        offset,
        steering.state(),
        gradient.gap().clone(),
        mixer.state(),
        onsets.state(),
        idle.loss,
        intermittent.entries());
  }

  @Override
  public void restore(WeightRule.State stored) {
    State state = (State) stored;
    Buffers.fill(weights, state.weights);
    offset = requireNonNull(state.offset);
    steering.restore(state.steering);
    gradient.restore(state.gap);
    mixer.restore(state.mixer);
    onsets.restore(state.onsets);
    idle.loss = state.idleLoss;
    intermittent.restore(state.intermittent, weights.length);
  }
}
