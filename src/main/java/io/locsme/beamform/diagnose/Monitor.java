package io.locsme.beamform.diagnose;

import io.locsme.beamform.Warning;
import io.locsme.beamform.receiver.ChannelHealth;
import io.locsme.beamform.receiver.Naming;
import io.locsme.beamform.receiver.ReceiverWatch;
import io.locsme.beamform.state.StateIo;
import io.locsme.beamform.track.Covariance;
import io.locsme.beamform.track.Pace;
import io.locsme.beamform.track.SceneTracker;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a narrowband array keeps for its beams' statuses alone. None of it acts on a beam. */
public final class Monitor {
  private final SceneTracker tracker;
  private final ChannelHealth health;
  private final @Nullable ReceiverWatch watch;

  /** The last answer, for the next beam that asks; null once a snapshot has come since. */
  private @Nullable Answer answer;

  private record Answer(Covariance covariance, Naming naming, List<Warning> warnings) {}

  /** One bin of sound has no receivers of its own to watch. */
  public Monitor(int sensors, SceneTracker tracker, boolean watches) {
    this.tracker = tracker;
    health = new ChannelHealth(watches ? sensors : 0);
    watch = watches ? ReceiverWatch.ofRadio(sensors) : null;
  }

  /** A snapshot that is studied. */
  public void observe(double[] x, long position) {
    if (!tracker.cadence().watches(position / Pace.CHUNK)) {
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
  public List<Warning> warnings(Covariance covariance, Naming naming) {
    if (answer != null
        && answer.covariance().equals(covariance)
        && answer.naming().equals(naming)) {
      return answer.warnings();
    }
    List<Warning> warnings = new ArrayList<>(health.warnings(naming));
    warnings.addAll(ChannelHealth.noiseWarnings(covariance, naming));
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
