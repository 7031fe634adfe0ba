package io.locsme.beamform.covariance;

import static io.locsme.beamform.covariance.SamplingParameters.SAMPLING;

import org.jspecify.annotations.Nullable;

/**
 * Decides which chunks are sampled, and when an update interval ends. Updates draw on a compute
 * budget that grows by one with each snapshot, so a scene that changes without end still has a
 * bounded cost.
 */
public final class UpdateScheduler {

  private final Adaptation adaptation;
  private final Forgetting forgetting;
  private final CoherenceTime coherence;
  private final ChangeDetector detector;
  private int budget = SAMPLING.savedUpdates() * SAMPLING.updateCost();
  private @Nullable Covariance known;

  /** One chunk in this many is sampled, unless there is a window. */
  private int decimation = 1;

  /**
   * While sources move, this many snapshots at the end of the interval are sampled. Otherwise it is
   * 0.
   */
  private int window;

  UpdateScheduler(
      Adaptation adaptation,
      Forgetting forgetting,
      CoherenceTime coherence,
      ChangeDetector detector) {
    this.adaptation = adaptation;
    this.forgetting = forgetting;
    this.coherence = coherence;
    this.detector = detector;
  }

  /** Plans the current interval. The covariance is null unless changes are to be detected. */
  void prepare(@Nullable Covariance covariance) {
    known = covariance;
    decimation =
        adaptation.decimation(
            forgetting.age(),
            covariance == null ? 1 : covariance.sampleSize().signalOversampling());
    boolean windowed = coherence.isMoving() && !adaptation.samplesAll();
    window = covariance != null && windowed ? coherence.window(covariance) : 0;
  }

  /**
   * Whether this chunk of the stream is sampled, when {@code left} snapshots of its interval are
   * left.
   */
  public boolean samples(long chunkIndex, int left) {
    if (window > 0) {
      return left <= window;
    }
    // A hash picks the chunk of each group, so that no pulsed source stays in step with the gaps.
    long hash = (chunkIndex >>> Integer.numberOfTrailingZeros(decimation)) * 0x9E3779B97F4A7C15L;
    long choice = ((hash ^ (hash >>> 29)) * 0xBF58476D1CE4E5B9L) >>> 40;
    return ((choice ^ chunkIndex) & (decimation - 1)) == 0;
  }

  /** Whether the health checks see this chunk too, if it is sampled. */
  public boolean checksHealth(long chunkIndex) {
    if (window > 0) {
      return chunkIndex % SAMPLING.healthDecimation() == 0;
    }
    int every =
        decimation == 1
            ? 1
            : Math.max(
                1, Math.min(SAMPLING.healthDecimation(), SAMPLING.sparsestHealth() / decimation));
    return ((chunkIndex >>> Integer.numberOfTrailingZeros(decimation)) & (every - 1)) == every - 1;
  }

  /**
   * Whether the oversampling is measured on the chunk that ends {@code done} snapshots into the
   * interval.
   */
  public boolean measuresOversampling(int done) {
    return adaptation.stationary()
        && done <= (window > 0 ? 1 : SAMPLING.correlatedChunks()) * adaptation.chunk();
  }

  /**
   * Ends a chunk, {@code done} snapshots into an interval of this length. Returns the interval's
   * new length, which is less if the scene has changed.
   */
  public int endChunk(int done, int length) {
    if (known == null) {
      return length;
    }
    int wanted = length;
    if (detector.endChunk()) {
      // A source that is half learnt would be neither cancelled nor nulled.
      wanted = detector.isAbrupt() ? done : Math.max(length, done + adaptation.chunk());
    } else if (detector.isAlarmed(done, known.sampleSize().noiseOversampling())) {
      wanted = Math.min(length, length > window ? done + window : done);
    }
    return Math.max(wanted, SAMPLING.updateCost() - budget);
  }

  /**
   * By how many snapshots an interval that is due may be extended, because nothing at all has
   * changed.
   */
  public int extension(int done) {
    boolean calm =
        known != null
            && forgetting.isSettled()
            && !coherence.isMoving()
            && detector.isCalm(done, known.sampleSize().noiseOversampling());
    return calm ? adaptation.extension(done) : 0;
  }

  /** An empty interval needs no update, and so costs nothing. */
  void endInterval(int length, boolean empty) {
    if (adaptation.stationary()) {
      budget =
          Math.min(
              SAMPLING.savedUpdates() * SAMPLING.updateCost(),
              budget + length - (empty ? 0 : SAMPLING.updateCost()));
    }
  }

  /** The length of the interval that starts now. */
  public int nextInterval() {
    double age = forgetting.age();
    // With movement the memory is short anyway, so intervals need not stay short beside it.
    double wanted = Math.max(adaptation.interval(age), Math.min(age, coherence.interval()));
    // Under half the budget, intervals grow faster. That keeps the rest for sources that switch on.
    boolean low = budget < SAMPLING.savedUpdates() / 2 * SAMPLING.updateCost();
    return adaptation.inChunks(
        low ? Math.max(wanted, Math.min(3 * age, 2 * SAMPLING.updateCost())) : wanted);
  }

  int budget() {
    return budget;
  }

  void setBudget(int stored) {
    budget = stored;
  }
}
