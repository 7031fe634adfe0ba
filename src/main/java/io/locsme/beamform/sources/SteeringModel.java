package io.locsme.beamform.sources;

import static io.locsme.linalg.ComplexVectors.addScaled;
import static io.locsme.linalg.ComplexVectors.product;
import static io.locsme.linalg.ComplexVectors.scale;
import static io.locsme.linalg.ComplexVectors.scaled;
import static io.locsme.linalg.ComplexVectors.set;
import static io.locsme.linalg.ComplexVectors.unit;

import io.locsme.array.Direction;
import io.locsme.array.Manifold;
import io.locsme.linalg.Complex;
import io.locsme.linalg.Phasors;
import org.jspecify.annotations.Nullable;

/**
 * An array's steering vectors as a = u∘h: unit phasors u, which depend on the direction, and real
 * gains h, which do not. Phases are taken from the array's centre, so that a turn of the direction
 * does not pass for a change of phase.
 */
final class SteeringModel {
  /** Slopes are differences over this many degrees: far under a beam, far over rounding. */
  private static final double DIFFERENCE_STEP = 1e-4;

  private final Manifold manifold;
  private final double[] phases;
  private final double[] gains;

  SteeringModel(Manifold manifold) {
    this.manifold = manifold;
    phases = new double[2 * manifold.sensors()];
    double[] sizes = new double[phases.length];
    for (int m = 0; m < manifold.sensors(); m++) {
      Complex gain = manifold.gain(m);
      sizes[2 * m] = Math.sqrt(gain.power());
      set(phases, m, sizes[2 * m] > 0 ? gain.times(1 / sizes[2 * m]) : new Complex(1, 0));
    }
    gains = scaled(unit(sizes), Math.sqrt(manifold.sensors()));
  }

  /** h, with a mean square of 1. Callers must not change it. */
  double[] gains() {
    return gains;
  }

  /** The phase that the array file gives each sensor. Callers must not change it. */
  double[] phases() {
    return phases;
  }

  /** How many angles give a direction: the azimuth, and the elevation if the array scans it. */
  int angles() {
    return manifold.grid().scansElevation() ? 2 : 1;
  }

  /** The model at one direction. Callers must not change its vectors. */
  final class Phases {
    private final Direction direction;
    private final double[] advances;
    private final double[] phasors;
    private double @Nullable [][] slopes;

    private Phases(Direction direction) {
      this.direction = direction;
      advances = centredAdvances(direction);
      phasors = Phasors.ofTurns(advances);
      if (manifold.isCalibrated()) {
        product(phasors, phases, phasors);
      }
    }

    /** u. */
    double[] phasors() {
      return phasors;
    }

    /** For each angle, the radians by which a degree turns each sensor's phase. */
    double[][] slopes() {
      if (slopes == null) {
        slopes = new double[angles()][];
        for (int angle = 0; angle < slopes.length; angle++) {
          Direction nudged =
              new Direction(
                  direction.azimuth() + DIFFERENCE_STEP * (1 - angle),
                  direction.elevation() + DIFFERENCE_STEP * angle);
          slopes[angle] = centredAdvances(nudged);
          addScaled(slopes[angle], -1, advances);
          scale(slopes[angle], 2 * Math.PI / DIFFERENCE_STEP);
        }
      }
      return slopes;
    }
  }

  Phases[] at(Direction... directions) {
    Phases[] all = new Phases[directions.length];
    for (int k = 0; k != all.length; k++) {
      all[k] = new Phases(directions[k]);
    }
    return all;
  }

  private double[] centredAdvances(Direction direction) {
    double[] advances = manifold.leads(direction);
    double sum = 0;
    for (int m = 0; m != advances.length; m++) {
      sum += advances[m];
    }
    double mean = sum / advances.length;
    for (int m = 0; m != advances.length; m++) {
      advances[m] -= mean;
    }
    return advances;
  }
}
