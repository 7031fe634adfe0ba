package io.locsme.beamform;

import static io.locsme.linalg.ComplexVectors.energy;
import static io.locsme.linalg.ComplexVectors.scaled;
import static io.locsme.linalg.ComplexVectors.unit;
import static java.util.Objects.requireNonNull;

import io.locsme.array.BadInputException;
import io.locsme.array.Direction;
import io.locsme.array.Manifold;
import io.locsme.array.Tuning;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A narrowband adaptive beamformer: one complex output sample for each snapshot.
 *
 * <p>Samples are {@code re, im} pairs, sensor after sensor, snapshot after snapshot. The output
 * depends on the snapshots alone, not on how they are split into calls. Not thread-safe.
 */
public final class Beamformer {
  private static final int STATE_VERSION = 1;
  private static final double ALERT = 3;

  private final Manifold manifold;
  private final Pace pace;
  private final WeightRule rule;
  private final SceneTracker tracker;
  private final ChannelHealth health;
  private final double[] snapshot;
  private final double gain;
  private long snapshots;
  private long invalid;
  private int hopLength;
  private int hopDone;
  private double hopOutput;
  private double outputBeforeChunk;
  private boolean alerted;
  private double recentPower = Double.NaN;

  public Beamformer(Manifold manifold, Algorithm algorithm) {
    this(manifold, algorithm, Tuning.DEFAULT);
  }

  public Beamformer(Manifold manifold, Algorithm algorithm, Tuning tuning) {
    this(manifold, algorithm, tuning, Pace.narrowband(tuning), tuning.get("noise_power", 0));
  }

  Beamformer(Manifold manifold, Algorithm algorithm, Tuning tuning, Pace pace, double noise) {
    this.manifold = manifold;
    this.pace = pace;
    rule = algorithm.rule(manifold, tuning, pace);
    tracker = new SceneTracker(manifold, pace, noise);
    health = new ChannelHealth(pace.steady() ? manifold.sensors() : 0);
    snapshot = new double[2 * manifold.sensors()];
    gain = 1 / Math.sqrt(energy(manifold.steering(manifold.sector().centre())));
    hopLength = pace.hop(0);
  }

  /** Filters whole snapshots and returns the beam. A snapshot that is not finite gives 0. */
  public float[] process(float[] samples) {
    if (samples.length % snapshot.length != 0) {
      throw new BadInputException(
          samples.length
              + " numbers are not whole snapshots of "
              + manifold.sensors()
              + " re, im pairs");
    }
    float[] beam = new float[2 * (samples.length / snapshot.length)];
    process(samples, 0, beam.length / 2, beam);
    return beam;
  }

  /** Filters {@code count} snapshots, from number {@code first}, into the start of the beam. */
  public void process(float[] samples, int first, int count, float[] beam) {
    for (int t = first; t < first + count; ) {
      int run = Math.min(first + count - t, pace.chunk() - hopDone % pace.chunk());
      filter(samples, t, run, beam, 2 * (t - first));
      if (alerted || pace.studies(snapshots / pace.chunk(), tracker.age())) {
        study(samples, t, run);
      }
      t += run;
      snapshots += run;
      hopDone += run;
      if (hopDone % pace.chunk() == 0) {
        // A new interferer shows in the beam at once, even among the chunks that are passed over.
        alerted = hopOutput - outputBeforeChunk > ALERT * pace.chunk() * recentPower;
        double alarm = tracker.endChunk();
        if (alarm > 1 || hopDone >= hopLength) {
          endHop(alarm);
        }
        outputBeforeChunk = hopOutput;
      }
    }
  }

  private void filter(float[] samples, int first, int count, float[] beam, int to) {
    int length = snapshot.length;
    if (rule.adaptsEachSnapshot()) {
      Covariance covariance = tracker.covariance();
      for (int t = first; t < first + count; t++) {
        Kernels.beam(rule.weights(), gain, samples, t * length, 1, beam, to + 2 * (t - first));
        if (Kernels.load(samples, t * length, snapshot) > 0) {
          rule.adapt(snapshot, covariance == null ? 0 : covariance.noise());
        }
      }
    } else {
      Kernels.beam(rule.weights(), gain, samples, first * length, count, beam, to);
    }
    double output = hopOutput;
    for (int i = to; i < to + 2 * count; i += 2) {
      double power = (double) beam[i] * beam[i] + (double) beam[i + 1] * beam[i + 1];
      if (Double.isFinite(power)) {
        output += power;
      } else {
        beam[i] = 0;
        beam[i + 1] = 0;
        invalid++;
      }
    }
    hopOutput = output;
  }

  private void study(float[] samples, int first, int count) {
    for (int t = first; t < first + count; t++) {
      double snapshotEnergy = Kernels.load(samples, t * snapshot.length, snapshot);
      if (snapshotEnergy > 0) {
        tracker.study(snapshot, snapshotEnergy);
        health.observe(snapshot);
      }
    }
  }

  private void endHop(double alarm) {
    Hop hop = tracker.endHop(hopDone, alarm);
    if (hop != null) {
      rule.update(hop, requireNonNull(tracker.covariance()));
    }
    recentPower = hop == null || tracker.age() >= Pace.YOUNG ? hopOutput / hopDone : Double.NaN;
    hopLength = pace.hop(tracker.age());
    hopDone = 0;
    hopOutput = 0;
  }

  /** The weights w of y = wᴴx for the next snapshot, as {@code re, im} pairs. */
  public double[] weights() {
    return scaled(rule.weights(), gain);
  }

  /** How many snapshots held a NaN or an infinity. */
  public long invalidSnapshots() {
    return invalid;
  }

  /** The blind estimate as of the last update. Asking for it does not change the beam. */
  public Estimate estimate() {
    Covariance covariance = tracker.covariance();
    if (covariance == null || covariance.count() < Diagnosis.LEAST_SNAPSHOTS) {
      boolean silent = recentPower == 0 && snapshots >= Diagnosis.LEAST_SNAPSHOTS;
      return new Estimate(
          null,
          null,
          silent ? List.of(Diagnosis.noSource(null, manifold)) : List.of(),
          rule.variables());
    }
    double recent = hopDone >= Pace.YOUNG ? hopOutput / hopDone : recentPower;
    return Diagnosis.of(
        covariance, manifold, weights(), recent, health.warnings(), rule.variables());
  }

  void steer(Direction direction) {
    rule.steer(unit(manifold.steering(direction)));
  }

  Manifold manifold() {
    return manifold;
  }

  @Nullable Covariance covariance() {
    return tracker.covariance();
  }

  /** Writes all that has been learnt. Every later release can read it. */
  public void save(DataOutput out) throws IOException {
    transfer(StateIo.saving(out));
  }

  /** Continues from a saved state. Call it on a new beamformer made with the same arguments. */
  public void restore(DataInput in) throws IOException {
    transfer(StateIo.loading(in));
  }

  void transfer(StateIo io) throws IOException {
    int version = io.field(STATE_VERSION);
    if (version != STATE_VERSION || io.field(snapshot.length) != snapshot.length) {
      throw new IOException(
          "this beamformer state (version "
              + version
              + ") is from a newer release or another array");
    }
    snapshots = io.field(snapshots);
    invalid = io.field(invalid);
    hopLength = io.field(hopLength);
    hopDone = io.field(hopDone);
    hopOutput = io.field(hopOutput);
    outputBeforeChunk = io.field(outputBeforeChunk);
    alerted = io.field(alerted);
    recentPower = io.field(recentPower);
    tracker.transfer(io);
    health.transfer(io);
    rule.transfer(io);
  }
}
