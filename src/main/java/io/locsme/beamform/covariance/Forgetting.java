package io.locsme.beamform.covariance;

import static io.locsme.beamform.covariance.SamplingParameters.SAMPLING;
import static io.locsme.beamform.covariance.SubspaceParameters.SUBSPACE;

/**
 * Decides how much of the past the covariance keeps. It keeps all that it can, so that a source
 * that pauses stays known, and it forgets only what has become wrong.
 */
public final class Forgetting {
  /** From this age on, the update intervals are as long as they get. */
  private static final double SETTLED = 16.0 * Adaptation.CONVERGENCE;

  /** From this age on, the sampling is as sparse as it gets. */
  private static final double OLDEST = 2 * SETTLED;

  public record State(double age, boolean unexplained, boolean restarts, double turned) {}

  private final Adaptation adaptation;

  private final CoherenceTime coherence;
  private double age;

  /** Whether the level rose in the last interval, and no new source explained that. */
  private boolean unexplained;

  private boolean restarts;

  /** The degrees by which the array has turned since that last made it forget. */
  private double turned;

  Forgetting(Adaptation adaptation, CoherenceTime coherence) {
    this.adaptation = adaptation;
    this.coherence = coherence;
  }

  /** The number of snapshots for which the scene has been the same. */
  double age() {
    return age;
  }

  boolean isSettled() {
    return age >= SETTLED;
  }

  /** Makes the next interval short, and keeps nothing from before it. */
  void restart() {
    age = 0;
    restarts = true;
  }

  /**
   * Whether enough of an interval was sampled to replace the covariance. If not, all of the next
   * one will be.
   */
  boolean renews(IntervalStatistics interval) {
    boolean enough = interval.sampleSize().snapshots() >= SAMPLING.leastRenewal();
    age =
        enough
            ? interval.length()
            : Math.min(age, Adaptation.CONVERGENCE / 2.0 - interval.length());
    restarts &= !enough;
    return enough;
  }

  /** A turn moves every source, also one that is too faint to show it. */
  void noteTurn(double degrees) {
    turned += degrees;
  }

  /** After an interval of silence, whatever comes next may be new. */
  void pause() {
    age = 0;
  }

  /** The number of old snapshots to keep beside those of the interval. */
  double keep(Covariance old, IntervalStatistics interval, SceneChange change) {
    double fresh = interval.sampleSize().snapshots();
    double kept = Math.min(old.sampleSize().snapshots(), adaptation.memory() - fresh);
    age = Math.min(age + interval.length(), OLDEST);
    if (Math.abs(turned) >= 1) {
      kept = Math.min(kept, Adaptation.CONVERGENCE / Math.abs(turned));
      age = Math.min(age, Adaptation.CONVERGENCE);
      turned = 0;
    }
    if (restarts) {
      restarts = false;
      age = interval.length();
      return 0;
    }
    if (change.level() != 1) {
      // A level that is wrong by 3 dB leaves a sixteenth, so that one more interval outweighs the
      // past.
      double ratio = Math.min(change.level(), 1 / change.level());
      double retained = ratio * ratio * ratio * ratio;
      age = interval.abrupt() ? 0 : Math.min(age, SETTLED) * retained;
      // More power is first taken for a new source, which must outweigh the past but outdates
      // nothing.
      kept =
          change.level() > 1 && !unexplained
              ? Math.min(kept, Adaptation.CONVERGENCE)
              : kept * retained;
      if (coherence.isMoving()) { // the past is stale anyway
        kept = Math.min(kept, coherence.leastKept(fresh));
        age = interval.abrupt() ? 0 : Math.max(age, fresh);
      }
    } else if (change.movement() > 1) {
      // A remnant that is smaller than the interval would add more smear than knowledge.
      double tolerated = Math.min(kept, age) / change.movement();
      double needed = Math.min(kept, coherence.leastKept(fresh));
      kept = Math.max(needed, tolerated < fresh ? 0 : tolerated);
      age = Math.min(age, Math.max(kept, coherence.longestInterval()));
    }
    return Math.max(0, kept);
  }

  /**
   * Checks whether new sources explain a rise in level, and whether the array has dimensions left
   * for them.
   */
  void review(Covariance old, Covariance next, SceneChange change) {
    boolean rose = change.level() > 1;
    int added = next.sources() - old.sources();
    unexplained = rose && added <= 0;
    boolean overflows =
        next.noiseDimensions() <= 1
            && (added <= 0 || next.noise() > (1 + Covariance.NOISE_TOLERANCE) * old.noise());
    boolean crowded = rose && (overflows || added >= SUBSPACE.spareEigenvectors());
    if (crowded) {
      restart();
    }
  }

  State state() {
    return new State(age, unexplained, restarts, turned);
  }

  void restore(State state) {
    age = state.age;
    unexplained = state.unexplained;
    restarts = state.restarts;
    turned = state.turned;
  }
}
