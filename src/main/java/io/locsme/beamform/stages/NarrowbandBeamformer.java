package io.locsme.beamform.stages;

import static java.util.Objects.requireNonNull;

import io.locsme.array.Manifold;
import io.locsme.beamform.covariance.Adaptation;
import io.locsme.beamform.covariance.Covariance;
import io.locsme.beamform.covariance.CovarianceTracker;
import io.locsme.beamform.covariance.Innovation;
import io.locsme.beamform.covariance.IntervalStatistics;
import io.locsme.beamform.covariance.SnapshotAccumulator;
import io.locsme.beamform.covariance.UpdateScheduler;
import io.locsme.beamform.diagnostics.NarrowbandDiagnosis;
import io.locsme.beamform.diagnostics.Suppression;
import io.locsme.beamform.separation.SourceSeparation;
import io.locsme.beamform.sources.Sectors;
import io.locsme.beamform.sources.SourceFit;
import io.locsme.beamform.weights.LocsmeSg;
import io.locsme.beamform.weights.PowerInversion;
import io.locsme.beamform.weights.SnapshotRule;
import io.locsme.beamform.weights.WeightRule;
import io.locsme.linalg.Buffers;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The beams of one band: covariance → sources → separation → weights → apply. They share one
 * covariance and one fit. Snapshots are filtered a chunk at a time, and {@link #endInterval} runs
 * the other steps.
 */
public final class NarrowbandBeamformer {
  /** Is told of what the beamformer sees. It must change nothing. */
  public interface Observer {
    Observer NONE = new Observer() {};

    /**
     * Is given a bit for each snapshot of one chunk that enters the covariance. They count from
     * number {@code first}, which has this position.
     */
    default void sampled(float[] samples, int first, int added, long position) {}

    /** Is called for snapshots that were not finite. */
    default void invalid(int count) {}

    /** Is called after the weights have learnt from an interval, which is null if it was silent. */
    default void intervalEnded(@Nullable IntervalStatistics interval) {}
  }

  /** The outputs are those of the unfinished chunk. */
  public record State(
      long snapshots,
      int intervalLength,
      int intervalDone,
      CovarianceTracker.State covariance,
      SourceFit.@Nullable State fit,
      List<NarrowbandBeam.State> beams,
      List<OutputPower.State> powers,
      float[] outputs,
      SourceSeparation.@Nullable State separation) {}

  private final Adaptation adaptation;
  private final Function<Manifold, WeightRule> rules;
  private final Observer observer;
  private final CovarianceTracker tracker;
  private final UpdateScheduler scheduler;
  private final SourceSeparation separation = new SourceSeparation();
  private final Sampled sampled = new Sampled();
  private Sectors sectors;
  private List<NarrowbandBeam> beams;
  private BeamFilters filters;

  /** Null if the rules need no sources. */
  private @Nullable SourceFit fit;

  /** Whether the filters have taken up the weights since those last changed. */
  private boolean prepared;

  private long snapshots;
  private int intervalLength;
  private int intervalDone;

  /** The noise power is 0 unless it is known. */
  public NarrowbandBeamformer(
      Sectors sectors,
      Function<Manifold, WeightRule> rules,
      Adaptation adaptation,
      double noise,
      Observer observer) {
    this.sectors = sectors;
    this.rules = rules;
    this.adaptation = adaptation;
    this.observer = observer;
    tracker = new CovarianceTracker(sectors.basis(), adaptation, noise);
    scheduler = tracker.scheduler();
    beams =
        sectors.beams().stream().map(beam -> new NarrowbandBeam(beam, rules.apply(beam))).toList();
    filters = new BeamFilters(tracker, sectors, beams, adaptation.chunk());
    fit = needsFit(beams) ? new SourceFit(sectors) : null;
    intervalLength = adaptation.interval(0);
  }

  /** A direction finder, which has no beams, needs it too. */
  private static boolean needsFit(List<NarrowbandBeam> beams) {
    return beams.stream().allMatch(beam -> beam.rule() instanceof LocsmeSg);
  }

  /**
   * Filters {@code count} snapshots, from number {@code first}, into the start of each beam's
   * output.
   */
  public void process(float[] samples, int first, int count, float[][] outputs) {
    int size = adaptation.chunk();
    for (int t = 0, done = intervalDone % size; t < count; done = 0) {
      int run = Math.min(count - t, size - done);
      filterAndSample(samples, first + t, run, done);
      filters.copy(done, run, outputs, t);
      t += run;
      snapshots += run;
      intervalDone += run;
      if (done + run == size) {
        endChunk();
      }
    }
    tracker.flush();
  }

  /**
   * All snapshots are sampled if their chunk is due. Otherwise only those are that the change
   * detector finds unusual.
   */
  private void filterAndSample(float[] samples, int first, int count, int done) {
    if (!prepared) {
      tracker.prepare(fit == null ? List.of() : fit.tracks());
      filters.prepare(fit == null ? null : fit.decomposition());
      prepared = true;
    }
    int loud = filters.apply(samples, first, count, done);
    if (filters.invalid() > 0) {
      observer.invalid(filters.invalid());
    }
    separation.add(samples, first, count, snapshots, tracker.mean(), loud != 0);
    boolean due =
        filters.hadLoudChunk()
            || scheduler.samples(
                snapshots / Adaptation.CHUNK, intervalLength - intervalDone + done);
    if (due || loud != 0) {
      tracker.accumulate(samples, first, due ? (1 << count) - 1 : loud, intervalDone, sampled);
    }
    filters.switchNulls(samples, first, count, done, loud);
  }

  private final class Sampled implements SnapshotAccumulator.Listener {
    @Override
    public void sampled(float[] samples, int first, int added) {
      observer.sampled(samples, first, added, snapshots);
    }

    @Override
    public void innovated(int number, Innovation innovation, Covariance known) {
      filters.cancel(intervalDone % adaptation.chunk() + number, innovation, known);
    }
  }

  private void endChunk() {
    filters.endChunk();
    if (scheduler.measuresOversampling(intervalDone)) {
      filters.measureOversampling();
    }
    intervalLength = scheduler.endChunk(intervalDone, intervalLength);
    if (intervalDone >= intervalLength) {
      int extension = scheduler.extension(intervalDone);
      if (extension > 0 && filters.isCalm(intervalDone)) {
        intervalLength = intervalDone + extension;
      } else {
        endInterval();
      }
    }
  }

  private void endInterval() {
    IntervalStatistics interval = tracker.endInterval(intervalDone);
    if (interval != null) {
      if (fit == null) {
        tracker.update(interval, false);
      } else {
        new SourceEstimation(tracker, fit, adaptation.stationary() ? separation : null)
            .update(interval, beams);
      }
      updateWeights(requireNonNull(tracker.covariance()), interval);
    }
    filters.endInterval(intervalDone, interval == null || isMoreRecentThanCovariance(interval));
    intervalLength = scheduler.nextInterval();
    intervalDone = 0;
    prepared = false;
    observer.intervalEnded(interval);
  }

  private void updateWeights(Covariance covariance, IntervalStatistics interval) {
    for (int b = 0; b < beams.size(); b++) {
      WeightRule rule = beams.get(b).rule();
      if (rule instanceof SnapshotRule running) {
        running.endInterval(covariance);
      } else if (rule instanceof PowerInversion inversion) {
        inversion.update(covariance, tracker.mean());
      } else if (rule instanceof LocsmeSg locsme) {
        locsme.update(interval, requireNonNull(fit).beamSources(b), tracker.mean());
      }
    }
  }

  /**
   * It is so in a settled scene, and after a change that left most of the old snapshots in the
   * covariance.
   */
  private boolean isMoreRecentThanCovariance(IntervalStatistics interval) {
    double held = requireNonNull(tracker.covariance()).sampleSize().snapshots();
    boolean reliable =
        !interval.abrupt() && interval.length() >= NarrowbandDiagnosis.LEAST_SNAPSHOTS;
    return tracker.age() >= Adaptation.CONVERGENCE || (reliable && held > 2 * tracker.age());
  }

  /**
   * Goes on with other beams. Each is given by its former number, or by −1 if it is to start from
   * the known sources.
   */
  public void setBeams(Sectors next, int[] former) {
    List<NarrowbandBeam> before = beams;
    Covariance known = tracker.covariance();
    sectors = next;
    beams =
        IntStream.range(0, former.length)
            .mapToObj(
                b ->
                    former[b] >= 0
                        ? before.get(former[b])
                        : new NarrowbandBeam(next.beams().get(b), rules.apply(next.beams().get(b))))
            .toList();
    tracker.setSector(next.basis());
    if (!needsFit(beams)) {
      fit = null;
    } else if (fit != null) {
      fit.setSectors(next, former);
    } else {
      fit = known == null ? new SourceFit(next) : SourceFit.of(next, known);
    }
    for (int b = 0; b < former.length; b++) {
      if (former[b] < 0
          && fit != null
          && fit.decomposition() != null
          && beams.get(b).rule() instanceof LocsmeSg locsme) {
        locsme.join(fit.beamSources(b), tracker.mean());
      }
    }
    BeamFilters last = filters;
    filters = new BeamFilters(tracker, next, beams, adaptation.chunk());
    filters.takeOver(last, former, intervalDone);
    prepared = false;
  }

  public NarrowbandBeam beam(int number) {
    return beams.get(number);
  }

  Sectors sectors() {
    return sectors;
  }

  long snapshots() {
    return snapshots;
  }

  CovarianceTracker tracker() {
    return tracker;
  }

  /** Null if the rules need no sources. */
  @Nullable SourceFit fit() {
    return fit;
  }

  /** A beam's most recent power, or NaN if the covariance says as much. */
  double latestPower(int beam) {
    return filters.power(beam).latest(intervalDone);
  }

  /** Null unless the beam is one of power inversion, and there is a covariance. */
  @Nullable Suppression suppression(int beam) {
    Covariance known = tracker.covariance();
    return known != null && beam < beams.size() && beams.get(beam).rule() instanceof PowerInversion
        ? Suppression.of(known, beams.get(beam).weights(), latestPower(beam))
        : null;
  }

  boolean isSilent(int beam) {
    return filters.power(beam).isSilent();
  }

  public State state() {
    return new State(
        snapshots,
        intervalLength,
        intervalDone,
        tracker.state(),
        fit == null ? null : fit.state(),
        beams.stream().map(beam -> new NarrowbandBeam.State(beam.rule().state())).toList(),
        filters.powerStates(),
        filters.outputs(intervalDone % adaptation.chunk()),
        separation.state());
  }

  public void restore(State state) {
    snapshots = state.snapshots;
    intervalLength = state.intervalLength;
    intervalDone = state.intervalDone;
    tracker.restore(state.covariance);
    if (fit != null && state.fit != null) {
      fit.restore(state.fit, requireNonNull(tracker.covariance()));
    }
    for (int b = Buffers.checked(state.beams.size(), beams.size()) - 1; b >= 0; b--) {
      WeightRule.State rule = state.beams.get(b).rule();
      if (rule != null) {
        beams.get(b).rule().restore(rule);
      }
    }
    if (state.separation != null) {
      separation.restore(state.separation, sectors.array().sensors());
    }
    filters.restore(state.powers, state.outputs, intervalDone % adaptation.chunk());
    prepared = false;
  }
}
