package io.locsme.beamform.stages;

import static java.util.Objects.requireNonNull;

import io.locsme.array.Manifold;
import io.locsme.array.Wiring;
import io.locsme.beamform.Estimate;
import io.locsme.beamform.covariance.Adaptation;
import io.locsme.beamform.covariance.Covariance;
import io.locsme.beamform.covariance.CovarianceTracker;
import io.locsme.beamform.covariance.Innovation;
import io.locsme.beamform.covariance.IntervalStatistics;
import io.locsme.beamform.covariance.SnapshotAccumulator;
import io.locsme.beamform.covariance.UpdateScheduler;
import io.locsme.beamform.diagnostics.Findings;
import io.locsme.beamform.diagnostics.Monitor;
import io.locsme.beamform.diagnostics.NarrowbandDiagnosis;
import io.locsme.beamform.health.UserNumbering;
import io.locsme.beamform.sources.Sectors;
import io.locsme.beamform.sources.SourceFit;
import io.locsme.beamform.state.StateIo;
import io.locsme.beamform.weights.Listening;
import io.locsme.beamform.weights.WeightRule;
import java.io.IOException;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The narrowband beams of one array. They share one covariance and one fit. */
public final class NarrowbandBeamformer {
  private final Adaptation pace;
  private final CovarianceTracker tracker;
  private final UpdateScheduler cadence;
  private final Monitor monitor;
  private final Studied studied = new Studied();
  private Sectors sectors;

  /** A direction finder has one, whose output is not used. */
  private NarrowbandBeam[] lanes;

  private ChunkFilter filtering;

  /** Whether the filters have been laid out since the weights last changed. */
  private boolean aimed;

  /** Null unless the weights come from it. */
  private @Nullable SourceFit fit;

  /** Made for the status where there is no other, at most once a hop. */
  private @Nullable SourceFit passingFit;

  private HopListener listener = hop -> {};
  private long snapshots;
  private long invalid;
  private int hopLength;
  private int hopDone;

  public interface HopListener {
    /** After the beams have learnt from it. Null if it held nothing. */
    void ended(@Nullable IntervalStatistics hop);
  }

  public NarrowbandBeamformer(
      Sectors sectors, Function<Manifold, WeightRule> rules, Adaptation pace, double noise) {
    int sensors = sectors.survey().sensors();
    this.sectors = sectors;
    this.pace = pace;
    tracker = new CovarianceTracker(sectors.basis(), pace, noise);
    cadence = tracker.cadence();
    monitor = new Monitor(sensors, tracker, pace.steady());
    hopLength = pace.hop(0);
    lanes = newLanes(sectors, rules, pace);
    filtering = new ChunkFilter(lanes, tracker, pace.chunk());
    fit = lanes[0].rule.followsFit() ? new SourceFit(sectors) : null;
  }

  private static NarrowbandBeam[] newLanes(
      Sectors sectors, Function<Manifold, WeightRule> rules, Adaptation pace) {
    Manifold survey = sectors.survey();
    return sectors.beams().isEmpty()
        ? new NarrowbandBeam[] {new NarrowbandBeam(survey, new Listening(survey.sensors()), pace)}
        : sectors.beams().stream()
            .map(m -> new NarrowbandBeam(m, rules.apply(m), pace))
            .toArray(NarrowbandBeam[]::new);
  }

  public void listen(HopListener next) {
    listener = next;
  }

  /**
   * Goes on with other beams. Each has its former number, or −1 if it is new or has moved, and then
   * starts from the fit.
   */
  public void aim(Sectors next, int[] former, Function<Manifold, WeightRule> rules) {
    NarrowbandBeam[] before = lanes;
    sectors = next;
    lanes = newLanes(next, rules, pace);
    tracker.span(next.basis());
    passingFit = null;
    Covariance known = tracker.covariance();
    if (!lanes[0].rule.followsFit()) {
      fit = null;
    } else if (fit != null) {
      fit.aim(next, former);
    } else {
      fit = known == null ? new SourceFit(next) : SourceFit.of(next, known);
    }
    for (int b = 0; b < lanes.length; b++) {
      if (b < former.length && former[b] >= 0) {
        lanes[b] = before[former[b]];
      } else if (known != null) {
        follow(b, null);
        lanes[b].catchUp(known, hopDone);
      }
    }
    filtering = filtering.forOther(lanes, former);
    aimed = false;
  }

  /** Filters {@code count} snapshots, from number {@code first}, into the start of each beam. */
  public void process(float[] samples, int first, int count, float[][] beams) {
    int size = pace.chunk();
    for (int t = 0, done = hopDone % size; t < count; done = 0) {
      int run = Math.min(count - t, size - done);
      examine(samples, first + t, run, done);
      filtering.emit(done, run, beams, t);
      t += run;
      snapshots += run;
      hopDone += run;
      if (done + run == size) {
        endChunk();
      }
    }
    tracker.settle();
  }

  /** Filters snapshots of a chunk, of which so many are done, and studies the due, odd or loud. */
  private void examine(float[] samples, int first, int count, int done) {
    if (!aimed) {
      tracker.aim(fit == null ? List.of() : fit.tracks());
      filtering.aim();
      aimed = true;
    }
    int picked = filtering.apply(samples, first, count, done);
    invalid += filtering.invalid();
    boolean all = cadence.studies(snapshots / Adaptation.CHUNK, hopLength - hopDone + done);
    for (NarrowbandBeam lane : lanes) {
      all |= lane.alerted();
    }
    if (all || picked != 0) {
      tracker.study(samples, first, all ? (1 << count) - 1 : picked, hopDone, studied);
    }
  }

