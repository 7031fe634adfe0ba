package io.locsme.beamform.covariance;

import static io.locsme.beamform.covariance.SubspaceParameters.SUBSPACE;
import static io.locsme.linalg.ComplexVectors.addScaled;
import static io.locsme.linalg.ComplexVectors.energy;
import static io.locsme.linalg.ComplexVectors.realDot;

import io.locsme.linalg.Bases;
import io.locsme.linalg.Buffers;
import io.locsme.linalg.HermitianEigen;
import io.locsme.linalg.Scratch;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Tracks the mean and the covariance of one band's snapshots. It accumulates sums during an update
 * interval. At the end it tests them for a change of the scene, decides how much of the past to
 * keep, and updates the eigenvectors.
 */
public final class CovarianceTracker {

  /** The first basis is empty once there is a covariance, whose eigenvectors take its place. */
  public record State(
      @Nullable Covariance covariance,
      double[][] firstBasis,
      double[] mean,
      long updates,
      IntervalSums.State sums,
      ChangeDetector.State detector,
      Forgetting.State forgetting,
      CoherenceTime.State coherence,
      OversamplingEstimator.State noiseOversampling,
      OversamplingEstimator.State beamOversampling,
      int budget) {}

  private final Adaptation adaptation;
  private final double knownNoise;
  private final CoherenceTime coherence = new CoherenceTime();
  private final Forgetting forgetting;
  private final ChangeDetector detector;
  private final UpdateScheduler scheduler;
  private final OversamplingEstimator noiseOversampling = new OversamplingEstimator();
  private final OversamplingEstimator beamOversampling = new OversamplingEstimator();
  private final double[] mean;
  private final IntervalSums sums;
  private final SnapshotAccumulator accumulator;
  private double[][] sector;
  private @Nullable Covariance covariance;
  private NoiseLevels levels;
  private long updates;

  /**
   * @param sector orthonormal columns that the tracked eigenvectors always span
   * @param knownNoise the noise power, or 0 to estimate it
   */
  public CovarianceTracker(double[][] sector, Adaptation adaptation, double knownNoise) {
    int sensors = sector[0].length / 2;
    this.sector = sector;
    this.adaptation = adaptation;
    this.knownNoise = knownNoise;
    forgetting = new Forgetting(adaptation, coherence);
    detector = new ChangeDetector(sensors);
    scheduler = new UpdateScheduler(adaptation, forgetting, coherence, detector);
    mean = new double[2 * sensors];
    levels = NoiseLevels.equal(sensors);
    sums = new IntervalSums(SubspaceUpdate.firstBasis(sector));
    accumulator = new SnapshotAccumulator(sums, detector, mean);
  }

  /** The eigenvectors span these columns from the next update on. */
  public void setSector(double[][] columns) {
    sector = columns;
  }

  /**
   * The covariance about the mean. It is null until an interval has held a snapshot that is not
   * silent.
   */
  public @Nullable Covariance covariance() {
    return covariance;
  }

  /** It stays 0 for sound, whose bins have no offsets. Callers must not change it. */
  public double[] mean() {
    return mean;
  }

  public ChangeDetector detector() {
    return detector;
  }

  public UpdateScheduler scheduler() {
    return scheduler;
  }

  /** The number of snapshots for which the scene has been the same. */
  public double age() {
    return forgetting.age();
  }

  /** Notes that the array has turned by so many degrees. */
  public void noteTurn(double degrees) {
    forgetting.noteTurn(degrees);
  }

  public boolean isMoving() {
    return coherence.isMoving();
  }

  /** Whether the noise power was given, so that no source can pass for noise. */
  public boolean knowsNoise() {
    return knownNoise > 0;
  }

  /**
   * Allows a longer next interval, because the sources follow this many predicted tracks. With 0 it
   * does not.
   */
  public void setPredictedTracks(int tracks) {
    coherence.setPredictable(
        tracks > 0, covariance != null && ChangeDetector.canBlock(covariance, tracks));
  }

  /**
   * Gets ready for the next snapshots, in which moving sources are expected to leak along these
   * vectors. It may overwrite them.
   */
  public void prepare(List<double[]> tracks) {
    Covariance known = adaptation.stationary() ? covariance : null;
    if (known != null) {
      detector.prepare(
          known, tracks, mean, updates, detectsChanges(known), coherence.expectedRise());
    }
    accumulator.setLevels(levels);
    sums.setOutputs(known != null ? known.sources() : 0, detector.tracks());
    scheduler.prepare(known);
  }

  /**
   * Adds snapshots of one chunk to the interval's sums.
   *
   * @param picked a bit for each snapshot to add, counted from number {@code first}
   * @param position that of number {@code first} within the interval
   */
  public void accumulate(
      float[] samples, int first, int picked, int position, SnapshotAccumulator.Listener listener) {
    accumulator.add(
        samples, first, picked, position, adaptation.stationary() ? covariance : null, listener);
  }

  /** Must follow {@link #accumulate} before the thread turns to another array. */
  public void flush() {
    sums.flush();
  }

  /** It takes chunks of a beam. */
  public OversamplingEstimator beamOversampling() {
    return beamOversampling;
  }

