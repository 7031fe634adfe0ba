package io.locsme.beamform.sources;

import io.locsme.array.Direction;
import io.locsme.beamform.state.StateIo;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.function.ToDoubleBiFunction;

/** Gives each source an id that stays with it as it moves, and when it comes back. */
public final class TrackManager {
  /** So many of the sources that have fallen silent keep their ids. */
  private static final int MOST_SILENT = 8;

  /**
   * A level that differs by this many dB counts as much as a direction at the edge of the reach.
   */
  private static final double LEVEL_DB = 20;

  /** What it counts against a source to have stopped, in reaches. */
  private static final double STOPPED = 0.25;

  /**
   * How an array tells directions apart.
   *
   * @param distance in radians
   * @param aliases whether two directions, however far apart, look the same
   * @param reach the degrees within which a source is the one that was expected there
   */
  public record Acuity(
      ToDoubleBiFunction<Direction, Direction> distance,
      BiPredicate<Direction, Direction> aliases,
      double reach) {
    /** Half a beam of so many degrees, but at least 10°. */
    public static double reachOf(double beamwidth) {
      return Math.max(10, beamwidth / 2);
    }

    double reaches(Direction a, Direction b) {
      return Math.toDegrees(distance.applyAsDouble(a, b)) / reach;
    }
  }

  private record Pair(Track track, Source sign, double cost) {}

  private final long memory;
  private final List<Track> tracks = new ArrayList<>();
  private long ids;
  private long updated;

  /**
   * A source stays listed for so many snapshots after it was heard, and its level is their mean.
   */
  public TrackManager(long memory) {
    this.memory = memory;
  }

  /** The position of the last update. */
  public long updated() {
    return updated;
  }

  /** Takes all that is heard now. The likeliest pairs of a source and a sign are made first. */
  public void update(List<Source> signs, long position, Acuity acuity) {
    List<Pair> pairs = new ArrayList<>();
    for (Track track : tracks) {
      for (Source sign : signs) {
        double off =
            Math.min(
                acuity.reaches(track.expected(position), sign.direction()),
                acuity.reaches(track.sign().direction(), sign.direction()) + STOPPED);
        double louder = 10 * StrictMath.log10(sign.snr() / track.sign().snr()) / LEVEL_DB;
        if (off < 1) {
          double absent = track.last() < updated ? STOPPED * STOPPED : 0;
          pairs.add(new Pair(track, sign, off * off + Math.min(1, louder * louder) + absent));
        }
      }
    }
    // A newcomer may be only the front of a source that moves, so it chooses last.
    pairs.sort(
        Comparator.<Pair, Boolean>comparing(pair -> position - pair.track().first() < memory)
            .thenComparingDouble(Pair::cost));
    List<Source> left = new ArrayList<>(signs);
    Set<Track> taken = new HashSet<>();
    for (Pair pair : pairs) {
      if (left.contains(pair.sign()) && taken.add(pair.track())) {
        left.remove(pair.sign());
        pair.track().follow(pair.sign(), position, acuity.reach(), memory);
      }
    }
    for (Source sign : left) {
      tracks.stream()
          .filter(
              track ->
                  track.last() < position
                      && acuity.aliases().test(track.sign().direction(), sign.direction()))
          .findFirst()
          .ifPresentOrElse(
              track -> track.follow(sign, position, acuity.reach(), memory),
              () -> tracks.add(new Track(++ids, sign, position)));
    }
    while (tracks.size() > signs.size() + MOST_SILENT) {
      tracks.remove(Collections.min(tracks, Comparator.comparingLong(Track::last)));
    }
    updated = position;
  }

  /** Those that are heard, by id. One that paused beside another that goes on was a part of it. */
  public List<Track> present(Acuity acuity) {
    List<Track> present = new ArrayList<>();
    for (Track track : tracks) {
      if (track.last() == updated
          || (updated - track.last() < memory
              && tracks.stream().noneMatch(other -> supersedes(other, track, acuity)))) {
        present.add(track);
      }
    }
    return present;
  }

  private static boolean supersedes(Track other, Track track, Acuity acuity) {
    return other.last() > track.last()
        && acuity.reaches(other.sign().direction(), track.sign().direction()) < 1;
  }

  public void transfer(StateIo io) throws IOException {
    double[][] rows =
        io.columns(tracks.stream().map(Track::row).toArray(double[][]::new), Track.FIELDS);
    if (io.loads()) {
      tracks.clear();
      Arrays.stream(rows).map(Track::of).forEach(tracks::add);
    }
    ids = io.field(ids);
    updated = io.field(updated);
  }
}
