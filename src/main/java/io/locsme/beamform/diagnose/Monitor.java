package io.locsme.beamform.diagnose;

import io.locsme.array.Manifold;
import io.locsme.beamform.fit.Explanation;
import io.locsme.beamform.fit.SceneFit;
import io.locsme.beamform.receiver.ChannelHealth;
import io.locsme.beamform.receiver.Naming;
import io.locsme.beamform.receiver.ReceiverWatch;
import io.locsme.beamform.rule.WeightRule;
import io.locsme.beamform.state.StateIo;
import io.locsme.beamform.track.Covariance;
import io.locsme.beamform.track.Hop;
import io.locsme.beamform.track.SceneTracker;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** All that a narrowband beamformer keeps for its status alone. None of it acts on the beam. */
public final class Monitor {
  private final Manifold manifold;
  private final SceneTracker tracker;
  private final WeightRule rule;
  private final ChannelHealth health;
  private final LastHeard heard;
  private final @Nullable ReceiverWatch watch;
  private @Nullable SceneFit ownFit;

  /** One bin of sound has no receivers of its own to watch. */
  public Monitor(Manifold manifold, SceneTracker tracker, WeightRule rule, boolean watches) {
    this.manifold = manifold;
    this.tracker = tracker;
    this.rule = rule;
    health = new ChannelHealth(watches ? manifold.sensors() : 0);
    heard = new LastHeard(manifold);
    watch = watches ? ReceiverWatch.ofRadio(manifold.sensors()) : null;
  }

  /** A snapshot that is studied. */
  public void observe(double[] x, long position) {
    health.observe(x, tracker.mean());
    if (watch != null) {
      Covariance known = tracker.covariance();
      watch.observe(x, tracker.mean(), known == null ? 1 : known.count().noiseSpan(), position);
    }
  }

  /** After the rule has learnt from the hop, if it held anything. */
  public void endHop(@Nullable Hop hop, long position) {
    ownFit = null;
    SceneFit fit = rule.fit();
    Explanation explanation = fit == null ? null : fit.explanation();
    if (watch != null && hop != null && explanation != null) {
      heard.note(explanation, hop, position);
    }
  }

  public Findings findings(Beam beam, boolean silent, Naming naming) {
    Covariance covariance = tracker.covariance();
    if (covariance == null || covariance.count().snapshots() < Diagnosis.LEAST_SNAPSHOTS) {
      return silent ? Findings.SILENCE : Findings.NONE;
    }
    return Diagnosis.of(manifold, fitOf(covariance), tracker.mean(), beam, heard, naming)
        .with(health.warnings(naming))
        .with(ChannelHealth.noiseWarnings(covariance, naming))
        .with(watch == null ? List.of() : watch.warnings(naming));
  }

  /** The rule's own fit, or else one that is made for the status, at most once a hop. */
  private SceneFit fitOf(Covariance covariance) {
    SceneFit fit = rule.fit();
    if (fit != null && fit.explanation() != null) {
      return fit;
    }
    if (ownFit == null) {
      ownFit = SceneFit.of(manifold, covariance);
    }
    return ownFit;
  }

  /** The fields that every version has. */
  public void transferLevels(StateIo io) throws IOException {
    health.transfer(io);
  }

  public void transferRest(StateIo io) throws IOException {
    if (watch != null) {
      watch.transfer(io);
      heard.transfer(io);
    }
  }
}
