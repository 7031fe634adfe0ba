package io.locsme.beamform.stages;

import static io.locsme.linalg.ComplexVectors.energy;
import static java.util.Objects.requireNonNull;

import io.locsme.array.Direction;
import io.locsme.array.Sector;
import io.locsme.beamform.covariance.SubbandCovariances;
import io.locsme.beamform.detection.Detection;
import io.locsme.beamform.detection.SoundDetector;
import io.locsme.beamform.detection.SourceIds;
import io.locsme.beamform.diagnostics.Findings;
import io.locsme.beamform.diagnostics.LastHeard;
import io.locsme.beamform.diagnostics.SpatialView;
import io.locsme.beamform.diagnostics.WidebandDiagnosis;
import io.locsme.beamform.filterbank.Band;
import io.locsme.beamform.filterbank.Snapshots;
import io.locsme.beamform.filterbank.SubbandFrame;
import io.locsme.beamform.health.UserNumbering;
import io.locsme.beamform.search.FoundSource;
import io.locsme.beamform.search.SourceLevels;
import io.locsme.beamform.search.WidebandSearch;
import io.locsme.beamform.separation.BeamMasks;
import io.locsme.beamform.sources.Source;
import io.locsme.beamform.sources.TrackManager;
import io.locsme.linalg.Buffers;
import io.locsme.linalg.PackedHermitian;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The stage for a stream of many bins: covariance → weights → apply in each frame, and a search for
 * sources that steers the beams.
 */
public final class WidebandStage implements BeamformingStage<SubbandFrame, double[][]> {
  /**
   * The gate of the tracks, in degrees. A talker is found within a few, and walks no further than
   * this between two searches.
   */
  private static final double TALKER_GATE = 20;

  /** The same where speeds are searched. Those sources are far away, and lie closer together. */
  private static final double SLOWNESS_GATE = 6;

  public record State(
      WidebandLayout layout,
      long frames,
      SubbandCovariances.@Nullable State covariances,
      WidebandSearch.@Nullable State search,
      TrackManager.@Nullable State tracks,
      List<WidebandBeam.State> beams,
      SoundDetector.@Nullable State detector)
      implements BeamformingStage.State {}

  private final WidebandLayout layout;
  private final Band band;
  private final SubbandCovariances covariances;
  private final WidebandSearch search;
  private final TrackManager tracks;
  private WidebandModel model;
  private List<WidebandBeam> beams;
  private SoundDetector detector;

  /** The whole frames so far. */
  private long frames;

  public WidebandStage(WidebandModel model) {
    this.model = model;
    layout = model.layout();
    band = model.band();
    covariances = new SubbandCovariances(model.spec().sensors(), band, model.spec().tuning());
    search = new WidebandSearch(model.searchGrid(), band);
    tracks = TrackManager.ofTalkers((long) WidebandSearch.recentSteps(band) * layout.frame() / 4);
    beams =
        IntStream.range(0, model.beams().size())
            .mapToObj(b -> WidebandBeam.of(model, b, covariances))
            .toList();
    detector = new SoundDetector(model.detectorLayout(), new Ids());
  }

  private final class Ids implements SourceIds {
    @Override
    public List<Source> listed() {
      return tracks.present(resolution());
    }

    @Override
    public long identify(Source source, Set<Long> taken) {
      return tracks.identify(
          Source.untracked(source.direction(), source.snr(), 0), taken, resolution());
    }
  }

  @Override
  public void observe(Snapshots run, long position) {
    detector.add(run, position);
  }

  @Override
  public List<Detection> takeDetections() {
    return detector.take();
  }

  @Override
  public void endDetections(long position) {
    detector.flush();
  }

  @Override
  public void setHeading(double degrees) {
    tracks.turn(detector.setHeading(degrees));
  }

