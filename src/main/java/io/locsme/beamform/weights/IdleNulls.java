package io.locsme.beamform.weights;

import static io.locsme.beamform.weights.LocsmeParameters.LOCSME;
import static io.locsme.linalg.ComplexVectors.energy;
import static io.locsme.linalg.ComplexVectors.realDot;

import io.locsme.beamform.covariance.Covariance;
import io.locsme.beamform.covariance.IntervalStatistics;
import io.locsme.beamform.sources.BeamSources;
import io.locsme.beamform.sources.NullSteering;
import io.locsme.beamform.sources.SourceComponent;
import java.util.ArrayList;
import java.util.List;

/**
 * An interferer that goes quiet stays nulled, since it may come back, until its null has cost as
 * much as learning it anew would. That is the break-even rule of the ski rental problem.
 */
final class IdleNulls {

  /** The noise that the idle nulls have added so far, in snapshots of the beam's own noise. */
  double loss;

  /** Takes an interval, the sources that were known before it, and the unit steering vector a. */
  boolean costTooMuch(IntervalStatistics interval, BeamSources beamSources, double[] a) {
    Covariance covariance = beamSources.covariance();
    List<SourceComponent> interferers = beamSources.interferers();
    List<SourceComponent> needed = new ArrayList<>();
    for (SourceComponent source : interferers) {
      if (!source.isIdle(interval, covariance)) {
        needed.add(source);
      }
    }
    if (needed.size() == interferers.size()) {
      loss = 0;
      return false;
    }
    if (covariance.noiseDimensions() <= 1 && interferers.size() - needed.size() > 1) {
      return true; // they take turns, and have left no room for the next
    }
    double gain = realDot(a, new NullSteering(covariance, needed, interval.scratch()).solve(a));
    loss += interval.length() * (gain / realDot(a, beamSources.nulling().solve(a)) - 1);
    double signal = beamSources.wanted().stream().mapToDouble(one -> energy(one.signature())).sum();
    return loss > LOCSME.relearningCost() * (1 + gain * signal / covariance.noise());
  }
}
