package io.locsme.beamform;

import static io.locsme.linalg.ComplexVectors.unit;

import io.locsme.array.BadInputException;
import io.locsme.array.Direction;
import io.locsme.array.Manifold;
import io.locsme.array.Tuning;
import io.locsme.array.Wiring;
import io.locsme.beamform.covariance.Adaptation;
import io.locsme.beamform.covariance.Covariance;
import io.locsme.beamform.sources.Sectors;
import io.locsme.beamform.stages.NarrowbandBeam;
import io.locsme.beamform.stages.NarrowbandBeamformer;
import io.locsme.beamform.state.StateIo;
import io.locsme.beamform.weights.WeightRule;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * A narrowband adaptive beamformer: one complex output sample for each snapshot.
 *
 * <p>Samples are {@code re, im} pairs, sensor after sensor, snapshot after snapshot. The output
 * depends on the snapshots alone, not on how they are split into calls. Not thread-safe.
 */
public final class Beamformer {
  private final NarrowbandBeamformer bank;
  private final int sensors;
  private @Nullable Wiring wiring;

  public Beamformer(Manifold manifold, Algorithm algorithm) {
    this(manifold, algorithm, Tuning.DEFAULT);
  }

  public Beamformer(Manifold manifold, Algorithm algorithm, Tuning tuning) {
    this(
        manifold,
        algorithm.rule(manifold, tuning, Adaptation.narrowband(tuning)),
        Adaptation.narrowband(tuning),
        tuning.get("noise_power", 0));
  }

  public Beamformer(Manifold manifold, WeightRule rule, Adaptation pace, double noise) {
    bank = new NarrowbandBeamformer(Sectors.of(manifold), sector -> rule, pace, noise);
    sensors = manifold.sensors();
  }

  /** Filters whole snapshots and returns the beam. A snapshot that is not finite gives 0. */
  public float[] process(float[] samples) {
    if (samples.length % (2 * sensors) != 0) {
      throw new BadInputException(
          samples.length + " numbers are not whole snapshots of " + sensors + " re, im pairs");
    }
    float[] beam = new float[samples.length / sensors];
    process(samples, 0, beam.length / 2, beam);
    return beam;
  }

  /** Filters {@code count} snapshots, from number {@code first}, into the start of the beam. */
  public void process(float[] samples, int first, int count, float[] beam) {
    bank.process(samples, first, count, new float[][] {beam});
  }

  /** The weights w of y = wᴴx for the next snapshot, as {@code re, im} pairs. */
  public double[] weights() {
    return bank.lane(0).weights();
  }

  /** How many snapshots held a NaN or an infinity. */
  public long invalidSnapshots() {
    return bank.invalidSnapshots();
  }

  /** The blind estimate as of the last update. Asking for it does not change the beam. */
  public Estimate estimate() {
    wiring = wiring == null ? Wiring.direct(sensors) : wiring;
    return bank.estimate(0, wiring, bank.snapshots());
  }

  public void steer(Direction direction) {
    NarrowbandBeam lane = bank.lane(0);
    lane.rule.steer(unit(lane.manifold.steering(direction)));
  }

  /** Null until a hop has held something. */
  @Nullable Covariance covariance() {
    return bank.covariance();
  }

  /** Writes all that has been learnt. Every later release can read it. */
  public void save(DataOutput out) throws IOException {
    transfer(StateIo.saving(out));
  }

  /** Continues from a saved state. Call it on a new beamformer made with the same arguments. */
  public void restore(DataInput in) throws IOException {
    transfer(StateIo.loading(in));
  }

  public void transfer(StateIo io) throws IOException {
    bank.transfer(io);
  }
}
