package io.locsme.beamform.stages;

import static java.util.Objects.requireNonNull;

import io.locsme.beamform.covariance.CovarianceTracker;
import io.locsme.beamform.covariance.IntervalStatistics;
import io.locsme.beamform.separation.SourceSeparation;
import io.locsme.beamform.sources.Decomposition;
import io.locsme.beamform.sources.SourceFit;
import io.locsme.beamform.weights.LocsmeSg;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Covariance → fit → separation, after each of a band's update intervals. It passes on what the
 * later of those stages advise the earlier ones.
 *
 * @param separation null for a bin of sound, whose sources are not stationary
 */
record SourceEstimation(
    CovarianceTracker tracker, SourceFit fit, @Nullable SourceSeparation separation) {

  void update(IntervalStatistics interval, List<NarrowbandBeam> beams) {
    updateCovariance(interval, beams);
    int separated = fit.separatedSources();
    int tracks = fit.update(requireNonNull(tracker.covariance()), interval, tracker.isMoving());
    SourceSeparation.Result result =
        separation == null
            ? null
            : separation.update(
                requireNonNull(fit.decomposition()),
                interval,
                tracker.isMoving(),
                fit.separatedSources() < separated);
    if (result != null) {
      fit.include(result.sources(), result.informative());
    }
    predict(tracks);
  }

  /** It starts afresh if the nulls on silent interferers have cost any beam too much. */
  private void updateCovariance(IntervalStatistics interval, List<NarrowbandBeam> beams) {
    Decomposition known = fit.decomposition();
    if (known == null) {
      tracker.update(interval, false);
      return;
    }
    boolean forgets = false;
    for (int b = 0; b < beams.size(); b++) {
      forgets |=
          ((LocsmeSg) beams.get(b).rule())
              .notePauses(interval, known.beams().get(b), tracker.isMoving());
    }
    if (forgets) {
      tracker.renew(interval);
    } else {
      tracker.update(interval, known.keptApart(interval));
    }
  }

  /**
   * Sources that follow predictable tracks allow a longer interval, if they can be predicted that
   * far.
   */
  private void predict(int tracks) {
    tracker.setPredictedTracks(tracks);
    boolean predictable = fit.predict(tracker.scheduler().nextInterval());
    if (tracks > 0 && !predictable) {
      tracker.setPredictedTracks(0);
      fit.predict(tracker.scheduler().nextInterval());
    }
  }
}
