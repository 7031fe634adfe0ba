package io.locsme.beamform;

import static java.util.Objects.requireNonNull;

import io.locsme.array.Manifold;
import io.locsme.array.Wiring;
import io.locsme.beamform.diagnose.Diagnosis;
import io.locsme.beamform.diagnose.Findings;
import io.locsme.beamform.diagnose.Monitor;
import io.locsme.beamform.fit.SceneFit;
import io.locsme.beamform.fit.Sectors;
import io.locsme.beamform.receiver.Naming;
import io.locsme.beamform.rule.Listening;
import io.locsme.beamform.rule.WeightRule;
import io.locsme.beamform.state.StateIo;
import io.locsme.beamform.track.Covariance;
import io.locsme.beamform.track.Hop;
import io.locsme.beamform.track.Kernels;
import io.locsme.beamform.track.Lookout;
import io.locsme.beamform.track.Novelty;
import io.locsme.beamform.track.Pace;
import io.locsme.beamform.track.SceneTracker;
import io.locsme.linalg.Complex;
import java.io.IOException;
import java.util.Arrays;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The narrowband beams of one array. They share one covariance and one fit. */
final class BeamBank {
  private final Pace pace;
  private final SceneTracker tracker;
  private final Monitor monitor;
  private final double[] snapshot;
  private final double[] noiseChunk;
  private Sectors sectors;

  /** A direction finder has one, whose output is not used. */
  private Lane[] lanes;

  /** Null unless the weights come from it. */
  private @Nullable SceneFit fit;

  /** Made for the status where there is no other, at most once a hop. */
  private @Nullable SceneFit passingFit;

  private HopListener listener = hop -> {};
  private long snapshots;
  private long invalid;
  private int hopLength;
  private int hopDone;

  interface HopListener {
    /** After the beams have learnt from it. Null if it held nothing. */
    void ended(@Nullable Hop hop);
  }

  BeamBank(Sectors sectors, Function<Manifold, WeightRule> rules, Pace pace, double noise) {
    int sensors = sectors.survey().sensors();
    this.sectors = sectors;
    this.pace = pace;
    tracker = new SceneTracker(sectors.basis(), pace, noise);
    monitor = new Monitor(sensors, tracker, pace.steady());
    snapshot = new double[2 * sensors];
    noiseChunk = new double[2 * pace.chunk()];
    hopLength = pace.hop(0);
    lanes = newLanes(sectors, rules, pace);
    fit = lanes[0].rule.followsFit() ? new SceneFit(sectors) : null;
  }

  private static Lane[] newLanes(Sectors sectors, Function<Manifold, WeightRule> rules, Pace pace) {
    Manifold survey = sectors.survey();
    return sectors.beams().isEmpty()
        ? new Lane[] {new Lane(survey, new Listening(survey.sensors()), pace)}
        : sectors.beams().stream().map(m -> new Lane(m, rules.apply(m), pace)).toArray(Lane[]::new);
  }

  void listen(HopListener next) {
    listener = next;
  }

