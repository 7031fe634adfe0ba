package io.locsme.beamform.stages;

import io.locsme.array.Direction;
import io.locsme.beamform.Warning;
import io.locsme.beamform.filterbank.Channel;
import io.locsme.beamform.sources.Source;
import io.locsme.beamform.sources.Track;
import io.locsme.beamform.sources.TrackManager;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Decides which sources have a beam under {@code beams: auto}. It looks at the tracks of the first
 * band, and proposes one change at a time: a beam ends, moves or opens.
 */
public final class AutoBeams {
  /** A sector reaches at most this share of the tracks' gate to each side. */
  private static final double REACH_IN_GATES = 0.5;

  /** It reaches at most this share of the way to another source, which it must not hold. */
  private static final double REACH_TO_OTHER = 0.35;

  /** It reaches at least this many degrees, by which a measured direction scatters. */
  private static final double LEAST_REACH = 1;

  /** A wide beam would otherwise have a sector that takes in new sources. */
  private static final double MOST_REACH = 10;

  /** A channel is this many times as wide as its transmitter, whose skirts lie under the noise. */
  private static final double CHANNEL_MARGIN = 1.25;

  /** A channel is widened once its transmitter reaches this share of its width beyond an edge. */
  private static final double OVERHANG = 0.25;

  /**
   * @param reviewed the position of the tracks' last update that has been looked at
   * @param unserved whether a source was heard then that could get no beam
   * @param echoes the sources that have been heard of late, and have been found to be echoes
   */
  public record State(List<AutoBeam> beams, long reviewed, boolean unserved, List<Source> echoes) {}

  private final BandModel band;
  private final AutoBeamRules rules;
  private List<AutoBeam> beams = List.of();
  private long reviewed;
  private boolean unserved;
  private List<Source> echoes = List.of();

  /** For the band that lists the sources. */
  public AutoBeams(BandModel band) {
    this.band = band;
    rules = band.stream().autoBeamRules(band.rateHz());
  }

  /** In the order in which they opened. */
  public List<AutoBeam> beams() {
    return beams;
  }

  /** Takes these as its beams, and has the tracks keep their sources' ids. */
  public void adopt(List<AutoBeam> next, TrackManager tracks) {
    beams = next;
    reviewed = Math.min(reviewed, tracks.updated()); // the learning may have restarted
    tracks.setFollowed(beams.stream().map(AutoBeam::source).toList());
  }

  /** The beams after the next change that is due at the stream's position. Null if none is. */
  public @Nullable List<AutoBeam> propose(
      BeamformingStage<?, ?> stage, long position, Predicate<Source> isEcho) {
    TrackManager tracks = stage.tracks();
    // The very first updates rest on a few snapshots, and may hear what is not there.
    long since = Math.max(rules.review() / 2, tracks.updated() - rules.history());
    List<Track> heard = tracks.heardSince(Math.max(reviewed, since));
    beams = beams.stream().map(beam -> refreshed(beam, tracks, position)).toList();
    List<AutoBeam> next = new ArrayList<>(beams);
    for (int b = 0; b < beams.size(); b++) {
      AutoBeam beam = beams.get(b);
      if (position - beam.heard() > rules.silence() * band.decimation()
          || isSuperseded(beam, stage)) {
        next.remove(b);
        return next;
      }
      AutoBeam fitted = fitted(beam.source(), beam.heard(), stage);
      if (needsSector(beam, fitted, stage) || needsChannel(beam, fitted)) {
        next.set(b, needsChannel(beam, fitted) ? widened(beam, fitted) : moved(beam, fitted));
        return next;
      }
    }
    Set<Long> recent =
        tracks.heardSince(tracks.updated() - rules.history()).stream()
            .map(track -> track.source().id())
            .collect(Collectors.toSet());
    echoes = echoes.stream().filter(echo -> recent.contains(echo.id())).toList();
    Source newcomer = newcomer(heard, stage);
    for (;
        newcomer != null && beams.size() < rules.most() && isEcho.test(newcomer);
        newcomer = newcomer(heard, stage)) {
      echoes = Stream.concat(echoes.stream(), Stream.of(newcomer)).toList();
    }
    if (newcomer != null && beams.size() < rules.most()) {
      next.add(fitted(newcomer, position, stage));
      return next;
    }
    if (newcomer != null) { // it takes the place of the beam that has been silent for longest
      AutoBeam idlest = Collections.min(beams, Comparator.comparingLong(AutoBeam::heard));
      if (position - idlest.heard() > historyLength()) {
        next.remove(idlest);
        return next;
      }
    }
    unserved = tracks.updated() > reviewed ? newcomer != null : unserved;
    reviewed = tracks.updated();
    return null;
  }

  private AutoBeam refreshed(AutoBeam beam, TrackManager tracks, long position) {
    Track track = Objects.requireNonNull(tracks.find(beam.source().id()));
    return beam.heardAs(track.source(), track.last() > reviewed ? position : beam.heard());
  }