  /** It takes chunks of the change detector's output, which is noise. */
  public OversamplingEstimator noiseOversampling() {
    return noiseOversampling;
  }

  /**
   * Ends an interval of this length. Returns null if it held nothing to learn from. Otherwise
   * {@link #update} or {@link #renew} must follow. The result holds until the thread next opens its
   * {@link Scratch}.
   */
  public @Nullable IntervalStatistics endInterval(int length) {
    boolean abrupt = detector.isAbrupt();
    detector.endInterval();
    scheduler.endInterval(length, sums.count() == 0);
    if (sums.count() == 0) {
      forgetting.pause();
      return null;
    }
    SampleSize size =
        new SampleSize(sums.count(), noiseOversampling.factor(), beamOversampling.factor());
    return new IntervalStatistics(sums, levels, size, length, abrupt, Scratch.open());
  }

  /**
   * Adds the interval to the covariance.
   *
   * @param keptApart whether it is known that no source has moved within the signal subspace
   */
  public void update(IntervalStatistics interval, boolean keptApart) {
    adopt(
        covariance == null
            ? updated(interval, 0, false)
            : revised(covariance, interval, keptApart));
  }

  /**
   * Replaces the covariance by that of the interval. If too few of its snapshots were sampled, that
   * is left to a later interval.
   */
  public void renew(IntervalStatistics interval) {
    if (forgetting.renews(interval)) {
      coherence.noteKept(interval, 0);
      adopt(updated(interval, 0, false));
    } else {
      update(interval, true);
    }
  }

  private void adopt(Covariance updated) {
    Covariance next = updated;
    if (adaptation.stationary() && updates % SUBSPACE.noiseLevelsEvery() == 0) {
      next = NoiseLevelEstimator.whitened(next, prior(next.sampleSize()));
    }
    sums.start(next.eigenvectors());
    covariance = next;
    levels = next.levels();
  }

  private Covariance revised(Covariance old, IntervalStatistics interval, boolean keptApart) {
    SceneChange change =
        detectsChanges(old)
            ? SceneChange.between(
                old, interval, interval.leakage(old.sources()), isMoving(), keptApart)
            : SceneChange.NONE;
    if (isLostInRounding(old, interval)) {
      forgetting.restart();
    }
    coherence.measure(interval, change);
    double kept = forgetting.keep(old, interval, change);
    coherence.noteKept(interval, kept);
    boolean warm =
        detectsChanges(old)
            && change.level() == 1
            && !interval.abrupt()
            && kept + sums.count() >= SUBSPACE.warmStartSnapshots() * old.eigenvectors().length;
    Covariance next = updated(interval, kept, warm);
    forgetting.review(old, next, change);
    return next;
  }

  /** The covariance of the interval and of {@code kept} old snapshots. */
  private Covariance updated(IntervalStatistics interval, double kept, boolean warm) {
    double[] sum = adaptation.stationary() ? interval.sum : new double[mean.length];
    RecursiveUpdate update = RecursiveUpdate.of(interval, covariance, kept, sum, mean);
    HermitianEigen next = update.decompose(sector, warm, interval.scratch());
    addScaled(mean, 1, levels.color(update.shift()));
    if (++updates % SUBSPACE.reorthogonalizeEvery() == 0) {
      next =
          new HermitianEigen(
              next.values(), Bases.extend(new double[0][], next.vectors(), next.vectors().length));
    }
    return Covariance.of(next, update.trace(), update.size(), levels, prior(update.size()));
  }

  private SourceCount.Prior prior(SampleSize size) {
    return new SourceCount.Prior(knownNoise, coherence.smear(size, mean.length / 2));
  }

  /** After a burst so strong that rounding hides all that follows, nothing is worth keeping. */
  private boolean isLostInRounding(Covariance old, IntervalStatistics interval) {
    double[] centre = levels.whiten(mean);
    double power =
        (sums.energy() + 2 * realDot(centre, interval.sum)) / sums.count() + energy(centre);
    return power < Math.sqrt(Covariance.ROUNDING_FLOOR) * (old.trace() + energy(centre));
  }

  private boolean detectsChanges(Covariance known) {
    return adaptation.stationary() && SceneChange.isTestable(known);
  }

  public State state() {
    return new State(
        covariance,
        covariance == null ? sums.basis() : new double[0][],
        mean.clone(),
        updates,
        sums.state(),
        detector.state(),
        forgetting.state(),
        coherence.state(),
        noiseOversampling.state(),
        beamOversampling.state(),
        scheduler.budget());
  }

  public void restore(State state) {
    covariance = state.covariance;
    levels = covariance == null ? levels : covariance.levels();
    Buffers.fill(mean, state.mean);
    updates = state.updates;
    sums.restore(state.sums, covariance == null ? state.firstBasis : covariance.eigenvectors());
    detector.restore(state.detector);
    forgetting.restore(state.forgetting);
    coherence.restore(state.coherence);
    noiseOversampling.restore(state.noiseOversampling);
    beamOversampling.restore(state.beamOversampling);
    scheduler.setBudget(state.budget);
  }
}
