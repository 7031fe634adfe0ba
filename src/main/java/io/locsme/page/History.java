package io.locsme.page;

import com.fasterxml.jackson.annotation.JsonInclude;
import io.locsme.wire.Status;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** One beam's SINR and the directions of its sources over time, in bounded memory. */
final class History {
  /** About what a point takes in the page. */
  private static final int POINT_BYTES = 160;

  /** The live page keeps at least this much time, and at least half of its points. */
  private static final long LIVE_MILLIS = 180_000;

  private static final int MOST_DIRECTIONS = 12;

  /** In a merged point, directions within this many tenths of a degree count as one. */
  private static final int NEAR = 20;

  /**
   * One status, or several that were merged.
   *
   * @param length the snapshots that were filtered since the point before it
   * @param missing those that were lost since then
   * @param heard those of its length for which the SINR was known
   * @param sinrDb its mean over those; NaN if there are none
   * @param waited whether statuses had stopped coming before it
   * @param wanted the azimuths of those sources, on the ground and in tenths of a degree
   */
  private record Point(
      long index,
      long length,
      long missing,
      @Nullable Long timeNs,
      long madeAt,
      long heard,
      float sinrDb,
      float leastDb,
      boolean waited,
      boolean late,
      short[] wanted,
      short[] others) {
    Point followedBy(Point next) {
      long both = heard + next.heard;
      float mean =
          heard == 0
              ? next.sinrDb
              : next.heard == 0 ? sinrDb : (heard * sinrDb + next.heard * next.sinrDb) / both;
      return new Point(
          next.index,
          length + next.length,
          missing + next.missing,
          next.timeNs,
          next.madeAt,
          both,
          mean,
          next.heard == 0 || leastDb < next.leastDb ? leastDb : next.leastDb,
          waited || next.waited,
          late || next.late,
          union(next.wanted, wanted),
          union(next.others, others));
    }
  }

  /** A point as the page takes it. Times are seconds since 1970. */
  @JsonInclude(JsonInclude.Include.NON_NULL)
  record Shown(
      long index,
      long missing,
      @Nullable Double utc,
      double madeAt,
      @Nullable Double sinrDb,
      @Nullable Double leastDb,
      boolean waited,
      boolean late,
      double[] wanted,
      double[] others) {}

  private final Room room;
  private final List<Point> points = new ArrayList<>();
  private long snapshots;
  private long missing;

  History(Room room) {
    this.room = room;
  }

  void add(Status status, long madeAt, boolean waited) {
    // After a failure, the job tells again of what it had filtered since its checkpoint.
    while (!points.isEmpty() && points.get(points.size() - 1).index > status.index()) {
      Point undone = points.remove(points.size() - 1);
      snapshots -= undone.length;
      missing -= undone.missing;
    }
    boolean first = points.isEmpty();
    long length = first ? 0 : Math.max(0, status.snapshots() - snapshots);
    long lost = first ? 0 : Math.max(0, status.counts().missingSnapshots() - missing);
    snapshots = status.snapshots();
    missing = status.counts().missingSnapshots();
    Double known = status.estimates().sinrDb();
    float sinr = known == null ? Float.NaN : known.floatValue();
    points.add(
        new Point(
            status.index(),
            length,
            lost,
            status.timeNs(),
            madeAt,
            Float.isFinite(sinr) ? Math.max(1, length) : 0,
            sinr,
            sinr,
            waited,
            status.lagS() != null,
            directions(status, true),
            directions(status, false)));
    while (room.forgets()
        && points.size() > room.points() / 2
        && madeAt - points.get(1).madeAt > LIVE_MILLIS) {
      points.remove(0);
    }
    trim();
  }

  /** The first release listed no sources, and told only of the wanted one. */
  private static short[] directions(Status status, boolean wanted) {
    List<Status.Source> sources = status.details().sources();
    Double followed = status.estimates().azimuthDeg();
    if (sources == null) {
      return wanted && followed != null
          ? new short[] {tenths(followed, status.estimates().bearingDeg())}
          : new short[0];
    }
    short[] found = new short[MOST_DIRECTIONS];
    int count = 0;
    for (Status.Source source : sources) {
      if (source.wanted() == wanted && count < found.length) {
        found[count++] = tenths(source.azimuthDeg(), source.bearingDeg());
      }
    }
    return Arrays.copyOf(found, count);
  }

  private static short tenths(double azimuthDeg, @Nullable Double bearingDeg) {
    return (short) Math.round(10 * Status.onGround(azimuthDeg, bearingDeg));
  }

  private static short[] union(short[] kept, short[] more) {
    short[] all = Arrays.copyOf(kept, MOST_DIRECTIONS);
    int count = kept.length;
    for (short direction : more) {
      if (count < all.length
          && IntStream.range(0, count).noneMatch(k -> Math.abs(all[k] - direction) < NEAR)) {
        all[count++] = direction;
      }
    }
    return Arrays.copyOf(all, count);
  }

  void trim() {
    if (points.size() > room.points()) { // the first point marks the start, so it stays as it is
      Thinning.thin(
          points.subList(1, points.size()), room.points() - 1, Point::length, Point::followedBy);
    }
  }

  long bytes() {
    return (long) POINT_BYTES * points.size();
  }

  /** The index from which on it tells. */
  long start() {
    return points.isEmpty() ? 0 : points.get(0).index;
  }

  /** Over the time for which it was known; null if there is none. */
  @Nullable Double medianSinrDb() {
    List<Point> known =
        points.stream()
            .filter(point -> point.heard > 0)
            .sorted(Comparator.comparingDouble(Point::sinrDb))
            .toList();
    long left = known.stream().mapToLong(Point::heard).sum() / 2;
    for (Point point : known) {
      left -= point.heard;
      if (left < 0) {
        return rounded(point.sinrDb);
      }
    }
    return null;
  }

  List<Shown> shown() {
    return points.stream()
        .map(
            point ->
                new Shown(
                    point.index,
                    point.missing,
                    point.timeNs == null ? null : point.timeNs / 1000 / 1e6,
                    point.madeAt / 1e3,
                    rounded(point.sinrDb),
                    rounded(point.leastDb),
                    point.waited,
                    point.late,
                    degrees(point.wanted),
                    degrees(point.others)))
        .toList();
  }

  private static @Nullable Double rounded(float decibels) {
    return Float.isFinite(decibels) ? Double.valueOf(Math.round(10 * decibels) / 10.0) : null;
  }

  private static double[] degrees(short[] tenths) {
    return IntStream.range(0, tenths.length).mapToDouble(k -> tenths[k] / 10.0).toArray();
  }
}
