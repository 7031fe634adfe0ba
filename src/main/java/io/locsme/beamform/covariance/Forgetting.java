package io.locsme.beamform.covariance;

import io.locsme.beamform.state.StateIo;
import java.io.IOException;

/**
 * Decides how much of the past the covariance keeps. It keeps all that it can, so that a source
 * that pauses stays known, and forgets only what has become wrong.
 */
final class Forgetting {
  /** From this age on, the hops are as long as they get. */
  private static final double SETTLED = 16.0 * Adaptation.YOUNG;

  /** And from this one the study is as sparse. */
  private static final double OLDEST = 2 * SETTLED;

  private final Adaptation pace;
  private final InactiveSourceTest clutter = new InactiveSourceTest();
  private final CoherenceTime drift;
  private double age;
  private boolean unexplained;
  private boolean restarts;

  Forgetting(Adaptation pace, CoherenceTime drift) {
    this.drift = drift;
    this.pace = pace;
  }

  /** For how many snapshots the scene has held. */
  double age() {
    return age;
  }

  boolean isSettled() {
    return age >= SETTLED;
  }

  /** Makes the next hop short, and all that is known. */
  void restart() {
    age = 0;
    restarts = true;
  }

  /** After a hop that held nothing, whatever comes next may be new. */
  void pause() {
    age = 0;
  }

  /** How many of the old snapshots to keep beside the hop's. */
  double keep(Covariance old, IntervalStatistics hop, SceneChange change) {
    double fresh = hop.count().snapshots();
    double kept = Math.min(old.count().snapshots(), pace.memory() - fresh);
    age = Math.min(age + hop.length(), OLDEST);
    if (restarts) {
      restarts = false;
      age = hop.length();
      return 0;
    }
    if (change.level() != 1) {
      // A level that is wrong by 3 dB leaves a sixteenth, so that one more hop outweighs the past.
      double ratio = Math.min(change.level(), 1 / change.level());
      double retained = ratio * ratio * ratio * ratio;
      age = hop.abrupt() ? 0 : Math.min(age, SETTLED) * retained;
      if (!change.ofGain()) {
        // More power is first taken for a new source, which needs room but outdates nothing.
        kept =
            change.level() > 1 && !unexplained ? Math.min(kept, Adaptation.YOUNG) : kept * retained;
      }
      if (drift.isMoving()) { // the past is stale anyway
        kept = Math.min(kept, drift.leastKept(fresh));
        age = hop.abrupt() ? 0 : Math.max(age, fresh);
      }
    } else if (change.movement() > 1) {
      // A remnant that is smaller than the hop would add more smear than knowledge.
      double tolerated = Math.min(kept, age) / change.movement();
      double needed = Math.min(kept, drift.leastKept(fresh));
      kept = Math.max(needed, tolerated < fresh ? 0 : tolerated);
      age = Math.min(age, Math.max(kept, drift.longestHop()));
    }
    return Math.max(0, kept);
  }

  /** Checks whether new sources explain a rise in level, and whether there is room for them. */
  void review(Covariance old, IntervalStatistics hop, Covariance next, SceneChange change) {
    boolean rose = change.level() > 1 && !change.ofGain();
    int added = next.sources() - old.sources();
    unexplained = rose && added <= 0;
    boolean crowded = rose && (next.freedom() <= 1 || added >= SubspaceUpdate.SPARE_MODES);
    if (crowded || (pace.steady() && clutter.isTooMuch(old, hop))) {
      restart();
    }
  }

  void transfer(StateIo io) throws IOException {
    age = io.field(age);
    if (io.version() > 1) {
      unexplained = io.field(unexplained);
      restarts = io.field(restarts);
      clutter.transfer(io);
    }
  }
}
