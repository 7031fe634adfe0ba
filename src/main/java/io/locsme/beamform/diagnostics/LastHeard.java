package io.locsme.beamform.diagnostics;

import io.locsme.array.Direction;
import io.locsme.array.Manifold;
import io.locsme.beamform.Warning;
import io.locsme.beamform.covariance.Covariance;
import io.locsme.beamform.covariance.FalseAlarm;
import io.locsme.beamform.covariance.IntervalStatistics;
import io.locsme.beamform.health.UserNumbering;
import io.locsme.beamform.sources.BeamSources;
import io.locsme.beamform.sources.SourceComponent;
import io.locsme.beamform.state.StateIo;
import io.locsme.linalg.ComplexVectors;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** When and where the wanted source was heard, so that a pause is not taken for an empty sector. */
public final class LastHeard {
  /** One hop alone may be a new interferer that the fit has not yet placed. */
  private static final int LEAST_HOPS = 2;

  private final Manifold manifold;
  private int hops;
  private long first;
  private long last;
  private Direction direction = new Direction(0, 0);

  public LastHeard(Manifold manifold) {
    this.manifold = manifold;
  }

  /** Takes the hop that ends at this position, and the fit that has just been made of it. */
  public void note(BeamSources explanation, IntervalStatistics hop, long end) {
    Covariance covariance = explanation.covariance();
    if (covariance.count().ofNoise() < NarrowbandDiagnosis.LEAST_SNAPSHOTS) {
      return;
    }
    for (SourceComponent source : explanation.wanted()) {
      // The filter passes the source with its average power as 1.
      double noise = covariance.noisePower(source.filter());
      double limit = (1 + Covariance.RIPPLE) * FalseAlarm.factor(hop.count().ofNoise()) * noise;
      Direction from = source.direction();
      if (from != null
          && hop.powerThrough(source.filter()) > Math.max(limit, noise + NarrowbandDiagnosis.FADED)
          && isInSector(from)
          && ComplexVectors.misfit(source.signature(), manifold.steering(from))
              < BeamSources.POOR_FIT) {
        first = hops == 0 ? end - hop.length() : first;
        hops = Math.min(hops + 1, LEAST_HOPS);
        last = end;
        direction = from;
        return;
      }
    }
  }

  private boolean isInSector(Direction from) {
    return manifold
        .sector()
        .contains(new Direction(from.azimuth(), manifold.sector().centre().elevation()));
  }

  /** Null if it has not been heard. */
  @Nullable Warning pause(UserNumbering naming, String others) {
    return hops < LEAST_HOPS
        ? null
        : Warning.of(
            "no_source",
            "The source was heard at azimuth %.1f°, first near snapshot %d and last near %d. It has"
                + " been silent since, or has left the sector.%s",
            direction.azimuth(),
            naming.snapshot(first),
            naming.snapshot(last),
            others);
  }

  public void transfer(StateIo io) throws IOException {
    hops = io.field(hops);
    first = io.field(first);
    last = io.field(last);
    direction = new Direction(io.field(direction.azimuth()), io.field(direction.elevation()));
  }
}
