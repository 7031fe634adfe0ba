package io.locsme.beamform.rule;

import static io.locsme.linalg.ComplexVectors.realDot;

import io.locsme.beamform.fit.Explanation;
import io.locsme.beamform.fit.Nulling;
import io.locsme.beamform.fit.Source;
import io.locsme.beamform.state.StateIo;
import io.locsme.beamform.track.Covariance;
import io.locsme.beamform.track.Hop;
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
  boolean costTooMuch(Hop hop, Explanation explanation, double[] a) {
    Covariance covariance = explanation.covariance();
    List<Source> interferers = explanation.interferers();
    List<Source> active = new ArrayList<>();
    for (Source source : interferers) {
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
            / realDot(a, new Nulling(covariance, active).solve(a));
    regret += hop.length() * (1 - kept);
    boolean tooMuch = regret > RELEARNING;
    regret = tooMuch ? 0 : regret;
    return tooMuch;
  }

  void transfer(StateIo io) throws IOException {
    regret = io.field(regret);
  }
}
