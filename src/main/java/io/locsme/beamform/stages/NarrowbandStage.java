package io.locsme.beamform.stages;

import static java.util.Objects.requireNonNull;

import io.locsme.array.Manifold;
import io.locsme.array.Tuning;
import io.locsme.beamform.covariance.Adaptation;
import io.locsme.beamform.covariance.Covariance;
import io.locsme.beamform.covariance.CovarianceTracker;
import io.locsme.beamform.covariance.IntervalStatistics;
import io.locsme.beamform.detection.Detection;
import io.locsme.beamform.detection.DetectionLog;
import io.locsme.beamform.detection.OnOffTimes;
import io.locsme.beamform.diagnostics.BeamOutput;
import io.locsme.beamform.diagnostics.CrowdingCheck;
import io.locsme.beamform.diagnostics.Findings;
import io.locsme.beamform.diagnostics.LastHeard;
import io.locsme.beamform.diagnostics.NarrowbandDiagnosis;
import io.locsme.beamform.diagnostics.SpatialView;
import io.locsme.beamform.diagnostics.Suppression;
import io.locsme.beamform.filterbank.Snapshots;
import io.locsme.beamform.health.ChannelLevels;
import io.locsme.beamform.health.ReceiverHealth;
import io.locsme.beamform.health.UserNumbering;
import io.locsme.beamform.sources.Sectors;
import io.locsme.beamform.sources.Source;
import io.locsme.beamform.sources.SourceComponent;
import io.locsme.beamform.sources.SourceFit;
import io.locsme.beamform.sources.TrackManager;
import io.locsme.beamform.weights.WeightRule;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The stage for a stream of one band: a {@link NarrowbandBeamformer}, and what its statuses need.
 */
public final class NarrowbandStage implements BeamformingStage<Snapshots, float[][]> {
  private static final Snapshots NOTHING = new Snapshots(new float[0], 0, 0);

  public record State(
      NarrowbandBeamformer.State beamformer,
      List<LastHeard.State> heard,
      TrackManager.@Nullable State tracks,
      CrowdingCheck.@Nullable State crowding,
      OnOffTimes.@Nullable State times,
      DetectionLog.@Nullable State log)
      implements BeamformingStage.State {}

  private final NarrowbandBeamformer beamformer;
  private final @Nullable ReceiverHealth health;
  private final SourceList tracks;
  private final boolean tracksSources;
  private final CrowdingCheck crowding;

  /** Whether the band is centred on the tuning, where receivers have their DC offsets. */
  private final boolean atTuning;

  private List<LastHeard> heard;

  /** The frame that is being filtered, its position, and how far the check for crowding has got. */
  private Snapshots current = NOTHING;

  private long currentFrom;

  private long checked;

  /**
   * A fit for the status alone, where the beamformer keeps none. It holds until the next interval
   * ends.
   */
  private @Nullable SourceFit statusFit;

  /**
   * The health checks, if there are any, are given the snapshots that are sampled anyway. Sources
   * get no ids and no detections unless they are tracked. The rate is 0 if unknown.
   */
  public NarrowbandStage(
      Sectors sectors,
      Function<Manifold, WeightRule> rules,
      Tuning tuning,
      @Nullable ReceiverHealth health,
      boolean tracksSources,
      boolean atTuning,
      double rateHz) {
    this.atTuning = atTuning;
    this.health = health;
    this.tracksSources = tracksSources;
    crowding = new CrowdingCheck(sectors.array().sensors());
    beamformer =
        new NarrowbandBeamformer(
            sectors,
            rules,
            Adaptation.narrowband(tuning),
            tuning.get("noise_power", 0),
            new Observer());
    tracks = new SourceList(beamformer, rateHz);
    heard = sectors.beams().stream().map(beam -> new LastHeard()).toList();
  }

  public NarrowbandBeamformer beamformer() {
    return beamformer;
  }

  @Override
  public float[][] process(Snapshots frame, long position) {
    float[][] beams = new float[heard.size()][];
    Arrays.setAll(beams, b -> new float[2 * frame.count()]);
    if (frame.whole()) {
      process(frame, beams);
    } else {
      for (int b = 0; b < beams.length; b++) {
        beamformer.beam(b).apply(frame, beams[b]);
      }
    }
    return beams;
  }

