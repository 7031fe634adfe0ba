package io.locsme.beamform.sources;

import static io.locsme.beamform.sources.TrackingParameters.TRACKING;
import static io.locsme.linalg.ComplexVectors.misfit;

import io.locsme.array.Direction;
import io.locsme.array.Manifold;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.function.ToDoubleBiFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Gives each source an id that stays with it as it moves, and when it comes back. Sources are
 * assigned to tracks by greedy nearest-neighbour association within a gate.
 */
public final class TrackManager {
  /** The narrowest gate in degrees. The directions of faint sources scatter by a few. */
  private static final double NARROWEST_GATE = 10;

  /**
   * How an array tells directions apart.
   *
   * @param distance in radians
   * @param aliases whether two directions, however far apart, look the same
   * @param gate the degrees within which a source is the one that was expected there
   */
  public record AngularResolution(
      ToDoubleBiFunction<Direction, Direction> distance,
      BiPredicate<Direction, Direction> aliases,
      double gate) {
    /** For an array at one frequency. */
    public static AngularResolution of(Manifold array) {
      return new AngularResolution(
          array.grid()::distance,
          (a, b) -> misfit(array.steering(a), array.steering(b)) < ActiveSources.SAME,
          Math.max(NARROWEST_GATE, array.grid().beamwidth() / 2));
    }

    double inGates(Direction a, Direction b) {
      return Math.toDegrees(distance.applyAsDouble(a, b)) / gate;
    }
  }

  public record State(List<Track> tracks, long lastId, long updated) {}

  private record Pair(int track, Source source, double cost) {}

  private final long memory;
  private final int mostSilent;
  private final long longestPrediction;
  private final List<Track> tracks = new ArrayList<>();

  /** The ids of the sources that beams follow. Whoever has those beams stores them. */
  private Set<Long> followed = Set.of();

  private long lastId;
  private long updated;

  /**
   * A source stays listed for {@code memory} snapshots after it was heard, and its level is
   * averaged over as many.
   */
  public TrackManager(long memory) {
    this(memory, TRACKING.mostSilent(), Long.MAX_VALUE);
  }

  /** The same, where this many silent sources keep their ids. */
  public TrackManager(long memory, int mostSilent) {
    this(memory, mostSilent, Long.MAX_VALUE);
  }

  private TrackManager(long memory, int mostSilent, long longestPrediction) {
    this.memory = memory;
    this.mostSilent = mostSilent;
    this.longestPrediction = longestPrediction;
  }

  /** For talkers, who are expected where they last were once they are no longer listed. */
  public static TrackManager ofTalkers(long memory) {
    return new TrackManager(memory, TRACKING.mostSilent(), memory);
  }

  /** The position of the last update, or 0 before the first. */
  public long updated() {
    return updated;
  }

  /** Takes all sources that are heard now, and returns them with their ids. */
  public List<Source> update(List<Source> sources, long position, AngularResolution resolution) {
    List<Source> left = new ArrayList<>(sources);
    Set<Integer> taken = new HashSet<>();
    List<Source> named = new ArrayList<>();
    for (Pair pair : pairs(sources, position, resolution)) {
      if (left.contains(pair.source) && taken.add(pair.track)) {
        left.remove(pair.source);
        named.add(follow(pair.track, pair.source, position, resolution));
      }
    }
    for (Source source : left) {
      int alias =
          IntStream.range(0, tracks.size())
              .filter(
                  k ->
                      tracks.get(k).last() < position
                          && tracks.get(k).source().sharesBandWith(source)
                          && resolution.aliases.test(
                              tracks.get(k).source().direction(), source.direction()))
              .findFirst()
              .orElse(-1);
      if (alias < 0) {
        tracks.add(Track.starting(++lastId, source, position, 1));
      }
      named.add(
          alias < 0
              ? source.tracked(lastId, source.snr())
              : follow(alias, source, position, resolution));
    }
    while (tracks.size() > sources.size() + mostSilent + followed.size()) {
      tracks.remove(
          Collections.min(
              tracks, Comparator.comparing(this::isFollowed).thenComparingLong(Track::last)));
    }
    updated = position;
    return named;
  }

  private Source follow(int track, Source source, long position, AngularResolution resolution) {
    Track known = tracks.get(track);
    tracks.set(
        track, known.continued(source, position, resolution.gate, memory, known.last() == updated));
    return source.tracked(tracks.get(track).source().id(), source.snr());
  }

