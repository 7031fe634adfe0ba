package io.locsme.beamform.weights;

import static io.locsme.linalg.ComplexVectors.realDot;

import io.locsme.beamform.covariance.Covariance;
import io.locsme.beamform.covariance.IntervalStatistics;
import io.locsme.beamform.sources.BeamSources;
import io.locsme.beamform.sources.NullSteering;
import io.locsme.beamform.sources.SourceComponent;
import io.locsme.beamform.state.StateIo;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/**
 * An interferer that goes quiet stays nulled, since it may come back, until its null has cost as
 * much as learning the scene anew would.
 */
final class IdleNulls {
  /** What learning a scene costs, as snapshots without any beam. */
  private static final double RELEARNING = 1024;

  private double regret;

  /** After a hop, for the unit steering vector a. */
  boolean costTooMuch(IntervalStatistics hop, BeamSources explanation, double[] a) {
    Covariance covariance = explanation.covariance();
    List<SourceComponent> interferers = explanation.interferers();
    List<SourceComponent> active = new ArrayList<>();
    for (SourceComponent source : interferers) {
      if (!source.isIdle(hop, covariance)) {
        active.add(source);
      }
    }
    if (active.size() == interferers.size()) {
      regret = 0;
      return false;
    }
    double kept =
        realDot(a, explanation.nulling().solve(a))
            / realDot(a, new NullSteering(covariance, active).solve(a));
    regret += hop.length() * (1 - kept);
    boolean tooMuch = regret > RELEARNING;
    regret = tooMuch ? 0 : regret;
    return tooMuch;
  }

  void transfer(StateIo io) throws IOException {
    regret = io.field(regret);
  }
}
