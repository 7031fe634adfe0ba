package io.locsme.beamform.diagnostics;

import static io.locsme.beamform.diagnostics.WarningParameters.WARNINGS;
import static io.locsme.linalg.ComplexVectors.misfit;

import io.locsme.array.Direction;
import io.locsme.array.Manifold;
import io.locsme.array.Sector;
import io.locsme.array.Wave;
import io.locsme.beamform.Warning;
import io.locsme.beamform.covariance.Covariance;
import io.locsme.beamform.covariance.FalseAlarm;
import io.locsme.beamform.covariance.IntervalStatistics;
import io.locsme.beamform.health.UserNumbering;
import io.locsme.beamform.sources.BeamSources;
import io.locsme.beamform.sources.SourceComponent;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** When and where a beam's source was heard, so that a pause is not taken for an empty sector. */
public final class LastHeard {

  public record State(int times, long first, long last, Direction direction) {}

  private State state = new State(0, 0, 0, new Direction(0, 0));

  /** Notes that the source was heard between these two positions. */
  public void note(Direction direction, long from, long to) {
    state =
        new State(
            Math.min(state.times + 1, WARNINGS.leastTimesHeard()),
            state.times == 0 ? from : state.first,
            to,
            direction);
  }

  /** Notes whether a wanted source was active in the interval that ends at this position. */
  public void note(Manifold manifold, BeamSources sources, IntervalStatistics interval, long end) {
    Covariance covariance = sources.covariance();
    if (covariance.sampleSize().independentNoise() < NarrowbandDiagnosis.LEAST_SNAPSHOTS) {
      return;
    }
    for (SourceComponent source : sources.wanted()) {
      // The filter passes the source with its average power as 1.
      double noise = covariance.noisePower(source.filter());
      double limit =
          (1 + Covariance.NOISE_TOLERANCE)
              * FalseAlarm.relativeThreshold(interval.sampleSize().independentNoise())
              * noise;
      Direction from = source.direction();
      if (from != null
          && interval.cachedPower(source.filter()) > Math.max(limit, noise + WARNINGS.fadedPower())
          && isInSector(from, manifold)
          && misfit(
                  source.signature(),
                  manifold.steering(from, interval.scratch().vector(2 * manifold.sensors())))
              < BeamSources.POOR_FIT) {
        note(from, end - interval.length(), end);
        return;
      }
    }
  }

  private static boolean isInSector(Direction from, Manifold manifold) {
    Sector sector = manifold.sector();
    return sector.contains(new Direction(from.azimuth(), sector.centre().elevation()))
        || manifold.subspace().contains(new Wave(from, manifold.steering(from), 0));
  }

  /**
   * The warning for a sector that is silent now, given the strongest source elsewhere, if there is
   * any.
   */
  Warning absence(@Nullable Direction strongest, boolean withElevation, UserNumbering numbering) {
    if (state.times >= WARNINGS.leastTimesHeard()) {
      return Warning.Code.NO_SOURCE.warning(
          "The source was heard at azimuth %.1f°, first near snapshot %d and last near %d. It has"
              + " been silent since, or has left the sector.%s",
          state.direction.azimuth(),
          numbering.snapshot(state.first),
          numbering.snapshot(state.last),
          strongest == null
              ? ""
              : " The strongest now is at " + place(strongest, withElevation) + ".");
    }
    return strongest == null
        ? Findings.NOTHING_HEARD
        : Warning.Code.NO_SOURCE.warning(
            "Nothing in the sector stands above the noise. The strongest source elsewhere is at %s."
                + " If that is yours, check the sector and the angle convention.",
            place(strongest, withElevation));
  }

  private static String place(Direction direction, boolean withElevation) {
    Direction at = direction.normalized();
    return String.format(Locale.ROOT, "azimuth %.1f°", at.azimuth())
        + (withElevation ? String.format(Locale.ROOT, ", elevation %.1f°", at.elevation()) : "");
  }

  public State state() {
    return state;
  }

  public void restore(State stored) {
    state = stored;
  }
}
