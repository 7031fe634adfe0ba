package io.locsme.beamform.covariance;

import static io.locsme.linalg.ComplexVectors.addScaled;
import static io.locsme.linalg.ComplexVectors.energy;
import static io.locsme.linalg.ComplexVectors.realDot;

import io.locsme.beamform.state.StateIo;
import io.locsme.linalg.Bases;
import io.locsme.linalg.HermitianEigen;
import io.locsme.linalg.Products;
import io.locsme.linalg.Scratch;
import java.io.IOException;
import java.util.IdentityHashMap;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Follows the mean and the covariance of the snapshots, hop by hop. */
public final class CovarianceTracker {
  /** Rounding moves the modes from orthogonal by 10⁻¹⁶ a hop. */
  private static final int REORTHOGONALIZE_EVERY = 64;

  /** The noise levels change slowly, and looking for them costs as much as a hop. */
  private static final int EVEN_OUT_EVERY = 4;

  /** With so many snapshots for each mode, the modes are a good start for the next ones. */
  private static final int WARM = 4;

  private final Adaptation pace;
  private final double knownNoise;
  private final Forgetting memory;
  private final CoherenceTime drift = new CoherenceTime();
  private final UpdateScheduler cadence;
  private final ChangeDetector lookout;
  private final OversamplingEstimator ofNoise = new OversamplingEstimator();
  private final OversamplingEstimator ofBeam = new OversamplingEstimator();
  private final double[] mean;
  private final SnapshotAccumulator study;
  private final IntervalSums sums;

  private double[][] sector;
  private @Nullable Covariance covariance;
  private NoiseLevels levels;
  private long updates;

  /**
   * The modes always span the orthonormal columns of {@code sector}. The noise power is estimated
   * unless it is given as above 0.
   */
  public CovarianceTracker(double[][] sector, Adaptation pace, double knownNoise) {
    int sensors = sector[0].length / 2;
    this.sector = sector;
    this.pace = pace;
    this.knownNoise = knownNoise;
    memory = new Forgetting(pace, drift);
    lookout = new ChangeDetector(sensors);
    cadence = new UpdateScheduler(pace, memory, drift, lookout);
    mean = new double[2 * sensors];
    levels = NoiseLevels.even(sensors);
    sums = new IntervalSums(SubspaceUpdate.first(sector));
    study = new SnapshotAccumulator(sums, lookout, mean);
  }

  /** Other columns to span, from the end of this hop on. */
  public void span(double[][] columns) {
    sector = columns;
  }

  /** About the mean. Null until a hop has held something. */
  public @Nullable Covariance covariance() {
    return covariance;
  }

  /** Zero for sound, whose bins have no offsets. Callers must not change it. */
  public double[] mean() {
    return mean;
  }

  public ChangeDetector lookout() {
    return lookout;
  }

  /** For how many snapshots the scene has held. */
  public double age() {
    return memory.age();
  }

  public boolean isMoving() {
    return drift.isMoving();
  }

  public UpdateScheduler cadence() {
    return cadence;
  }

  /** Lets the next hop be long, since the sources keep to so many known tracks; or not, for 0. */
  public void trust(int tracks) {
    Covariance known = covariance;
    drift.trust(tracks > 0, known != null && ChangeDetector.hasRoom(known, tracks));
  }

  /** Forgets the covariance at the end of the next hop. */
  public void restart() {
    memory.restart();
  }

  /**
   * Learns from those snapshots of one chunk, from number {@code first}, whose bits are set. The
   * first has this place in the hop.
   */
  public void study(
      float[] samples, int first, int picked, int place, SnapshotAccumulator.Witness witness) {
    study.take(samples, first, picked, place, pace.steady() ? covariance : null, witness);
  }

  /** Must follow the last study, before the thread turns to another array. */
  public void settle() {
    sums.settle();
  }

  /** Takes a beam's and the lookout's outputs for a chunk. */
  public void correlate(double[] beam, double[] noise) {
    ofBeam.add(beam);
    ofNoise.add(noise);
  }

  /** Folds the hop into the covariance. Returns null if it held nothing to learn from. */
  public @Nullable IntervalStatistics endHop(int length) {
    boolean abrupt = lookout.isAbrupt();
    lookout.endHop();
    cadence.endHop(length, sums.count() == 0);
    if (sums.count() == 0) {
      memory.pause();
      return null;
    }
    Scratch scratch = Scratch.open();
    double[][] products = sums.products(scratch);
    IntervalStatistics hop =
        new IntervalStatistics(
            sums.probes(),
            products,
            Products.adjointTimes(sums.probes(), products, scratch),
            levels,
            sums.energy(),
            new SampleSize(sums.count(), ofNoise.span(), ofBeam.span()),
            length,
            length - sums.centre(),
            abrupt,
            new IdentityHashMap<>(8));
    Covariance old = covariance;
    Covariance next =
        old == null ? folded(fold(hop, 0, 1), false, scratch) : revised(old, hop, scratch);
    if (pace.steady() && updates % EVEN_OUT_EVERY == 0) {
      next = NoiseLevelEstimator.evened(next, prior(next.count()));
    }
    sums.start(next.modes());
    adopt(next);
    return hop;
  }