  /**
   * The id for a source that another stage has heard: that of the nearest track in its gate which
   * is not taken, or else a new one. A new track is not listed until an update finds it.
   */
  public long identify(Source source, Set<Long> taken, AngularResolution resolution) {
    ToDoubleFunction<Source> off =
        known -> resolution.inGates(known.direction(), source.direction());
    Optional<Source> nearest =
        tracks.stream()
            .map(Track::source)
            .filter(known -> !taken.contains(known.id()) && off.applyAsDouble(known) < 1)
            .min(
                Comparator.<Source, Boolean>comparing(known -> !followed.contains(known.id()))
                    .thenComparingDouble(off));
    if (nearest.isEmpty()) {
      tracks.add(Track.starting(++lastId, source, updated - memory, 0));
    }
    return nearest.map(Source::id).orElse(lastId);
  }

  /** Takes the source in this direction off the list, since it is known to have fallen silent. */
  public void unlist(Direction direction) {
    tracks.replaceAll(
        track ->
            track.source().direction().equals(direction)
                ? track.lastHeardAt(updated - memory)
                : track);
  }

  /**
   * Keeps the ids of these sources however long they are silent, and lets them choose first. One
   * that is unknown, as it is after a restart of the learning, gets a track that is not yet listed.
   */
  public void setFollowed(List<Source> sources) {
    followed = sources.stream().map(Source::id).collect(Collectors.toSet());
    for (Source source : sources) {
      if (find(source.id()) == null) {
        tracks.add(Track.starting(source.id(), source, updated - memory, 0));
        lastId = Math.max(lastId, source.id());
      }
    }
  }

  private boolean isFollowed(Track track) {
    return followed.contains(track.source().id());
  }

  public @Nullable Track find(long id) {
    return tracks.stream().filter(track -> track.source().id() == id).findFirst().orElse(null);
  }

  /** The tracks that an update after this position has heard. */
  public List<Track> heardSince(long position) {
    return tracks.stream().filter(track -> track.hits() > 0 && track.last() > position).toList();
  }

  /** Adds this many degrees to every azimuth, since the array has turned. */
  public void turn(double degrees) {
    if (degrees != 0) {
      tracks.replaceAll(track -> track.turned(degrees));
    }
  }

  /** Every source with every track in whose gate it lies, the likeliest pair first. */
  private List<Pair> pairs(List<Source> sources, long position, AngularResolution resolution) {
    List<Pair> pairs = new ArrayList<>();
    for (int k = 0; k < tracks.size(); k++) {
      Track track = tracks.get(k);
      for (Source source : sources) {
        double off =
            Math.min(
                resolution.inGates(
                    track.expected(
                        position - track.last() > longestPrediction ? track.last() : position),
                    source.direction()),
                resolution.inGates(track.source().direction(), source.direction())
                    + TRACKING.stopPenalty());
        double louder =
            10 * StrictMath.log10(source.snr() / track.source().snr()) / TRACKING.levelGateDb();
        if (off < 1 && track.source().sharesBandWith(source)) {
          double absent =
              track.last() < updated ? TRACKING.stopPenalty() * TRACKING.stopPenalty() : 0;
          pairs.add(new Pair(k, source, off * off + Math.min(1, louder * louder) + absent));
        }
      }
    }
    // A young track may be only the leading edge of a source that moves, so it chooses last.
    pairs.sort(
        Comparator.<Pair, Boolean>comparing(pair -> !isFollowed(tracks.get(pair.track)))
            .thenComparing(pair -> position - tracks.get(pair.track).first() < memory)
            .thenComparingDouble(Pair::cost));
    return pairs;
  }

  /**
   * The sources that are heard, by id. One that has paused beside another that goes on was a part
   * of that one.
   */
  public List<Source> present(AngularResolution resolution) {
    return tracks.stream()
        .filter(
            track ->
                track.last() == updated
                    || (updated - track.last() < memory
                        && tracks.stream()
                            .noneMatch(other -> supersedes(other, track, resolution))))
        .map(Track::source)
        .toList();
  }

  private static boolean supersedes(Track other, Track track, AngularResolution resolution) {
    return other.last() > track.last()
        && other.source().sharesBandWith(track.source())
        && resolution.inGates(other.source().direction(), track.source().direction()) < 1;
  }

  public State state() {
    return new State(List.copyOf(tracks), lastId, updated);
  }

  public void restore(State state) {
    tracks.addAll(state.tracks);
    lastId = state.lastId;
    updated = state.updated;
  }
}