  @Override
  public double[][] process(SubbandFrame frame, long position) {
    double[][] snapshots = frame.snapshots();
    boolean isStep = frame.whole() && frames++ % (layout.overlap() / 2) == 0;
    boolean learns = isFitToLearn(frame);
    boolean crowded = isCrowded();
    covariances.setCrowded(crowded);
    if (learns) {
      covariances.add(snapshots);
    }
    double[][] outputs = new double[beams.size()][2 * band.size()];
    for (int b = 0; b < outputs.length; b++) {
      beams.get(b).filter().apply(snapshots, outputs[b], learns);
      if (isStep) {
        beams.get(b).meter().add(snapshots, outputs[b]);
      }
    }
    if (learns) {
      learn(snapshots, outputs, 0, crowded);
    }
    if (isStep && search.add(snapshots)) {
      followSources(position);
    }
    return outputs;
  }

  /**
   * Whether each beam has had several interferers of late. One search may find a source by chance.
   */
  private boolean isCrowded() {
    long memory = (long) (covariances.crowdedMemory() * layout.frame() / layout.overlap());
    return tracks.heardSince(tracks.updated() - memory).stream()
            .filter(track -> track.last() > track.first())
            .count()
        > 2;
  }

  /**
   * The last beam's part of an earlier frame. That beam has just opened, and it alone learns from
   * the frame. Without the time before its talker began, it would soon cancel that talker.
   */
  public double[] recall(SubbandFrame frame) {
    double[][] outputs = process(new SubbandFrame(frame.snapshots(), false), 0);
    if (isFitToLearn(frame)) {
      covariances.weigh(frame.snapshots());
      learn(frame.snapshots(), outputs, outputs.length - 1, isCrowded());
    }
    return outputs[outputs.length - 1];
  }

  private static boolean isFitToLearn(SubbandFrame frame) {
    return frame.whole() && Arrays.stream(frame.snapshots()).anyMatch(x -> energy(x) != 0);
  }

  /** Lets the beams from this number on learn from a frame. */
  private void learn(double[][] snapshots, double[][] outputs, int first, boolean crowded) {
    double[][] others = BeamMasks.ofOthers(outputs, band.size());
    for (int b = first; b < outputs.length; b++) {
      beams.get(b).filter().learn(snapshots, outputs[b], others[b], crowded);
    }
  }

  private void followSources(long position) {
    tracks.update(
        SourceLevels.of(
            search.detections(), covariances, model.searchGrid().delays(), band, layout.overlap()),
        position,
        resolution());
    search.detections().stream()
        .filter(search::hasFallenSilent)
        .forEach(one -> tracks.unlist(one.direction()));
    for (int b = 0; b < beams.size(); b++) {
      FoundSource wanted = wanted().of(b);
      if (wanted != null) {
        WidebandBeam beam = beams.get(b);
        Direction toward = requireNonNull(wanted().toward(b));
        beam.steer(toward, search.misfit(wanted, beam.filter().isSteady()));
        beam.heard().note(toward, position - age(wanted), position - age(wanted));
      }
    }
  }

  private WantedSources wanted() {
    return new WantedSources(model, search, tracks);
  }

  @Override
  public boolean deservesBeam(Source source) {
    return model.spec().speeds().holds(source.direction());
  }

  private long age(FoundSource detection) {
    return (search.steps() - detection.step() + 1) * layout.frame() / 2;
  }

  @Override
  public TrackManager tracks() {
    return tracks;
  }

  @Override
  public TrackManager.AngularResolution resolution() {
    return new TrackManager.AngularResolution(
        model.searchGrid()::distance,
        (a, b) -> false,
        model.spec().speeds().isRange() ? SLOWNESS_GATE : TALKER_GATE);
  }

  /** A beam whose sector has moved keeps its weights if it still holds the same source. */
  @Override
  public void setBeams(StreamModel next, int[] former) {
    List<@Nullable FoundSource> followed = new ArrayList<>();
    for (int b = 0; b < beams.size(); b++) {
      followed.add(wanted().of(b));
    }
    List<WidebandBeam> before = beams;
    model = (WidebandModel) next;
    search.setSectors(model.searchGrid());
    beams = new ArrayList<>();
    for (int b = 0; b < former.length; b++) {
      WidebandBeam old = former[b] < 0 ? null : before.get(former[b]);
      Sector sector = model.beams().get(b).sector();
      FoundSource wanted = wanted().of(b);

      if (old != null
          && (old.sector().equals(sector)
              || model.followed(b) != null
              || (wanted != null
                  && wanted.equals(followed.get(former[b]))
                  && old.canMoveTo(sector)))) {
        beams.add(old.movedTo(sector));
      } else {
        WidebandBeam beam = WidebandBeam.of(model, b, covariances);
        beam.steer(wanted().lastKnown(b), 0);
        beam.filter().join();
        beams.add(beam);
      }
    }
  }

