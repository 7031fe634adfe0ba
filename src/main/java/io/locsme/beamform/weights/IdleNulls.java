package io.locsme.beamform.weights;

import static io.locsme.beamform.weights.LocsmeParameters.LOCSME;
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
 * much as learning the scene anew would.
 */
final class IdleNulls {

  /** What the idle nulls have cost so far, in the same unit. */
  double loss;

  /** Takes an interval, and the unit steering vector a. */
  boolean costTooMuch(IntervalStatistics interval, BeamSources beamSources, double[] a) {
    Covariance covariance = beamSources.covariance();
    List<SourceComponent> interferers = beamSources.interferers();
    List<SourceComponent> active = new ArrayList<>();
    for (SourceComponent source : interferers) {
      if (!source.isIdle(interval, covariance)) {
        active.add(source);
      }
    }
    if (active.size() == interferers.size()) {
      loss = 0;
      return false;
    }
    double kept =
        realDot(a, beamSources.nulling().solve(a))
            / realDot(a, new NullSteering(covariance, active).solve(a));
    loss += interval.length() * (1 - kept);
    boolean tooMuch = loss > LOCSME.relearningCost();
    loss = tooMuch ? 0 : loss;
    return tooMuch;
  }
}
