package io.locsme.beamform;

import io.locsme.beamform.coherence.EchoTest;
import io.locsme.beamform.condition.FiniteSnapshots;
import io.locsme.beamform.filterbank.PolyphaseRun;
import io.locsme.beamform.filterbank.SampleHistory;
import io.locsme.beamform.filterbank.Snapshots;
import io.locsme.beamform.sources.Source;
import io.locsme.beamform.stages.AutoBeam;
import io.locsme.beamform.stages.AutoBeamRules;
import io.locsme.beamform.stages.AutoBeams;
import io.locsme.beamform.stages.NarrowbandStage;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a stream needs for {@code beams: auto}: the {@link AutoBeams} that decide, and the latest
 * snapshots, from which a new beam gets what its source sent before it was known.
 */
final class BeamFollower {
  /** The most that those snapshots may take. */
  private static final long MOST_HISTORY_BYTES = 60 << 20;

  private final AutoBeams beams;
  private final long review;
  private SampleHistory history;

  /** The model is the array file's own, and {@code used} lacks the sensors that are left out. */
  BeamFollower(ArrayModel model, ArrayModel used) {
    beams = new AutoBeams(model.bands().get(0));
    review = (long) rulesOf(model).review() * model.bands().get(0).decimation();
    history = historyFor(used);
  }

  private static AutoBeamRules rulesOf(ArrayModel model) {
    return model.stream().autoBeamRules(model.bands().get(0).rateHz());
  }

  private static int widthOf(ArrayModel model) {
    return model.spec().sensors() * (model.sound() ? 1 : 2);
  }

  private static int historyLength(ArrayModel model) {
    long wanted = (long) rulesOf(model).history() * model.bands().get(0).decimation();
    return (int) Math.min(wanted, MOST_HISTORY_BYTES / Float.BYTES / widthOf(model));
  }

  private static SampleHistory historyFor(ArrayModel model) {
    return new SampleHistory(historyLength(model), widthOf(model));
  }

  /** A generous estimate of what the history and all the beams that may open store. */
  static long stateBytes(ArrayModel model) {
    return 5L * historyLength(model) * widthOf(model)
        + rulesOf(model).most() * rulesOf(model).beamBytes();
  }

  List<AutoBeam> beams() {
    return beams.beams();
  }

  /** The snapshots from this position to the next review. */
  long untilReview(long position) {
    return review - position % review;
  }

  /** Takes the snapshots that the bands are given. */
  void add(Snapshots run) {
    history.add(run);
  }

  /** Forgets the snapshots, since these bands start their filters afresh. */
  void restart(Bands bands) {
    history = historyFor(bands.model());
    adopt(beams(), bands);
  }

  /**
   * The beams after the next change that is due, or null. The bands' next snapshot has this index.
   */
  @Nullable List<AutoBeam> propose(Bands bands, long position, long next) {
    return position % review == 0
        ? beams.propose(bands.first().stage(), position, source -> isEcho(source, bands, next))
        : null;
  }

  /** Only a narrowband fit takes a late echo for a source. The other stages tell them apart. */
  private boolean isEcho(Source source, Bands bands, long next) {
    if (!(bands.first().stage() instanceof NarrowbandStage stage) || beams().isEmpty()) {
      return false;
    }
    EchoTest test =
        new EchoTest(
            bands.first().ownSnapshots(runsFor(bands.first(), bands), next),
            bands.model().spec().sensors());
    double[] own = stage.filterOf(source);
    return own != null
        && beams().stream()
            .map(beam -> stage.filterOf(beam.source()))
            .anyMatch(
                other -> other != null && !Arrays.equals(other, own) && test.areCopies(other, own));
  }

  /** The history, without what is not finite if it is to pass a downconverter. */
  private List<Snapshots> runsFor(BandProcessor band, Bands bands) {
    int sensors = bands.model().spec().sensors();
    return history.runs().stream()
        .map(
            run ->
                band.band().channel() == null ? run : FiniteSnapshots.of(run, sensors).snapshots())
        .toList();
  }

  private void adopt(List<AutoBeam> next, Bands bands) {
    beams.adopt(next, bands.first().stage().tracks());
  }

  /**
   * Takes the beams that the bands now have. If one has opened, it returns that beam's samples up
   * to its next one. The bands' next snapshot has this index.
   */
  float[] follow(List<AutoBeam> changed, Bands bands, long next) {
    boolean opens = changed.size() > beams().size();
    adopt(changed, bands);
    return opens ? past(bands, changed.size() - 1, next) : new float[0];
  }

  private float[] past(Bands bands, int beam, long next) {
    int sensors = bands.model().spec().sensors();
    BandProcessor band = bands.bandOf(beam);
    List<Snapshots> runs = runsFor(band, bands);
    if (band.equals(bands.first()) || band.band().beams().size() > 1) {
      return band.recall(bands.model().numberInBand(beam), runs, next);
    }
    // A channel of its own has yet to learn, and does so from the history.
    band.seek(next - Snapshots.countOf(runs));
    List<float[][]> parts =
        runs.stream().map(run -> band.process(PolyphaseRun.ofStream(run, sensors))).toList();
    return BandProcessor.joined(parts, 1)[0];
  }

  /** Those of the first band, as one beam sees them. Null while they are unknown. */
  @Nullable List<Source> sources(Bands bands, int beam) {
    List<Source> all = bands.first().sources(0);
    if (all == null || beams().isEmpty()) {
      return all;
    }
    long id = beams().get(beam).source().id();
    return all.stream().map(one -> one.seenBy(one.direction(), one.id() == id)).toList();
  }

  List<Warning> warnings() {
    return beams.warnings();
  }

  AutoBeams.State beamsState() {
    return beams.state();
  }

  SampleHistory.State historyState() {
    return history.state();
  }

  void restore(
      AutoBeams.State stored,
      SampleHistory.@Nullable State snapshots,
      Bands bands,
      List<AutoBeam> kept) {
    beams.restore(stored);
    adopt(kept, bands);
    if (snapshots != null) {
      history.restore(snapshots);
    }
  }
}