  @Override
  public Findings findings(int number, UserNumbering numbering) {
    Findings findings = Findings.NONE;
    if (!beams.isEmpty()) {
      WidebandBeam beam = beams.get(number);
      findings =
          WidebandDiagnosis.of(
              search,
              wanted().toward(number),
              beam.meter().powers(search, wanted().of(number), beam.filter()),
              beam.heard(),
              numbering,
              model.spec().speeds());
    }
    return findings.with(model.layoutWarnings());
  }

  @Override
  public @Nullable List<Source> sources(int beam) {
    if (tracks.updated() == 0) {
      return null;
    }
    FoundSource wanted = beams.isEmpty() ? null : wanted().of(beam);
    List<Source> sources = new ArrayList<>();
    for (Source source : tracks.present(resolution())) {
      Direction at = source.direction();
      if (!model.spec().speeds().holds(at)) {
        continue;
      }
      Direction claimed = beams.isEmpty() ? null : wanted().claimed(beam, at);
      sources.add(
          source.seenBy(
              claimed == null ? at : claimed,
              wanted == null ? claimed != null : wanted.direction().equals(at)));
    }
    return sources;
  }

  @Override
  public Map<FoundSource, Long> found() {
    Map<FoundSource, Long> ages = new LinkedHashMap<>();
    search.detections().stream()
        .filter(one -> model.spec().speeds().holds(one.direction()))
        .forEach(detection -> ages.put(detection, age(detection)));
    return ages;
  }

  @Override
  public SpatialView view(int beam) {
    return beams.isEmpty()
        ? SpatialView.ofSound(model.searchGrid().delays(), search, null)
        : SpatialView.ofSound(model.beams().get(beam), search, beams.get(beam).filter());
  }

  @Override
  public State state() {
    return new State(
        layout,
        frames,
        covariances.state(),
        search.state(),
        tracks.state(),
        beams.stream().map(WidebandBeam::state).toList(),
        detector.state());
  }

  /**
   * Goes on from the stage of other sensors of the same array. Each of this one's is given by its
   * former number, or by −1 if it is new. The weights start from the covariances that are known.
   */
  public void inherit(WidebandStage earlier, int[] former) {
    frames = earlier.frames;
    covariances.restore(
        new SubbandCovariances.State(
            PackedHermitian.regrouped(earlier.covariances.state().matrices(), former),
            earlier.covariances.frames()));
    search.restore(earlier.search.state().regrouped(former));
    tracks.restore(earlier.tracks.state());
    restoreDetector(earlier.detector.state().regrouped(earlier.model.spec().sensors(), former));
    for (int b = 0; b < beams.size(); b++) {
      LastHeard.State heard = earlier.beams.get(b).heard().state();
      beams.get(b).heard().restore(heard);
      beams.get(b).steer(heard.times() > 0 ? heard.direction() : null, 0);
      beams.get(b).filter().join();
    }
  }

  private void restoreDetector(SoundDetector.State state) {
    detector = new SoundDetector(model.detectorLayout(state.frame()), new Ids());
    detector.restore(state);
  }

  @Override
  public void restore(BeamformingStage.State stored) {
    State state = (State) stored;
    frames = state.frames;
    if (state.covariances != null) {
      covariances.restore(state.covariances);
    }
    if (state.search != null) {
      search.restore(state.search);
    }
    if (state.tracks != null) {
      tracks.restore(state.tracks);
    }
    if (state.detector != null) {
      restoreDetector(state.detector);
    }
    for (int b = Buffers.checked(state.beams.size(), beams.size()) - 1; b >= 0; b--) {
      beams.get(b).restore(state.beams.get(b));
    }
  }
}
