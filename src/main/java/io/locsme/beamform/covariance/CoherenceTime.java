package io.locsme.beamform.covariance;

/**
 * The time after which moving sources have leaked too far out of the signal subspace, and the
 * timing that follows from it.
 *
 * <p>A long average smears each source along its track. So while sources move, only a short window
 * at the end of each update interval is sampled, and the nulls are steered from there to where the
 * sources will be. Lengths are in snapshots.
 */
public final class CoherenceTime {
  /** The shortest sampling window. Fewer snapshots say too little of a faint source. */
  private static final int SHORTEST_WINDOW = 128;

  /** The longest sampling window, which bounds the cost. */
  private static final int LONGEST_WINDOW = 512;

  /**
   * The longest sampling window while the sources follow their predicted tracks, since those need
   * no long average to be nulled.
   */
  private static final int PREDICTED_WINDOW = 192;

  /** The sampling window in coherence times. It keeps the smear within the window harmless. */
  private static final double RELATIVE_WINDOW = 0.7;

  /**
   * The update interval in coherence times. Nulls that are steered to its middle are off by 1/√12
   * of it.
   */
  private static final double RELATIVE_INTERVAL = 3.5;

  /** The longest update interval while sources move, since their speeds and powers change too. */
  private static final double LONGEST_INTERVAL = 640;

  /**
   * The interval is this many times as long while the sources follow their predicted tracks, which
   * saves updates.
   */
  private static final double PREDICTED_STRETCH = 1.6;

  /**
   * It is this many times as long if the array also has enough dimensions to null the whole tracks.
   */
  private static final double BLOCKED_STRETCH = 4;

  /**
   * The memory when no window is short enough. It is then cheaper to null a long track than to
   * chase the source.
   */
  private static final double BLURRED_MEMORY = 256;

  /**
   * An eigenvalue that has this many noise powers more than sampling errors give it is a source,
   * even while others move.
   */
  private static final double MOST_SMEAR = 2;

  /**
   * A scene with a longer coherence time counts as steady, since the usual intervals follow it well
   * enough.
   */
  public static final double STEADY_TIME = 8192;

  /**
   * The most by which expected leakage may raise the change detector's threshold. More would let
   * new sources go unnoticed.
   */
  private static final double MOST_RISE = 6;

  /**
   * The same where the detector blocks the tracks. Only the errors of a source that has grown are
   * then left.
   */
  private static final double MOST_BLOCKED_RISE = 2;

  public record State(double time, double meanAge, int duration, double stretch) {}

  private double time = STEADY_TIME;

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
    return time < STEADY_TIME;
  }

  /** Whether even the shortest window smears the sources. */
  private boolean isBlurred() {
    return RELATIVE_INTERVAL * time < SHORTEST_WINDOW;
  }

  /** Takes an interval, and how it differs from the covariance before it. */
  void measure(IntervalStatistics interval, SceneChange change) {
    boolean informative = change.movement() > 1 || (isSuspected() && change.level() == 1);
    duration = isSuspected() ? Math.min(Adaptation.CONVERGENCE, duration + interval.length()) : 0;
    // The leakage grows with the square of the time.
    double shown =
        informative ? elapsed(interval) / Math.sqrt(change.leakage()) : time + interval.length();
    time = Math.min(STEADY_TIME, shown < 2 * time ? shown : 2 * time);
    stretch = 1;
  }

  void setPredictable(boolean predictable, boolean blocked) {
    stretch = !predictable || isBlurred() ? 1 : blocked ? BLOCKED_STRETCH : PREDICTED_STRETCH;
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
            UpdateScheduler.UPDATE_COST / 2.0, Math.min(LONGEST_INTERVAL, RELATIVE_INTERVAL * time))
        * stretch;
  }

  /** The longest that predicted tracks could make the interval. */
  double longestInterval() {
    return interval() / stretch * BLOCKED_STRETCH;
  }

  /** The fewest old snapshots to keep beside this many fresh ones, after movement. */
  double leastKept(double fresh) {
    return isBlurred() || !isMoving() ? BLURRED_MEMORY : SHORTEST_WINDOW - fresh;
  }

  /** The number of snapshots to sample at the end of an interval. */
  int window(Covariance known) {
    double sharp = RELATIVE_WINDOW * time * Math.sqrt(SceneChange.smearShare(known));
    int most = stretch > 1 ? PREDICTED_WINDOW : LONGEST_WINDOW;
    int window = (int) Math.max(SHORTEST_WINDOW, Math.min(most, sharp));
    return window - window % Adaptation.CHUNK;
  }

  /**
   * Twice the power, in units of the noise, that the sources are expected to smear within an
   * average of this size.
   */
  double smear(SampleSize size, int sensors) {
    double times = size.snapshots() / time;
    return isMoving()
        ? Math.min(MOST_SMEAR, 2 * SceneChange.HARMLESS_LEAKAGE * sensors * times * times / 12)
        : 0;
  }

  /** The factor by which leakage is expected to raise the noise by the end of an interval. */
  double expectedRise() {
    double times = (meanAge + interval()) / time;
    double most = stretch < BLOCKED_STRETCH ? MOST_RISE : MOST_BLOCKED_RISE;
    return isMoving() ? Math.min(most, 1 + SceneChange.HARMLESS_LEAKAGE * times * times) : 1;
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