  /**
   * Goes on with other beams. Each has its former number, or −1 if it is new or has moved, and then
   * starts from the fit.
   */
  void aim(Sectors next, int[] former, Function<Manifold, WeightRule> rules) {
    Lane[] before = lanes;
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
      fit = known == null ? new SceneFit(next) : SceneFit.of(next, known);
    }
    for (int b = 0; b < lanes.length; b++) {
      if (b < former.length && former[b] >= 0) {
        lanes[b] = before[former[b]];
      } else if (known != null) {
        follow(b, null);
        lanes[b].catchUp(known, hopDone);
      }
    }
  }

  /** Filters {@code count} snapshots, from number {@code first}, into the start of each beam. */
  void process(float[] samples, int first, int count, float[][] beams) {
    Filtering filtering = new Filtering(lanes, tracker, noiseChunk, samples);
    for (int t = first; t < first + count; ) {
      int run = Math.min(first + count - t, pace.chunk() - hopDone % pace.chunk());
      int start = 2 * (hopDone % pace.chunk());
      filtering.apply(t, run, start, Math.min(first + count - t, hopLength - hopDone));
      examine(samples, t, run, start);
      for (int b = 0; b < lanes.length; b++) {
        lanes[b].emit(start, run, beams[b], 2 * (t - first));
      }
      t += run;
      snapshots += run;
      hopDone += run;
      if (hopDone % pace.chunk() == 0) {
        for (Lane lane : lanes) {
          lane.endChunk();
        }
        if (tracker.endChunk(loudest().chunk, noiseChunk, hopDone, hopDone >= hopLength)) {
          endHop();
          filtering.discard();
        }
      }
    }
  }

  /** Studies those snapshots of one chunk that are due, odd or loud. */
  private void examine(float[] samples, int first, int count, int start) {
    Lookout lookout = tracker.lookout();
    Complex offset = lookout.offset();
    double[] lead = lanes[0].chunk;
    int studied = tracker.studies(snapshots / pace.chunk()) ? -1 : 0;
    for (int t = 0, at = start; t < count; t++, at += 2) {
      boolean finite = lanes[0].isFinite(at);
      invalid += finite ? 0 : 1;
      boolean live = finite && (lead[at] != 0 || lead[at + 1] != 0);
      double re = live ? noiseChunk[at] - offset.re() : 0;
      double im = live ? noiseChunk[at + 1] - offset.im() : 0;
      noiseChunk[at] = re;
      noiseChunk[at + 1] = im;
      studied |= lookout.hears(re * re + im * im) ? 1 << t : 0;
    }
    for (Lane lane : lanes) {
      studied |= lane.centre(start, count) | (lane.alerted() ? -1 : 0);
    }
    for (int t = 0; t < count && studied >>> t != 0; t++) {
      if ((studied >>> t & 1) != 0) {
        study(samples, first + t, snapshots + t, start + 2 * t);
      }
    }
  }

  private void study(float[] samples, int index, long position, int at) {
    if (Kernels.load(samples, index * snapshot.length, snapshot) == 0) {
      return;
    }
    monitor.observe(snapshot, position);
    Novelty novelty = tracker.study(snapshot);
    for (int b = 0; novelty != null && b < lanes.length; b++) {
      lanes[b].guard(at, novelty, requireNonNull(tracker.covariance()));
    }
  }

  /** The beam whose oversampling does the most harm. */
  private Lane loudest() {
    Lane loudest = lanes[0];
    for (Lane lane : lanes) {
      loudest = lane.hopOutput() > loudest.hopOutput() ? lane : loudest;
    }
    return loudest;
  }

  private void endHop() {
    Hop hop = tracker.endHop(hopDone);
    passingFit = null;
    if (hop != null) {
      Covariance covariance = requireNonNull(tracker.covariance());
      if (fit != null) {
        fit.update(covariance, hop);
      }
      for (int b = 0; b < lanes.length; b++) {
        lanes[b].rule.update(hop, covariance, tracker);
        follow(b, hop);
      }
    }
    for (Lane lane : lanes) {
      lane.endHop(hopDone, hop == null || isFresherThanCovariance(hop));
    }
    hopLength = pace.hop(tracker.age());
    hopDone = 0;
    listener.ended(hop);
  }

  private void follow(int beam, @Nullable Hop hop) {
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
  private boolean isFresherThanCovariance(Hop hop) {
    double held = requireNonNull(tracker.covariance()).count().snapshots();
    boolean telling = !hop.abrupt() && hop.length() >= Diagnosis.LEAST_SNAPSHOTS;
    return tracker.age() >= Pace.YOUNG || (telling && held > 2 * tracker.age());
  }

  Lane lane(int beam) {
    return lanes[beam];
  }

  Sectors sectors() {
    return sectors;
  }

  long snapshots() {
    return snapshots;
  }

  long invalidSnapshots() {
    return invalid;
  }

  /** Null until a hop has held something. */
  @Nullable Covariance covariance() {
    return tracker.covariance();
  }

  /** Whether {@link #fit} costs nothing. */
  boolean keepsFit() {
    return fit != null;
  }

  /** Null while too little has been heard. */
  @Nullable SceneFit fit() {
    Covariance known = tracker.covariance();
    if (known == null || known.count().snapshots() < Diagnosis.LEAST_SNAPSHOTS) {
      return null;
    }
    if (fit != null && fit.decomposition() != null) {
      return fit;
    }
    if (passingFit == null) {
      passingFit = SceneFit.of(sectors, known);
    }
    return passingFit;
  }

  /** In the numbers of an array file, and of a stream whose next snapshot has this index. */
  Estimate estimate(int beam, Wiring wiring, long next) {
    Lane lane = lanes[beam];
    SceneFit known = fit();
    Findings findings = Findings.NONE;
    if (known != null) {
      Naming naming = new Naming(wiring, next - snapshots);
      if (!sectors.beams().isEmpty()) {
        findings = Diagnosis.of(known, beam, tracker.mean(), lane.beam(hopDone), naming);
      }
      findings = findings.with(monitor.warnings(requireNonNull(covariance()), naming));
    } else if (lane.isSilent() && snapshots >= Diagnosis.LEAST_SNAPSHOTS) {
      findings = Findings.SILENCE;
    }
    return new Estimate(findings, lane.rule.variables());
  }

  void transfer(StateIo io) throws IOException {
    io.begin(snapshot.length / 2);
    snapshots = io.field(snapshots);
    invalid = io.field(invalid);
    hopLength = io.field(hopLength);
    hopDone = io.field(hopDone);
    for (Lane lane : lanes) {
      lane.transferPower(io);
    }
    tracker.transfer(io);
    monitor.transferLevels(io);
    for (Lane lane : lanes) {
      lane.rule.transfer(io);
    }
    if (io.version() > 1 && fit != null) {
      fit.transfer(io, tracker.covariance());
    }
    if (io.version() > 1 && pace.steady()) {
      io.fill(Arrays.stream(lanes).map(lane -> lane.chunk).toArray(double[][]::new));
      io.fill(noiseChunk);
    }
    if (io.version() > 2 && pace.steady()) {
      monitor.transferRest(io);
      for (Lane lane : lanes) {
        lane.heard.transfer(io);
      }
    }
  }
}
