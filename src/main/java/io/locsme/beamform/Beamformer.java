package io.locsme.beamform;

import static io.locsme.linalg.ComplexVectors.energy;
import static io.locsme.linalg.ComplexVectors.scaled;
import static io.locsme.linalg.ComplexVectors.unit;
import static java.util.Objects.requireNonNull;

import io.locsme.array.BadInputException;
import io.locsme.array.Direction;
import io.locsme.array.Manifold;
import io.locsme.array.Tuning;
import io.locsme.array.Wiring;
import io.locsme.beamform.diagnose.Beam;
import io.locsme.beamform.diagnose.Diagnosis;
import io.locsme.beamform.diagnose.Monitor;
import io.locsme.beamform.fit.SceneFit;
import io.locsme.beamform.receiver.Naming;
import io.locsme.beamform.rule.WeightRule;
import io.locsme.beamform.state.StateIo;
import io.locsme.beamform.track.Chance;
import io.locsme.beamform.track.Covariance;
import io.locsme.beamform.track.Hop;
import io.locsme.beamform.track.Kernels;
import io.locsme.beamform.track.Lookout;
import io.locsme.beamform.track.Novelty;
import io.locsme.beamform.track.Pace;
import io.locsme.beamform.track.SceneTracker;
import io.locsme.linalg.Complex;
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
  /** Noise alone lifts a chunk's power to this many times its mean once in 10⁷ chunks. */
  private static final double ALERT = 3;

  private final Manifold manifold;
  private final Pace pace;
  private final WeightRule rule;
  private final SceneTracker tracker;
  private final Monitor monitor;
  private final double[] snapshot;
  private final double[] beamChunk;
  private final double[] noiseChunk;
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
    this(
        manifold,
        algorithm.rule(manifold, tuning, Pace.narrowband(tuning)),
        Pace.narrowband(tuning),
        tuning.get("noise_power", 0));
  }

  Beamformer(Manifold manifold, WeightRule rule, Pace pace, double noise) {
    this.manifold = manifold;
    this.pace = pace;
    this.rule = rule;
    tracker = new SceneTracker(manifold, pace, noise);
    monitor = new Monitor(manifold, tracker, rule, pace.steady());
    snapshot = new double[2 * manifold.sensors()];
    beamChunk = new double[2 * pace.chunk()];
    noiseChunk = new double[2 * pace.chunk()];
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
      t += run;
      snapshots += run;
      hopDone += run;
      if (hopDone % pace.chunk() == 0) {
        // A source that starts shows in the beam at once, even among chunks that are passed over.
        alerted = hopOutput - outputBeforeChunk > ALERT * pace.chunk() * recentPower;
        if (tracker.endChunk(beamChunk, noiseChunk, hopDone, hopDone >= hopLength)) {
          endHop();
        }
        outputBeforeChunk = hopOutput;
      }
    }
  }

  /** Filters snapshots of one chunk, and studies those that are due, odd or loud. */
  private void filter(float[] samples, int first, int count, float[] beam, int to) {
    boolean due = alerted || tracker.studies(snapshots / pace.chunk());
    int start = 2 * (hopDone % pace.chunk());
    applyWeights(samples, first, count, start);
    Lookout lookout = tracker.lookout();
    Complex offset = rule.offset();
    Complex noiseOffset = lookout.offset();
    double loud = ALERT * Chance.limit(1) * recentPower / (gain * gain);
    double output = hopOutput;
    for (int t = 0, at = start; t < count; t++, at += 2) {
      double re = beamChunk[at];
      double im = beamChunk[at + 1];
      boolean finite = Math.abs(re) + Math.abs(im) <= Float.MAX_VALUE / gain;
      invalid += finite ? 0 : 1;
      boolean live = finite && (re != 0 || im != 0); // silence stays silence, offsets or not
      re = live ? re - offset.re() : 0;
      im = live ? im - offset.im() : 0;
      double noiseRe = live ? noiseChunk[at] - noiseOffset.re() : 0;
      double noiseIm = live ? noiseChunk[at + 1] - noiseOffset.im() : 0;
      if (lookout.hears(noiseRe * noiseRe + noiseIm * noiseIm) || due || re * re + im * im > loud) {
        Complex guarded = study(samples, first + t, snapshots + t, new Complex(re, im));
        re = guarded.re();
        im = guarded.im();
      }
      beamChunk[at] = re;
      beamChunk[at + 1] = im;
      noiseChunk[at] = noiseRe;
      noiseChunk[at + 1] = noiseIm;
      beam[to + 2 * t] = (float) (gain * re);
      beam[to + 2 * t + 1] = (float) (gain * im);
      output += gain * gain * (re * re + im * im);
    }
    hopOutput = output;
  }

  private void applyWeights(float[] samples, int first, int count, int start) {
    int length = snapshot.length;
    double[] lookout = tracker.lookout().filter();
    if (!rule.adaptsEachSnapshot()) {
      Kernels.beams(
          rule.weights(), lookout, samples, first * length, count, beamChunk, noiseChunk, start);
      return;
    }
    Covariance covariance = tracker.covariance();
    for (int t = 0; t < count; t++) {
      int from = (first + t) * length;
      Kernels.beams(
          rule.weights(), lookout, samples, from, 1, beamChunk, noiseChunk, start + 2 * t);
      if (Kernels.load(samples, from, snapshot) > 0) {
        rule.adapt(snapshot, covariance == null ? 0 : covariance.noise());
      }
    }
  }

  /** Learns from one snapshot, and returns its output less anything new that can be cancelled. */
  private Complex study(float[] samples, int index, long position, Complex output) {
    if (Kernels.load(samples, index * snapshot.length, snapshot) == 0) {
      return output;
    }
    monitor.observe(snapshot, position);
    Novelty novelty = tracker.study(snapshot);
    return novelty == null
        ? output
        : rule.guarded(output, novelty, requireNonNull(tracker.covariance()));
  }

  private void endHop() {
    Hop hop = tracker.endHop(hopDone);
    if (hop != null) {
      rule.update(hop, requireNonNull(tracker.covariance()), tracker);
    }
    recentPower = hop == null || isFresherThanCovariance(hop) ? hopOutput / hopDone : Double.NaN;
    hopLength = pace.hop(tracker.age());
    monitor.endHop(hop, snapshots);
    hopDone = 0;
    hopOutput = 0;
  }

  /**
   * In a settled scene, or after a change that left most of the old snapshots in the covariance.
   */
  private boolean isFresherThanCovariance(Hop hop) {
    double held = requireNonNull(tracker.covariance()).count().snapshots();
    boolean telling = !hop.abrupt() && hop.length() >= Diagnosis.LEAST_SNAPSHOTS;
    return tracker.age() >= Pace.YOUNG || (telling && held > 2 * tracker.age());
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
    return estimate(Wiring.direct(manifold.sensors()), snapshots);
  }

  /** In the numbers of an array file, and of a stream whose next snapshot has this index. */
  Estimate estimate(Wiring wiring, long next) {
    double recent = hopDone >= Pace.YOUNG ? hopOutput / hopDone : recentPower;
    Beam beam = new Beam(weights(), rule.offset().times(gain), recent);
    boolean silent = recentPower == 0 && snapshots >= Diagnosis.LEAST_SNAPSHOTS;
    return new Estimate(
        monitor.findings(beam, silent, new Naming(wiring, next - snapshots)), rule.variables());
  }

  void steer(Direction direction) {
    rule.steer(unit(manifold.steering(direction)));
  }

  /** Null until a hop has held something. */
  @Nullable Covariance covariance() {
    return tracker.covariance();
  }

  SpatialView view() {
    return SpatialView.of(manifold, covariance(), weights());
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
    io.begin(manifold.sensors());
    snapshots = io.field(snapshots);
    invalid = io.field(invalid);
    hopLength = io.field(hopLength);
    hopDone = io.field(hopDone);
    hopOutput = io.field(hopOutput);
    outputBeforeChunk = io.field(outputBeforeChunk);
    alerted = io.field(alerted);
    recentPower = io.field(recentPower);
    tracker.transfer(io);
    monitor.transferLevels(io);
    rule.transfer(io);
    if (io.version() > 1) {
      SceneFit fit = rule.fit();
      if (fit != null) {
        fit.transfer(io, tracker.covariance());
      }
      io.fill(pace.steady() ? new double[][] {beamChunk, noiseChunk} : new double[0][]);
    }
    if (io.version() > 2) {
      monitor.transferRest(io);
    }
  }
}