  private final class Studied implements SnapshotAccumulator.Witness {
    @Override
    public void saw(int number, double[] x) {
      monitor.observe(x, snapshots + number);
    }

    @Override
    public void found(int number, Innovation novelty, Covariance known) {
      filtering.guard(hopDone % pace.chunk() + number, novelty, known);
    }
  }

  private void endChunk() {
    filtering.endChunk();
    if (cadence.correlates(hopDone)) {
      tracker.correlate(filtering.outputs(loudest() + 1), filtering.outputs(0));
    }
    hopLength = cadence.endChunk(hopDone, hopLength);
    if (hopDone >= hopLength) {
      int respite = cadence.respite(hopDone);
      for (NarrowbandBeam lane : lanes) {
        respite = lane.isCalm(hopDone) ? respite : 0;
      }
      hopLength = hopDone + respite;
      if (respite == 0) {
        endHop();
      }
    }
  }

  /** The beam whose oversampling does the most harm. */
  private int loudest() {
    int loudest = 0;
    for (int b = 1; b < lanes.length; b++) {
      loudest = lanes[b].hopOutput() > lanes[loudest].hopOutput() ? b : loudest;
    }
    return loudest;
  }

  private void endHop() {
    IntervalStatistics hop = tracker.endHop(hopDone);
    passingFit = null;
    if (hop != null) {
      Covariance covariance = requireNonNull(tracker.covariance());
      if (fit != null) {
        fit.update(hop, tracker);
      }
      for (int b = 0; b < lanes.length; b++) {
        lanes[b].rule.update(hop, covariance, tracker);
        follow(b, hop);
      }
    }
    for (NarrowbandBeam lane : lanes) {
      lane.endHop(hopDone, hop == null || isFresherThanCovariance(hop));
    }
    hopLength = cadence.nextHop();
    aimed = false;
    hopDone = 0;
    listener.ended(hop);
  }

  private void follow(int beam, @Nullable IntervalStatistics hop) {
    if (fit != null && fit.decomposition() != null && !sectors.beams().isEmpty()) {
      lanes[beam].rule.follow(hop, fit.explanation(beam), tracker);
      if (hop != null && pace.steady()) {
        lanes[beam].heard.note(fit.explanation(beam), hop, snapshots);
      }
    }
  }

  /**
   * In a settled scene, or after a change that left most of the old snapshots in the covariance.
   */
  private boolean isFresherThanCovariance(IntervalStatistics hop) {
    double held = requireNonNull(tracker.covariance()).count().snapshots();
    boolean telling = !hop.abrupt() && hop.length() >= NarrowbandDiagnosis.LEAST_SNAPSHOTS;
    return tracker.age() >= Adaptation.YOUNG || (telling && held > 2 * tracker.age());
  }

  public NarrowbandBeam lane(int beam) {
    return lanes[beam];
  }

  public Sectors sectors() {
    return sectors;
  }

  public long snapshots() {
    return snapshots;
  }

  public long invalidSnapshots() {
    return invalid;
  }

  /** Null until a hop has held something. */
  public @Nullable Covariance covariance() {
    return tracker.covariance();
  }

  /** Whether {@link #fit} costs nothing. */
  public boolean keepsFit() {
    return fit != null;
  }

  /** Null while too little has been heard. */
  public @Nullable SourceFit fit() {
    Covariance known = tracker.covariance();
    if (known == null || known.count().snapshots() < NarrowbandDiagnosis.LEAST_SNAPSHOTS) {
      return null;
    }
    if (fit != null && fit.decomposition() != null) {
      return fit;
    }
    if (passingFit == null) {
      passingFit = SourceFit.of(sectors, known);
    }
    return passingFit;
  }

  /** In the numbers of an array file, and of a stream whose next snapshot has this index. */
  public Estimate estimate(int beam, Wiring wiring, long next) {
    NarrowbandBeam lane = lanes[beam];
    SourceFit known = fit();
    Findings findings = Findings.NONE;
    if (known != null) {
      UserNumbering naming = new UserNumbering(wiring, next - snapshots);
      if (!sectors.beams().isEmpty()) {
        findings = NarrowbandDiagnosis.of(known, beam, tracker.mean(), lane.beam(hopDone), naming);
      }
      findings = findings.with(monitor.warnings(requireNonNull(covariance()), naming));
    } else if (lane.isSilent() && snapshots >= NarrowbandDiagnosis.LEAST_SNAPSHOTS) {
      findings = Findings.SILENCE;
    }
    return new Estimate(findings, lane.rule.variables());
  }

  public void transfer(StateIo io) throws IOException {
    io.begin(sectors.survey().sensors());
    aimed &= !io.loads();
    snapshots = io.field(snapshots);
    invalid = io.field(invalid);
    hopLength = io.field(hopLength);
    hopDone = io.field(hopDone);
    for (NarrowbandBeam lane : lanes) {
      lane.transferPower(io);
    }
    tracker.transfer(io);
    monitor.transferLevels(io);
    for (NarrowbandBeam lane : lanes) {
      lane.rule.transfer(io);
    }
    if (io.version() > 1 && fit != null) {
      fit.transfer(io, tracker.covariance());
    }
    if (io.version() > 3) {
      filtering.transfer(io, hopDone % pace.chunk());
    } else if (io.version() > 1 && pace.steady()) {
      filtering.loadEarlier(io);
    }
    if (io.version() > 2 && pace.steady()) {
      monitor.transferRest(io);
      for (NarrowbandBeam lane : lanes) {
        lane.heard.transfer(io);
      }
    }
  }
}
