package io.locsme.beamform.stages;

import io.locsme.array.Manifold;
import io.locsme.array.ScanGrid;
import io.locsme.beamform.covariance.Covariance;
import io.locsme.beamform.covariance.SlidingCovariances;
import io.locsme.beamform.covariance.SubbandScheduler;
import io.locsme.beamform.detection.Detection;
import io.locsme.beamform.detection.DetectionLog;
import io.locsme.beamform.detection.RadioDetector;
import io.locsme.beamform.detection.SubbandPowers;
import io.locsme.beamform.diagnostics.Findings;
import io.locsme.beamform.diagnostics.NarrowbandDiagnosis;
import io.locsme.beamform.diagnostics.SpatialView;
import io.locsme.beamform.diagnostics.SubbandDiagnosis;
import io.locsme.beamform.diagnostics.Suppression;
import io.locsme.beamform.filterbank.SubbandBlock;
import io.locsme.beamform.health.UserNumbering;
import io.locsme.beamform.sources.Source;
import io.locsme.beamform.sources.SourceFit;
import io.locsme.beamform.sources.SubbandSectors;
import io.locsme.beamform.sources.SubbandSurvey;
import io.locsme.beamform.sources.TrackManager;
import io.locsme.beamform.sources.Transmitter;
import io.locsme.linalg.Buffers;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The stage for radio in sub-bands: covariance → weights → apply in each block, and now and then a
 * survey that lists the transmitters and steers the beams. A block that makes a beam much louder is
 * filtered again with weights that have seen it, so a loud new interferer is nulled from its start.
 */
public final class SubbandStage implements BeamformingStage<SubbandBlock, float[][]> {
  /**
   * This many transmitters keep their ids while they are silent. A band of push-to-talk radios has
   * dozens.
   */
  private static final int MOST_SILENT = 64;

  /** The strongest so many are listed, which bounds a status. */
  private static final int MOST_LISTED = 128;

  public record State(
      SlidingCovariances.State covariances,
      SubbandScheduler.State scheduler,
      TrackManager.State tracks,
      List<SubbandBeam.State> beams,
      SubbandPowers.@Nullable State powers,
      DetectionLog.@Nullable State log,
      List<Source> skirts)
      implements BeamformingStage.State {
    public int subbands() {
      return covariances.present().length;
    }
  }

  private final SlidingCovariances covariances;
  private final SubbandScheduler scheduler;
  private final TrackManager tracks = new TrackManager(1, MOST_SILENT);
  private final boolean invertsPower;
  private final SubbandPowers powers;
  private final RadioDetector detector;
  private SubbandSectors sectors;
  private List<SubbandBeam> beams;

  /** The transmitters of the last survey, each with the whole band that it fills. */
  private List<Source> skirts = List.of();

  public SubbandStage(SubbandModel model) {
    sectors = model.sectors();
    invertsPower = model.invertsPower();
    covariances =
        new SlidingCovariances(sectors.centre().array().sensors(), sectors.size(), model.noise());
    scheduler = new SubbandScheduler(sectors.size(), model.period());
    powers = new SubbandPowers(sectors.size(), model.array().sensors(), model.period());
    detector = new RadioDetector(sectors.rateHz());
    beams =
        IntStream.range(0, sectors.centre().beams().size())
            .mapToObj(b -> new SubbandBeam(sectors, b, invertsPower))
            .toList();
  }

  @Override
  public float[][] process(SubbandBlock block, long position) {
    boolean learns = block.hasWhole();
    if (learns) {
      scheduler.advance();
      powers.add(block, position);
    }
    float[][] frames = new float[beams.size()][2 * SubbandBlock.FRAMES * sectors.size()];
    double[] energies = new double[frames.length];
    for (int k = 0; k < sectors.size(); k++) {
      for (int b = 0; b < frames.length; b++) {
        energies[b] = beams.get(b).apply(block, k, frames[b]);
      }
      if (learns) {
        learn(block, k, frames, energies);
      }
    }
    if (learns && scheduler.surveyIsDue()) {
      survey(position);
    }
    if (learns && scheduler.endsPeriod()) {
      covariances.slide();
    }
    return frames;
  }

  /** If the weights change, the sub-band is filtered again. */
  private void learn(SubbandBlock block, int subband, float[][] frames, double[] energies) {
    for (int b = 0; b < frames.length; b++) {
      if (beams.get(b).isLoud(subband, energies[b])) {
        scheduler.noteChange(subband);
      }
    }
    if (scheduler.samples(subband)) {
      covariances.add(block, subband);
    }
    if (scheduler.takeUpdate(subband) && frames.length > 0) {
      Covariance covariance = covariances.of(subband);
      for (int b = 0; b < frames.length; b++) {
        beams.get(b).update(subband, covariance);
        energies[b] = beams.get(b).apply(block, subband, frames[b]);
      }
    }
    for (int b = 0; b < frames.length; b++) {
      beams.get(b).notePeak(subband, energies[b]);
    }
  }

  /** Lists the transmitters of the present window, and steers the beams. */
  private void survey(long position) {
    SubbandSurvey survey = new SubbandSurvey(sectors, covariances.all());
    skirts = list(survey, position, tracks).stream().map(one -> one.withSkirts(sectors)).toList();
    for (int b = 0; b < beams.size(); b++) {
      beams.get(b).follow(survey, b, position);
    }
  }