  /** Whether the source of another beam has come to where its own was last heard. */
  private boolean isSuperseded(AutoBeam beam, BeamformingStage<?, ?> stage) {
    return beams.stream()
        .anyMatch(
            other ->
                other.heard() - beam.heard() > historyLength()
                    && holds(beam, other.source(), stage));
  }

  private long historyLength() {
    return (long) rules.history() * band.decimation();
  }

  /** The strongest source that is sure, and has no beam yet. */
  private @Nullable Source newcomer(List<Track> heard, BeamformingStage<?, ?> stage) {
    return heard.stream()
        .filter(track -> track.hits() >= rules.hits())
        .map(Track::source)
        .filter(stage::deservesBeam)
        .filter(source -> echoes.stream().noneMatch(echo -> echo.id() == source.id()))
        .filter(source -> beams.stream().noneMatch(beam -> holds(beam, source, stage)))
        .max(Comparator.comparingDouble(Source::snr))
        .orElse(null);
  }

  /** Whether a source is that of a beam, or cannot be told from it. */
  private static boolean holds(AutoBeam beam, Source source, BeamformingStage<?, ?> stage) {
    return beam.source().id() == source.id()
        || (beam.source().sharesBandWith(source)
            && apart(beam.source().direction(), source.direction(), stage)
                < LEAST_REACH / REACH_TO_OTHER);
  }

  /** In degrees, as the array tells them apart. */
  private static double apart(Direction a, Direction b, BeamformingStage<?, ?> stage) {
    return Math.toDegrees(stage.resolution().distance().applyAsDouble(a, b));
  }

  /** The beam that suits a source as it is now. */
  private AutoBeam fitted(Source source, long heard, BeamformingStage<?, ?> stage) {
    double reach = REACH_IN_GATES * stage.resolution().gate();
    for (Source other : stage.tracks().present(stage.resolution())) {
      if (other.id() != source.id() && other.sharesBandWith(source)) {
        reach =
            Math.min(reach, REACH_TO_OTHER * apart(source.direction(), other.direction(), stage));
      }
    }
    reach = Math.max(LEAST_REACH, Math.min(reach, MOST_REACH));
    Direction centre =
        band.stream() instanceof WidebandModel
            ? new Direction(source.direction().azimuth(), 0)
            : source.direction();
    if (!(band.stream() instanceof SubbandModel)) {
      return new AutoBeam(source, heard, centre, reach, 0, 0);
    }
    double rate = band.rateHz() * band.decimation();
    double offset = band.channel() == null ? 0 : band.channel().offset() * rate;
    Source whole = stage.withSkirts(source);
    double half =
        Math.max(
            CHANNEL_MARGIN * source.bandwidthHz() / 2, 2 * rate / Channel.MOST_RATE_OVER_WIDTH);
    double low =
        Math.min(source.frequencyHz() - half, whole.frequencyHz() - whole.bandwidthHz() / 2);
    double high =
        Math.max(source.frequencyHz() + half, whole.frequencyHz() + whole.bandwidthHz() / 2);
    return new AutoBeam(
        source,
        heard,
        centre,
        reach,
        Math.max(-rate / 2, offset + low),
        Math.min(rate / 2, offset + high));
  }

  /** It does once its source is halfway to the edge, or another source has come near. */
  private static boolean needsSector(AutoBeam beam, AutoBeam fitted, BeamformingStage<?, ?> stage) {
    return apart(beam.centre(), fitted.centre(), stage) > beam.reach() / 2
        || fitted.reach() < beam.reach() / 2;
  }

  private static boolean needsChannel(AutoBeam beam, AutoBeam fitted) {
    return Math.max(beam.lowHz() - fitted.lowHz(), fitted.highHz() - beam.highHz())
        > OVERHANG * (beam.highHz() - beam.lowHz());
  }

  private static AutoBeam moved(AutoBeam beam, AutoBeam fitted) {
    return new AutoBeam(
        beam.source(), beam.heard(), fitted.centre(), fitted.reach(), beam.lowHz(), beam.highHz());
  }

  private static AutoBeam widened(AutoBeam beam, AutoBeam fitted) {
    return new AutoBeam(
        beam.source(), beam.heard(), beam.centre(), beam.reach(), fitted.lowHz(), fitted.highHz());
  }

  public List<Warning> warnings() {
    return unserved
        ? List.of(
            Warning.Code.TOO_MANY_SOURCES.warning(
                "All %d beams follow a source, so another that is heard has none. It is still"
                    + " listed and detected. Narrow band_hz, or name the beams that you need.",
                rules.most()))
        : List.of();
  }

  public State state() {
    return new State(beams, reviewed, unserved, echoes);
  }

  public void restore(State state) {
    beams = state.beams;
    reviewed = state.reviewed;
    unserved = state.unserved;
    echoes = state.echoes;
  }
}
