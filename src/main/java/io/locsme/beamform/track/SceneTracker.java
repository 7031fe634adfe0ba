package io.locsme.beamform.track;

import static io.locsme.linalg.ComplexVectors.addScaled;
import static io.locsme.linalg.ComplexVectors.divided;
import static io.locsme.linalg.ComplexVectors.dot;
import static io.locsme.linalg.ComplexVectors.energy;
import static io.locsme.linalg.ComplexVectors.multiplied;
import static io.locsme.linalg.ComplexVectors.realDot;
import static io.locsme.linalg.ComplexVectors.scaled;

import io.locsme.beamform.state.StateIo;
import io.locsme.linalg.Bases;
import io.locsme.linalg.HermitianEigen;
import java.io.IOException;
import java.util.IdentityHashMap;
import org.jspecify.annotations.Nullable;

/** Follows the mean and the covariance of the snapshots, hop by hop. */
public final class SceneTracker {
  /** Rounding moves the modes from orthogonal by 10⁻¹⁶ a hop. */
  private static final int REORTHOGONALIZE_EVERY = 64;

  /** The noise levels change slowly, and looking for them costs as much as a hop. */
  private static final int EVEN_OUT_EVERY = 4;

  /** So many chunks of each hop serve to measure the oversampling, for a cost that stays small. */
  private static final int CORRELATED_CHUNKS = 4;

  private final Pace pace;
  private final double knownNoise;
  private final Memory memory;
  private final Lookout lookout;
  private final Autocorrelation ofNoise = new Autocorrelation();
  private final Autocorrelation ofBeam = new Autocorrelation();
  private final double[] mean;
  private final double[] centred;
  private double[][] sector;
  private @Nullable Covariance covariance;
  private double[] levels;
  private double[][] probes;
  private double[][] products;
  private double[] sum;
  private long updates;
  private int hopCount;
  private double hopEnergy;