  /** Filters whole snapshots into the start of each beam. */
  public void process(Snapshots frame, float[][] beams) {
    current = frame;
    currentFrom = beamformer.snapshots();
    checked = currentFrom;
    beamformer.process(frame.samples(), frame.first(), frame.count(), beams);
    checkCrowding();
    current = NOTHING;
  }

  /** Brings the check up to where the beamformer is. */
  private void checkCrowding() {
    int count = (int) (beamformer.snapshots() - checked);
    crowding.add(current.samples(), current.first() + (int) (checked - currentFrom), count);
    checked += count;
  }

  private final class Observer implements NarrowbandBeamformer.Observer {
    @Override
    public void sampled(float[] samples, int first, int added, long position) {
      CovarianceTracker tracker = beamformer.tracker();
      tracks.sampled(samples, first, added, position);
      if (health != null && tracker.scheduler().checksHealth(position / Adaptation.CHUNK)) {
        Covariance known = tracker.covariance();
        double oversampling = known == null ? 1 : known.sampleSize().noiseOversampling();
        health.observe(samples, first, added, tracker.mean(), oversampling, position);
      }
    }

    @Override
    public void invalid(int count) {
      if (health != null) {
        health.addInvalid(count);
      }
    }

    @Override
    public void intervalEnded(@Nullable IntervalStatistics interval) {
      statusFit = null;
      checkCrowding();
      if (interval != null) {
        crowding.consider(requireNonNull(covariance()), beamformer.tracker().mean(), checked);
      }
      if (tracksSources) {
        tracks.update(interval, NarrowbandStage.this::fit);
      }
      SourceFit fit = statusFit != null ? statusFit : beamformer.fit();
      for (int b = 0; b < heard.size() && fit != null && interval != null; b++) {
        heard
            .get(b)
            .note(
                beamformer.beam(b).manifold(),
                fit.beamSources(b),
                interval,
                beamformer.snapshots());
      }
    }
  }

  private Manifold array() {
    return beamformer.sectors().array();
  }

  /** Null while there are too few snapshots. */
  private @Nullable SourceFit fit() {
    Covariance known = covariance();
    SourceFit kept = beamformer.fit();
    if (known == null || known.sampleSize().snapshots() < NarrowbandDiagnosis.LEAST_SNAPSHOTS) {
      return null;
    }
    if (kept != null && kept.decomposition() != null) {
      return kept;
    }
    if (statusFit == null) {
      statusFit = SourceFit.of(beamformer.sectors(), known);
    }
    return statusFit;
  }

  /** Null until an interval has held a snapshot that is not silent. */
  public @Nullable Covariance covariance() {
    return beamformer.tracker().covariance();
  }

  /** A beam whose sector has moved starts anew from the known sources. */
  @Override
  public void setBeams(StreamModel model, int[] former) {
    Sectors next = ((NarrowbandModel) model).sectors();
    int[] unmoved =
        IntStream.range(0, former.length)
            .map(
                b ->
                    former[b] >= 0
                            && beamformer
                                .beam(former[b])
                                .manifold()
                                .sector()
                                .equals(next.beams().get(b).sector())
                        ? former[b]
                        : -1)
            .toArray();
    List<LastHeard> before = heard;
    heard = Arrays.stream(unmoved).mapToObj(b -> b < 0 ? new LastHeard() : before.get(b)).toList();
    beamformer.setBeams(next, unmoved);
    statusFit = null;
    tracks.startInterval();
  }

  @Override
  public List<Detection> takeDetections() {
    return tracks.log().take();
  }

  @Override
  public void endDetections(long position) {
    tracks.flush();
  }

  @Override
  public void setHeading(double degrees) {
    tracks.setHeading(degrees);
  }

