package io.locsme.beamform.covariance;

import static io.locsme.beamform.covariance.MotionParameters.MOTION;
import static io.locsme.beamform.covariance.SamplingParameters.SAMPLING;

/**
 * The time after which moving sources have leaked too far out of the signal subspace, and the
 * timing that follows from it.
 *
 * <p>A long average smears each source along its track. So while sources move, only a short window
 * at the end of each update interval is sampled, and the nulls are steered from there to where the
 * sources will be. Lengths are in snapshots.
 */
public final class CoherenceTime {

  public record State(double time, double meanAge, int duration, double stretch) {}

  private double time = MOTION.steadyTime();

  /** The mean age of the snapshots in the covariance. */
  private double meanAge;

  /** The factor on the next interval. */
  private double stretch = 1;

  /** For how long the scene has moved. It is counted up to {@link Adaptation#CONVERGENCE}. */
  private int duration;

  /** True only once the movement has lasted. Until then it may be a single step. */
  boolean isMoving() {
    return isSuspected() && duration >= Adaptation.CONVERGENCE;
  }

  private boolean isSuspected() {
    return time < MOTION.steadyTime();
  }

  /** Whether even the shortest window smears the sources. */
  private boolean isBlurred() {
    return MOTION.relativeInterval() * time < MOTION.shortestWindow();
  }

  /** Takes an interval, and how it differs from the covariance before it. */
  void measure(IntervalStatistics interval, SceneChange change) {
    boolean informative = change.movement() > 1 || (isSuspected() && change.level() == 1);
    duration = isSuspected() ? Math.min(Adaptation.CONVERGENCE, duration + interval.length()) : 0;
    // The leakage grows with the square of the time.
    double shown =
        informative ? elapsed(interval) / Math.sqrt(change.leakage()) : time + interval.length();
    time = Math.min(MOTION.steadyTime(), shown < 2 * time ? shown : 2 * time);
    stretch = 1;
  }

  void setPredictable(boolean predictable, boolean blocked) {
    stretch =
        !predictable || isBlurred()
            ? 1
            : blocked ? MOTION.blockedStretch() : MOTION.predictedStretch();
  }

  /** Notes that this many old snapshots were kept beside those of the interval. */
  void noteKept(IntervalStatistics interval, double kept) {
    meanAge =
        interval.meanAge() + elapsed(interval) * kept / (kept + interval.sampleSize().snapshots());
  }

  /** The time from the covariance's snapshots to the interval's. */
  private double elapsed(IntervalStatistics interval) {
    return meanAge + interval.length() - interval.meanAge();
  }

  /** The update interval that the movement allows, or 0 without movement. */
  double interval() {
    if (!isMoving()) {
      return 0;
    }
    return Math.max(
            SAMPLING.updateCost() / 2.0,
            Math.min(MOTION.longestInterval(), MOTION.relativeInterval() * time))
        * stretch;
  }

  /** The longest that predicted tracks could make the interval. */
  double longestInterval() {
    return interval() / stretch * MOTION.blockedStretch();
  }

  /** The fewest old snapshots to keep beside this many fresh ones, after movement. */
  double leastKept(double fresh) {
    return isBlurred() || !isMoving() ? MOTION.blurredMemory() : MOTION.shortestWindow() - fresh;
  }

  /** The number of snapshots to sample at the end of an interval. */
  int window(Covariance known) {
    double sharp = MOTION.relativeWindow() * time * Math.sqrt(SceneChange.smearShare(known));
    int most = stretch > 1 ? MOTION.predictedWindow() : MOTION.longestWindow();
    int window = (int) Math.max(MOTION.shortestWindow(), Math.min(most, sharp));
    return window - window % Adaptation.CHUNK;
  }

  /**
   * Twice the power, in units of the noise, that the sources are expected to smear within an
   * average of this size.
   */
  double smear(SampleSize size, int sensors) {
    double times = size.snapshots() / time;
    return isMoving()
        ? Math.min(MOTION.mostSmear(), 2 * MOTION.harmlessLeakage() * sensors * times * times / 12)
        : 0;
  }

  /** The factor by which leakage is expected to raise the noise by the end of an interval. */
  double expectedRise() {
    double times = (meanAge + interval()) / time;
    double most = stretch < MOTION.blockedStretch() ? MOTION.mostRise() : MOTION.mostBlockedRise();
    return isMoving() ? Math.min(most, 1 + MOTION.harmlessLeakage() * times * times) : 1;
  }

  State state() {
    return new State(time, meanAge, duration, stretch);
  }

  void restore(State state) {
    time = state.time;
    meanAge = state.meanAge;
    duration = state.duration;
    stretch = state.stretch;
  }
}