  private Covariance revised(Covariance old, IntervalStatistics hop, Scratch scratch) {
    SceneChange change =
        watches(old)
            ? SceneChange.between(
                old, hop, SubspaceLeakage.of(hop, old.sources(), scratch), isMoving())
            : SceneChange.NONE;
    if (isDwarfedBy(old)) {
      memory.restart();
    }
    drift.measure(hop, change);
    double kept = memory.keep(old, hop, change);
    drift.fold(hop, kept);
    boolean warm =
        watches(old)
            && change.level() == 1
            && !hop.abrupt()
            && kept + sums.count() >= WARM * old.modes().length;
    Covariance next = folded(fold(hop, kept, change.ofGain() ? change.level() : 1), warm, scratch);
    memory.review(old, hop, next, change);
    return next;
  }

  private RecursiveUpdate fold(IntervalStatistics hop, double kept, double scale) {
    double[] sum = pace.steady() ? sums.sum() : new double[mean.length];
    return RecursiveUpdate.of(hop, covariance, kept, scale, sum, mean);
  }

  private Covariance folded(RecursiveUpdate fold, boolean warm, Scratch scratch) {
    HermitianEigen next = fold.modes(sector, warm, scratch);
    addScaled(mean, 1, levels.times(fold.shift()));
    if (++updates % REORTHOGONALIZE_EVERY == 0) {
      next =
          new HermitianEigen(
              next.values(), Bases.extend(new double[0][], next.vectors(), next.vectors().length));
    }
    return covarianceOf(next, fold.trace(), fold.count());
  }

  private Covariance covarianceOf(HermitianEigen eigen, double trace, SampleSize count) {
    return Covariance.of(eigen, trace, count, levels, prior(count));
  }

  private Covariance.Prior prior(SampleSize count) {
    return new Covariance.Prior(knownNoise, drift.smear(count, mean.length / 2));
  }

  /** After a burst so strong that rounding hides all that follows, nothing is worth keeping. */
  private boolean isDwarfedBy(Covariance old) {
    double[] centre = levels.under(mean);
    double power =
        (sums.energy() + 2 * realDot(centre, sums.sum())) / sums.count() + energy(centre);
    return power < Math.sqrt(Covariance.FLOOR) * (old.trace() + energy(centre));
  }

  private boolean watches(Covariance known) {
    return pace.steady() && SceneChange.isTestable(known);
  }

  private void adopt(Covariance next) {
    covariance = next;
    levels = next.levels();
  }

  /** Gets ready for the next snapshots, in which the sources may spill into these vectors. */
  public void aim(List<double[]> tracks) {
    Covariance known = pace.steady() ? covariance : null;
    if (known != null) {
      lookout.aim(known, tracks, mean, updates, watches(known), drift.allowance());
    }
    study.even(levels.amplitudes());
    sums.aim(known != null ? known.sources() : 0, lookout.tracks());
    cadence.aim(known);
  }

  public void transfer(StateIo io) throws IOException {
    sums.transferMoments(io);
    memory.transfer(io);
    updates = io.field(updates);
    sums.transferTotals(io);
    if (io.version() == 1) {
      io.skip(3); // sums of the power outside the sources
    } else if (pace.steady()) {
      io.fill(new double[][] {mean, sums.sum(), levels.amplitudes()});
      levels = NoiseLevels.of(levels.amplitudes());
      lookout.transfer(io);
      ofNoise.transfer(io);
      ofBeam.transfer(io);
      drift.transfer(io);
      cadence.transfer(io);
    }
    if (updates > 0) {
      transferCovariance(io);
    }
  }

  private void transferCovariance(StateIo io) throws IOException {
    Covariance known = covariance;
    double[][] probes = sums.probes();
    double[] powers = known == null ? new double[probes.length] : known.powers();
    io.fill(powers);
    double trace = io.field(known == null ? 0 : known.trace());
    SampleSize count = known == null ? new SampleSize(0, 1, 1) : known.count();
    double snapshots = io.field(count.snapshots());
    count =
        io.version() == 1
            ? new SampleSize(snapshots, 1, 1)
            : new SampleSize(snapshots, io.field(count.noiseSpan()), io.field(count.signalSpan()));
    if (known == null) {
      adopt(covarianceOf(new HermitianEigen(powers, probes), trace, count));
    }
  }
}
