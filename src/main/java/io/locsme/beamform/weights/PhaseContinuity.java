package io.locsme.beamform.weights;

import static io.locsme.beamform.weights.LocsmeParameters.LOCSME;
import static io.locsme.linalg.ComplexVectors.dot;
import static io.locsme.linalg.ComplexVectors.energy;

import io.locsme.array.Direction;
import io.locsme.array.Manifold;
import io.locsme.beamform.sources.BeamSources;
import io.locsme.beamform.sources.SourceComponent;
import io.locsme.linalg.Complex;
import io.locsme.linalg.Phasors;
import io.locsme.linalg.Scratch;

/**
 * Keeps the beam's phase continuous, and draws it toward the source's phase at the array's origin.
 */
final class PhaseContinuity {

  private final Manifold manifold;

  /** The snapshots for which a source has been heard, counted until its phase has settled. */
  double heardFor;

  PhaseContinuity(Manifold manifold) {
    this.manifold = manifold;
  }

  /** The phasor by which to turn a new steering vector, given the last weights. */
  Complex turn(
      double[] steering,
      double[] weights,
      BeamSources beamSources,
      boolean heard,
      int length,
      Scratch scratch) {
    heardFor = heard ? Math.min(heardFor + length, LOCSME.phaseSettling()) : 0;
    SourceComponent followed = beamSources.followed(steering);
    Direction direction = followed == null ? null : followed.direction();
    double[] wave =
        direction == null
            ? manifold.grid().locateInSector(steering).vector()
            : manifold.steering(direction, scratch.vector(steering.length));
    double continuous = dot(steering, weights).angle();
    double pull = dot(steering, wave).times(Phasors.ofRadians(-continuous)).angle();
    double signal = followed == null ? 0 : energy(followed.signature());
    if (signal < beamSources.covariance().noise()) { // its direction is too uncertain to go by
      return Phasors.ofRadians(continuous);
    }
    double most =
        heardFor < LOCSME.phaseSettling()
            ? Math.PI
            : Math.sqrt(LOCSME.phaseStepNoise() * beamSources.covariance().noise() / signal);
    return Phasors.ofRadians(continuous + Math.max(-most, Math.min(most, pull)));
  }
}
