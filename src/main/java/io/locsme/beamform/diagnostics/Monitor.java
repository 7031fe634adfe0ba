package io.locsme.beamform.diagnostics;

import io.locsme.beamform.Warning;
import io.locsme.beamform.covariance.Adaptation;
import io.locsme.beamform.covariance.Covariance;
import io.locsme.beamform.covariance.CovarianceTracker;
import io.locsme.beamform.health.ChannelLevels;
import io.locsme.beamform.health.ReceiverHealth;
import io.locsme.beamform.health.UserNumbering;
import io.locsme.beamform.state.StateIo;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a narrowband array keeps for its beams' statuses alone. None of it acts on a beam. */
public final class Monitor {
  private final CovarianceTracker tracker;
  private final ChannelLevels health;
  private final @Nullable ReceiverHealth watch;

  /** The last answer, for the next beam that asks; null once a snapshot has come since. */
  private @Nullable Answer answer;

  private record Answer(Covariance covariance, UserNumbering naming, List<Warning> warnings) {}

  /** One bin of sound has no receivers of its own to watch. */
  public Monitor(int sensors, CovarianceTracker tracker, boolean watches) {
    this.tracker = tracker;
    health = new ChannelLevels(watches ? sensors : 0);
    watch = watches ? ReceiverHealth.ofRadio(sensors) : null;
  }

  /** A snapshot that is studied. */
  public void observe(double[] x, long position) {
    if (!tracker.cadence().watches(position / Adaptation.CHUNK)) {
      return;
    }
    answer = null;
    health.observe(x, tracker.mean());
    if (watch != null) {
      Covariance known = tracker.covariance();
      watch.observe(x, tracker.mean(), known == null ? 1 : known.count().noiseSpan(), position);
    }
  }

  /** The faults of the receivers. */
  public List<Warning> warnings(Covariance covariance, UserNumbering naming) {
    if (answer != null
        && answer.covariance().equals(covariance)
        && answer.naming().equals(naming)) {
      return answer.warnings();
    }
    List<Warning> warnings = new ArrayList<>(health.warnings(naming));
    warnings.addAll(ChannelLevels.noiseWarnings(covariance, naming));
    warnings.addAll(watch == null ? List.of() : watch.warnings(naming));
    answer = new Answer(covariance, naming, warnings);
    return warnings;
  }

  /** The fields that every version has. */
  public void transferLevels(StateIo io) throws IOException {
    health.transfer(io);
  }

  public void transferRest(StateIo io) throws IOException {
    if (watch != null) {
      watch.transfer(io);
    }
  }
}