  @Override
  public Findings findings(int number, UserNumbering numbering) {
    SourceFit fit = fit();
    if (fit == null) {
      return beamformer.isSilent(number)
              && beamformer.snapshots() >= NarrowbandDiagnosis.LEAST_SNAPSHOTS
          ? Findings.SILENCE
          : Findings.NONE;
    }
    Suppression suppression = beamformer.suppression(number);
    Findings findings;
    if (suppression != null) {
      findings =
          suppression.findings(requireNonNull(covariance()), beamformer.tracker().knowsNoise());
    } else if (heard.isEmpty()) {
      findings = NarrowbandDiagnosis.ofFinder(tracks.present());
    } else {
      NarrowbandBeam beam = beamformer.beam(number);
      BeamOutput output =
          new BeamOutput(
              beam.manifold(),
              beam.weights(),
              beam.offset(),
              beamformer.latestPower(number),
              heard.get(number));
      findings =
          NarrowbandDiagnosis.of(
              fit, number, beamformer.tracker().mean(), atTuning, output, numbering);
    }
    return crowding
        .applyTo(findings)
        .with(ChannelLevels.noiseWarnings(requireNonNull(covariance()), numbering));
  }

  @Override
  public @Nullable List<Source> sources(int beam) {
    if (!tracks.isKnown()) {
      return null;
    }
    SourceFit fit = heard.isEmpty() || beamformer.suppression(beam) != null ? null : fit();
    Manifold manifold = manifold(beam);
    return tracks.present().stream()
        .map(
            source ->
                source.seenBy(
                    manifold.grid().folded(source.direction()),
                    fit != null
                        && fit.beamSources(beam).wants(manifold.steering(source.direction()))))
        .toList();
  }

  /** The weights that pass a source and block the others. Null if the fit does not have it. */
  public double @Nullable [] filterOf(Source source) {
    SourceFit fit = fit();
    List<SourceComponent> located =
        fit == null ? List.of() : requireNonNull(fit.decomposition()).located();
    int k = SourceComponent.nearest(located, array().steering(source.direction()));
    return k < 0 ? null : located.get(k).filter();
  }

  @Override
  public TrackManager tracks() {
    return tracks.manager();
  }

  @Override
  public TrackManager.AngularResolution resolution() {
    return tracks.resolution();
  }

  private Manifold manifold(int beam) {
    return heard.isEmpty() ? array() : beamformer.beam(beam).manifold();
  }

  @Override
  public SpatialView view(int beam) {
    return SpatialView.of(
        manifold(beam),
        covariance(),
        crowding.isCrowded() ? null : fit(),
        beam,
        weights(beam),
        beamformer.suppression(beam) == null);
  }

  @Override
  public Map<String, Double> variables(int beam) {
    Suppression suppression = beamformer.suppression(beam);
    if (suppression != null) {
      return suppression.variables();
    }
    return heard.isEmpty() ? Map.of() : beamformer.beam(beam).rule().variables();
  }

  @Override
  public double @Nullable [] weights(int beam) {
    return heard.isEmpty() ? null : beamformer.beam(beam).weights();
  }

  @Override
  public double @Nullable [] responses() {
    SourceFit fit = fit();
    List<double[]> waves =
        tracks.present().stream()
            .limit(2)
            .map(source -> array().steering(source.direction()))
            .toList();
    return fit == null || crowding.isCrowded()
        ? null
        : requireNonNull(fit.decomposition()).responses(waves);
  }

  @Override
  public State state() {
    return new State(
        beamformer.state(),
        heard.stream().map(LastHeard::state).toList(),
        tracks.state(),
        crowding.state(),
        tracksSources ? tracks.times() : null,
        tracksSources ? tracks.log().state() : null);
  }

  @Override
  public void restore(BeamformingStage.State stored) {
    State state = (State) stored;
    beamformer.restore(state.beamformer);
    for (int b = 0; b < state.heard.size(); b++) {
      heard.get(b).restore(state.heard.get(b));
    }
    if (state.tracks != null) {
      tracks.restore(state.tracks);
    }
    if (state.times != null && state.log != null) {
      tracks.restore(state.times, state.log);
    }
    if (state.crowding != null) {
      crowding.restore(state.crowding);
    }
  }
}