  /**
   * The modes always span the orthonormal columns of {@code sector}. The noise power is estimated
   * unless it is given as above 0.
   */
  public SceneTracker(double[][] sector, Pace pace, double knownNoise) {
    int sensors = sector[0].length / 2;
    this.sector = sector;
    this.pace = pace;
    this.knownNoise = knownNoise;
    memory = new Memory(pace);
    lookout = new Lookout(sensors);
    mean = new double[2 * sensors];
    centred = new double[2 * sensors];
    sum = new double[2 * sensors];
    levels = SensorNoise.even(sensors);
    probes = ModeUpdate.first(sector);
    products = new double[probes.length][2 * sensors];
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

  public Lookout lookout() {
    return lookout;
  }

  /** For how many snapshots the scene has held. */
  public double age() {
    return memory.age();
  }

  /** Whether this chunk of the stream is due to be studied. */
  public boolean studies(long chunkIndex) {
    Covariance known = covariance;
    return pace.studies(chunkIndex, age(), known == null ? 1 : known.count().signalSpan());
  }

  /** Forgets the covariance at the end of the next hop. */
  public void restart() {
    memory.restart();
  }

  /** With a mode for each sensor it is cheaper to sum xxᴴ, and apply the probes once a hop. */
  private boolean isComplete() {
    return probes.length == levels.length;
  }

  /** Learns from a snapshot, and returns what is new in it, if anything is. */
  public @Nullable Novelty study(double[] x) {
    for (int i = 0; i < x.length; i++) {
      centred[i] = (x[i] - mean[i]) / levels[i / 2];
    }
    Covariance known = covariance;
    Novelty novelty = known == null || !pace.steady() ? null : lookout.examine(known, centred);
    if (isComplete()) {
      Kernels.accumulate(products, centred);
    } else {
      Kernels.correlate(probes, products, centred);
    }
    addScaled(sum, pace.steady() ? 1 : 0, centred);
    hopCount++;
    hopEnergy += energy(centred);
    return novelty;
  }

  /**
   * Ends a chunk, given the beam's and the lookout's outputs for it. Returns whether the hop ends
   * now, after {@code length} snapshots: when it is due, or sooner if the scene has changed.
   */
  public boolean endChunk(double[] beam, double[] noise, int length, boolean due) {
    if (!pace.steady()) {
      return due;
    }
    if (length <= CORRELATED_CHUNKS * pace.chunk()) {
      ofBeam.add(beam);
      ofNoise.add(noise);
    }
    Covariance known = covariance;
    return known == null
        ? due
        : lookout.endChunk(new Count(length, known.count().noiseSpan(), 1), due);
  }

  /** Folds the hop into the covariance. Returns null if it held nothing to learn from. */
  public @Nullable Hop endHop(int length) {
    boolean abrupt = lookout.isAbrupt();
    lookout.endHop();
    if (hopCount == 0) {
      memory.pause();
      return null;
    }
    Hop hop =
        new Hop(
            probes,
            isComplete() ? Kernels.applied(products, probes) : products,
            levels,
            hopEnergy,
            new Count(hopCount, ofNoise.span(), ofBeam.span()),
            length,
            abrupt,
            new IdentityHashMap<>());
    Covariance old = covariance;
    Covariance next;
    if (old == null) {
      next = folded(hop, null, 0, 1);
    } else {
      Change change = watches(old) ? Change.between(old, hop) : Change.NONE;
      if (isDwarfedBy(old)) {
        memory.restart();
      }
      double kept = memory.keep(old, hop, change);
      next = folded(hop, old, kept, change.ofGain() ? change.level() : 1);
      memory.review(old, hop, next, change);
    }
    adopt(
        pace.steady() && updates % EVEN_OUT_EVERY == 0
            ? SensorNoise.evened(next, knownNoise)
            : next);
    products = new double[probes.length][mean.length];
    sum = new double[mean.length];
    hopCount = 0;
    hopEnergy = 0;
    return hop;
  }

  /** The covariance of the hop and of {@code kept} old snapshots, whose power is scaled first. */
  private Covariance folded(Hop hop, @Nullable Covariance old, double kept, double scale) {
    double count = kept + hopCount;
    double past = scale * kept / count;
    double[] shift = scaled(sum, 1 / count); // of the mean, which takes its outer product out of R
    addScaled(mean, 1, multiplied(shift, levels));
    double trace = hopEnergy / count + (old == null ? 0 : past * old.trace()) - energy(shift);
    trace = Math.max(trace, Covariance.FLOOR * (energy(mean) + hopEnergy / count));
    double[][] mixed = new double[probes.length][];
    for (int k = 0; k < mixed.length; k++) {
      mixed[k] = scaled(hop.products()[k], 1 / count);
      addScaled(mixed[k], old == null ? 0 : past * old.powers()[k], probes[k]);
      addScaled(mixed[k], dot(shift, probes[k]).times(-1), shift);
    }
    HermitianEigen next =
        ModeUpdate.next(sector, probes, mixed, trace, old == null ? 0 : old.sources());
    if (++updates % REORTHOGONALIZE_EVERY == 0) {
      next =
          new HermitianEigen(
              next.values(), Bases.extend(new double[0][], next.vectors(), next.vectors().length));
    }
    Count counted = new Count(count, hop.count().noiseSpan(), hop.count().signalSpan());
    return Covariance.of(next, trace, counted, levels, knownNoise);
  }

  /** After a burst so strong that rounding hides all that follows, nothing is worth keeping. */
  private boolean isDwarfedBy(Covariance old) {
    double[] centre = divided(mean, levels);
    double power = (hopEnergy + 2 * realDot(centre, sum)) / hopCount + energy(centre);
    return power < Math.sqrt(Covariance.FLOOR) * (old.trace() + energy(centre));
  }

  private boolean watches(Covariance known) {
    return pace.steady() && Change.isTestable(known);
  }

  private void adopt(Covariance next) {
    covariance = next;
    probes = next.modes();
    levels = next.levels();
    if (pace.steady()) {
      lookout.aim(next, mean, updates, watches(next));
    }
  }

  public void transfer(StateIo io) throws IOException {
    probes = io.columns(probes, mean.length);
    products = io.columns(products, mean.length);
    memory.transfer(io);
    updates = io.field(updates);
    hopCount = io.field(hopCount);
    hopEnergy = io.field(hopEnergy);
    if (io.version() == 1) {
      io.skip(3); // sums of the power outside the sources
    } else if (pace.steady()) {
      io.fill(new double[][] {mean, sum, levels});
      lookout.transfer(io);
      ofNoise.transfer(io);
      ofBeam.transfer(io);
    }
    if (updates > 0) {
      transferCovariance(io);
    }
  }

  private void transferCovariance(StateIo io) throws IOException {
    Covariance known = covariance;
    double[] powers = known == null ? new double[probes.length] : known.powers();
    io.fill(powers);
    double trace = io.field(known == null ? 0 : known.trace());
    Count count = known == null ? new Count(0, 1, 1) : known.count();
    double snapshots = io.field(count.snapshots());
    count =
        io.version() == 1
            ? new Count(snapshots, 1, 1)
            : new Count(snapshots, io.field(count.noiseSpan()), io.field(count.signalSpan()));
    if (known == null) {
      adopt(Covariance.of(new HermitianEigen(powers, probes), trace, count, levels, knownNoise));
    }
  }
}
