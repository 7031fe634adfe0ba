package io.locsme.beamform;

import static io.locsme.linalg.ComplexVectors.addScaled;
import static io.locsme.linalg.ComplexVectors.dot;
import static io.locsme.linalg.ComplexVectors.energy;
import static io.locsme.linalg.ComplexVectors.realDot;
import static io.locsme.linalg.ComplexVectors.scaled;

import io.locsme.linalg.HermitianEigen;
import io.locsme.array.Manifold;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Follows the covariance of the snapshots hop by hop, and forgets it when the scene changes. */
final class SceneTracker {
  /** A chunk whose unexplained power is off by this factor ends the hop at once. */
  private static final double ALARM = 4;

  private static final double TOLERATED = 1.25;
  private static final double FAINTER = 10;
  private static final int REORTHOGONALIZE_EVERY = 64;

  private final double[][] sector;
  private final Pace pace;
  private final double knownNoise;
  private @Nullable Covariance covariance;
  private double[][] probes;
  private double[][] products;
  private double age;
  private long updates;
  private int hopCount;
  private double hopEnergy;
  private double hopResidual;
  private int chunkCount;
  private double chunkResidual;

  SceneTracker(Manifold manifold, Pace pace, double knownNoise) {
    this.sector = manifold.subspace().basis();
    this.pace = pace;
    this.knownNoise = knownNoise;
    this.probes = ModeUpdate.first(sector);
    this.products = new double[probes.length][2 * manifold.sensors()];
  }

  @Nullable Covariance covariance() {
    return covariance;
  }

  double age() {
    return age;
  }

  /** With a mode for each sensor it is cheaper to sum xxᴴ, and apply the probes once a hop. */
  private boolean isComplete() {
    return 2 * probes.length == probes[0].length;
  }

  void study(double[] x, double snapshotEnergy) {
    int sources = covariance == null ? 0 : covariance.sources();
    double residual = snapshotEnergy;
    if (isComplete()) {
      Kernels.accumulate(products, x);
      for (int k = 0; k < sources; k++) {
        residual -= dot(probes[k], x).power();
      }
    } else {
      residual -= Kernels.correlate(probes, products, sources, x);
    }
    hopCount++;
    hopEnergy += snapshotEnergy;
    hopResidual += residual;
    chunkCount++;
    chunkResidual += residual;
  }

  /** Ends a chunk. Returns the factor by which it shows an abrupt change, or 1. */
  double endChunk() {
    double surprise = surprise(chunkResidual, chunkCount, ALARM);
    chunkCount = 0;
    chunkResidual = 0;
    return surprise;
  }

  /**
   * How far the power outside the known sources is from the expected, either way; 1 if by chance.
   */
  private double surprise(double residual, int count, double tolerated) {
    Covariance known = covariance;
    if (known == null || count == 0 || !isTestable(known)) {
      return 1;
    }
    double floor = 100 * Covariance.FLOOR * known.trace();
    double ratio =
        (Math.max(0, residual) / count + floor) / (known.powerBeyond(known.sources()) + floor);
    double factor = Math.max(ratio, 1 / ratio);
    double chance = 4 / Math.sqrt((double) count * (known.sensors() - known.sources()));
    return factor > tolerated * (1 + chance) ? factor : 1;
  }

  /**
   * The factor by which the hop shows a source to have moved; 1 if by chance. Movement makes a
   * strong mode's output turn up in fainter ones, in step with it. A source that only fades does
   * not do that.
   */
  private double drift() {
    Covariance known = covariance;
    if (known == null || !isTestable(known)) {
      return 1;
    }
    double spilled = 0; // in units of the fainter modes' own power
    for (int j = 0; j < known.sources() && known.powers()[j] > FAINTER * known.noise(); j++) {
      double own =
          Math.max(realDot(probes[j], products[j]), Covariance.FLOOR * hopEnergy) * hopCount;
      double rest = energy(products[j]);
      for (int k = 0; k < known.sources(); k++) {
        double shared = dot(probes[k], products[j]).power();
        rest -= shared;
        spilled +=
            known.powers()[j] > FAINTER * known.powers()[k]
                ? shared / (own * known.powers()[k])
                : 0;
      }
      spilled += Math.max(0, rest) / (own * known.noise());
    }
    // Generous, since oversampled snapshots are far from independent.
    double tolerated =
        0.5 + 10 * known.sources() * known.sensors() * (1.0 / hopCount + 1 / known.count());
    return Math.sqrt(Math.max(1, spilled / tolerated));
  }

  private boolean isTestable(Covariance known) {
    return pace.steady() && known.count() >= 8 * (known.sources() + 2);
  }

  /** Folds the hop into the covariance. Returns null if it held nothing to learn from. */
  @Nullable Hop endHop(int length, double alarm) {
    if (hopCount == 0) {
      age = 0;
      return null;
    }
    if (isComplete()) {
      products = Kernels.applied(products, probes);
    }
    double surprise =
        Math.max(Math.max(alarm, drift()), surprise(hopResidual, hopCount, TOLERATED));
    // After a burst so strong that rounding hides all that follows, nothing is worth keeping.
    boolean drowned =
        covariance != null && hopEnergy / hopCount < 1000 * Covariance.FLOOR * covariance.trace();
    double retained = drowned ? 0 : 1 / (surprise * surprise * surprise * surprise);
    age = Math.min(age + length, 16.0 * Pace.YOUNG) * retained;
    Covariance old = covariance;
    double kept =
        old == null ? 0 : Math.max(0, Math.min(old.count() * retained, pace.memory() - hopCount));
    double count = kept + hopCount;
    double trace = (hopEnergy + (old == null ? 0 : kept * old.trace())) / count;
    double[][] mixed = new double[probes.length][];
    for (int k = 0; k < mixed.length; k++) {
      mixed[k] = scaled(products[k], 1 / count);
      if (old != null) {
        addScaled(mixed[k], kept / count * old.powers()[k], probes[k]);
      }
    }
    Hop hop = new Hop(probes, products, hopCount, age, retained < 1);
    HermitianEigen next =
        ModeUpdate.next(sector, probes, mixed, trace, old == null ? 0 : old.sources());
    probes = next.vectors();
    if (++updates % REORTHOGONALIZE_EVERY == 0) {
      probes = ModeUpdate.extend(new double[0][], probes, probes.length);
    }
    covariance = Covariance.of(probes, next.values(), trace, count, knownNoise);
    products = new double[probes.length][probes[0].length];
    hopCount = 0;
    hopEnergy = 0;
    hopResidual = 0;
    return hop;
  }

  void transfer(StateIo io) throws IOException {
    int length = sector[0].length;
    probes = io.columns(probes, length);
    products = io.columns(products, length);
    age = io.field(age);
    updates = io.field(updates);
    hopCount = io.field(hopCount);
    hopEnergy = io.field(hopEnergy);
    hopResidual = io.field(hopResidual);
    chunkCount = io.field(chunkCount);
    chunkResidual = io.field(chunkResidual);
    if (updates > 0) {
      Covariance known = covariance;
      double[] powers = known == null ? new double[probes.length] : known.powers();
      io.fill(powers);
      double trace = io.field(known == null ? 0 : known.trace());
      double count = io.field(known == null ? 0 : known.count());
      covariance = Covariance.of(probes, powers, trace, count, knownNoise);
    }
  }
}