  private List<Transmitter> list(SubbandSurvey survey, long position, TrackManager names) {
    List<Transmitter> listed =
        survey.listed().stream()
            .sorted(Comparator.comparingDouble(one -> -one.source().snr()))
            .limit(MOST_LISTED)
            .toList();
    // A survey may miss the start of a transmitter that it does not know yet.
    long lastKnown = tracks.state().lastId();
    long since = tracks.updated();
    detector.add(
        names.update(listed.stream().map(Transmitter::source).toList(), position, resolution()),
        source ->
            listed.stream()
                .filter(one -> one.source().equals(source.tracked(0, source.snr())))
                .findFirst()
                .map(
                    one ->
                        powers.spanOf(
                            one, survey, covariances, source.id() > lastKnown ? 0 : since))
                .orElse(null),
        sectors.centre().array(),
        position);
    return listed;
  }

  @Override
  public List<Detection> takeDetections() {
    return detector.log().take();
  }

  /** What has come since the last survey gets one of its own, which changes no beam and no list. */
  @Override
  public void endDetections(long position) {
    long listed = tracks.updated();
    if (scheduler.canSurvey()
        && powers.end() - Math.max(listed, detector.log().resumed()) >= powers.slotLength()) {
      TrackManager names = new TrackManager(1, MOST_SILENT);
      names.restore(tracks.state());
      listed = powers.end();
      list(new SubbandSurvey(sectors, covariances.all()), listed, names);
    }
    detector.flush(listed, position);
  }

  @Override
  public void setHeading(double degrees) {
    tracks.turn(detector.log().setHeading(degrees));
  }

  @Override
  public Source withSkirts(Source source) {
    return skirts.stream()
        .filter(one -> one.direction().equals(source.direction()) && one.sharesBandWith(source))
        .findFirst()
        .orElse(source);
  }

  @Override
  public TrackManager tracks() {
    return tracks;
  }

  @Override
  public TrackManager.AngularResolution resolution() {
    return TrackManager.AngularResolution.of(sectors.centre().array());
  }

  /** A beam whose sector has moved starts anew, from a survey after the next block. */
  @Override
  public void setBeams(StreamModel model, int[] former) {
    SubbandSectors next = ((SubbandModel) model).sectors();
    List<SubbandBeam> before = beams;
    beams = new ArrayList<>();
    for (int b = 0; b < former.length; b++) {
      if (former[b] >= 0 && sectors.beam(0, former[b]).sector().equals(next.beam(0, b).sector())) {
        beams.add(before.get(former[b]));
      } else {
        beams.add(new SubbandBeam(next, b, invertsPower));
        scheduler.requestSurvey();
      }
    }
    sectors = next;
  }

  @Override
  public Findings findings(int number, UserNumbering numbering) {
    Suppression suppression = beams.isEmpty() ? null : beams.get(number).suppression();
    if (suppression != null) {
      return suppression.output().noise() > 0 ? suppression.findings() : Findings.SILENCE;
    }
    if (beams.isEmpty() || beams.get(number).diagnosis().equals(SubbandDiagnosis.NONE)) {
      return Findings.NONE;
    }
    SubbandBeam beam = beams.get(number);
    return beam.diagnosis()
        .findings(
            sectors.centre().beams().get(number),
            tracks.present(resolution()),
            beam.heard(),
            numbering);
  }

  @Override
  public Map<String, Double> variables(int beam) {
    Suppression suppression = beams.isEmpty() ? null : beams.get(beam).suppression();
    return suppression == null ? Map.of() : suppression.variables();
  }

  /** In the order of their frequencies. */
  @Override
  public @Nullable List<Source> sources(int beam) {
    if (tracks.updated() == 0) {
      return null;
    }
    ScanGrid grid = manifold(sectors.size() / 2, beam).grid();
    return tracks.present(resolution()).stream()
        .map(
            source ->
                source.seenBy(
                    grid.folded(source.direction()),
                    !beams.isEmpty() && beams.get(beam).diagnosis().follows(source)))
        .sorted(Comparator.comparingDouble(Source::frequencyHz))
        .toList();
  }

  private Manifold manifold(int subband, int beam) {
    return beams.isEmpty() ? sectors.subbands().get(subband).array() : sectors.beam(subband, beam);
  }

  /**
   * Of one sub-band: the middle one of the beam's strongest transmitter, or of the strongest of
   * all.
   */
  @Override
  public SpatialView view(int beam) {
    List<Source> shown =
        beams.isEmpty() ? tracks.present(resolution()) : beams.get(beam).diagnosis().followed();
    int subband =
        sectors.subbandAt(
            shown.stream()
                .max(Comparator.comparingDouble(Source::snr))
                .map(Source::frequencyHz)
                .orElse(0.0));
    Covariance known = covariances.of(subband);
    return SpatialView.of(
            manifold(subband, beam),
            known,
            known != null && known.sampleSize().snapshots() >= NarrowbandDiagnosis.LEAST_SNAPSHOTS
                ? SourceFit.of(sectors.subbands().get(subband), known)
                : null,
            beam,
            beams.isEmpty() ? null : beams.get(beam).weights(subband),
            !invertsPower)
        .inSubband(sectors.frequencyHz(subband));
  }

  @Override
  public State state() {
    return new State(
        covariances.state(),
        scheduler.state(),
        tracks.state(),
        beams.stream().map(SubbandBeam::state).toList(),
        powers.state(),
        detector.log().state(),
        skirts);
  }

  @Override
  public void restore(BeamformingStage.State stored) {
    State state = (State) stored;
    covariances.restore(state.covariances);
    scheduler.restore(state.scheduler);
    tracks.restore(state.tracks);
    skirts = state.skirts;
    if (state.powers != null && state.log != null) {
      powers.restore(state.powers);
      detector.log().restore(state.log);
    }
    for (int b = Buffers.checked(state.beams.size(), beams.size()) - 1; b >= 0; b--) {
      beams.get(b).restore(state.beams.get(b));
    }
  }
}
