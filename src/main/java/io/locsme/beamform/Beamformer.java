package io.locsme.beamform;

import io.locsme.array.BadInputException;
import io.locsme.array.Manifold;
import io.locsme.array.Tuning;
import io.locsme.array.Wiring;
import io.locsme.beamform.covariance.Adaptation;
import io.locsme.beamform.covariance.Covariance;
import io.locsme.beamform.filterbank.Snapshots;
import io.locsme.beamform.health.ReceiverHealth;
import io.locsme.beamform.health.UserNumbering;
import io.locsme.beamform.sources.Sectors;
import io.locsme.beamform.stages.NarrowbandStage;
import io.locsme.beamform.state.StateFiles;
import io.locsme.beamform.state.StreamState;
import io.locsme.beamform.weights.WeightRule;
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
  private final NarrowbandStage stage;
  private final ReceiverHealth health;
  private final StateFiles.Narrowband kind;
  private final int sensors;
  private final Wiring wiring;
  private final float[][] beams = new float[1][];

  public Beamformer(Manifold manifold, Algorithm algorithm) {
    this(manifold, algorithm, Tuning.DEFAULT);
  }

  public Beamformer(Manifold manifold, Algorithm algorithm, Tuning tuning) {
    this(
        manifold,
        algorithm,
        tuning,
        WeightRule.of(algorithm, manifold, tuning, Adaptation.narrowband(tuning)));
  }

  Beamformer(Manifold manifold, Algorithm algorithm, Tuning tuning, WeightRule rule) {
    sensors = manifold.sensors();
    health = ReceiverHealth.ofRadio(sensors);
    stage =
        new NarrowbandStage(
            Sectors.of(manifold),
            beam -> rule,
            tuning,
            health,
            /* tracksSources= */ false,
            /* atTuning= */ true,
            /* rateHz= */ 0);
    kind = new StateFiles.Narrowband(Sectors.of(manifold), algorithm, tuning.get("noise_power", 0));
    wiring = Wiring.direct(sensors);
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
    beams[0] = beam;
    stage.process(new Snapshots(samples, first, count), beams);
  }

  /** The weights w of y = wᴴx for the next snapshot, as {@code re, im} pairs. */
  public double[] weights() {
    return stage.beamformer().beam(0).weights();
  }

  /** How many snapshots held a NaN or an infinity. */
  public long invalidSnapshots() {
    return health.invalidSnapshots();
  }

  /** The blind estimate as of the last update. Asking for it does not change the beam. */
  public Estimate estimate() {
    UserNumbering numbering = new UserNumbering(wiring, 0);
    return new Estimate(
        stage.findings(0, numbering).with(health.warnings(numbering)), stage.variables(0));
  }

  /** Null until an interval has held a snapshot that is not silent. */
  @Nullable Covariance covariance() {
    return stage.covariance();
  }

  /** Writes all that has been learnt. Every later release can read it. */
  public void save(DataOutput out) throws IOException {
    StateFiles.write(new StreamState(0, null, health.state(), stage.state(), List.of()), out);
  }

  /** Continues from a saved state. Call it on a new beamformer made with the same arguments. */
  public void restore(DataInput in) throws IOException {
    try {
      StreamState state = StateFiles.read(in, kind);
      health.restore(state.health());
      stage.restore(state.allBands().get(0).stage());
    } catch (RuntimeException e) {
      throw StateFiles.unsuitable(e);
    }
  }
}
