package io.locsme.watch;

import io.locsme.wire.Status;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** One beam's SINR and sources over the last minutes, in bounded memory. */
final class History {
  private static final int MOST_POINTS = 180;

  /** Points are thinned until they are this far apart, and from then on the oldest are dropped. */
  private static final long WIDEST_MILLIS = 1024;

  private static final int MOST_SOURCES = 12;

  /** As the page takes it, at so many seconds from now. */
  record Shown(double seconds, @Nullable Double sinrDb, List<Double> wanted, List<Double> others) {}

  /** The SINR is NaN while unknown. Azimuths are tenths of a degree, the wanted ones first. */
  private record Point(long millis, float sinrDb, int wanted, short[] azimuths) {}

  private final List<Point> points = new ArrayList<>();
  private long spacing = 1;

  void add(Status status, long millis) {
    if (!points.isEmpty() && millis - points.get(points.size() - 1).millis() < spacing) {
      return;
    }
    List<Status.Source> sources =
        Objects.requireNonNullElse(status.details().sources(), List.<Status.Source>of()).stream()
            .sorted(Comparator.comparing(source -> !source.wanted()))
            .limit(MOST_SOURCES)
            .toList();
    short[] azimuths = new short[sources.size()];
    for (int k = 0; k < azimuths.length; k++) {
      azimuths[k] =
          (short)
              Math.round(
                  10 * Status.onGround(sources.get(k).azimuthDeg(), sources.get(k).bearingDeg()));
    }
    int wanted = (int) sources.stream().filter(Status.Source::wanted).count();
    points.add(
        new Point(
            millis,
            status.estimates().sinrDb() == null
                ? Float.NaN
                : status.estimates().sinrDb().floatValue(),
            wanted,
            azimuths));
    while (points.size() > MOST_POINTS && spacing < WIDEST_MILLIS) {
      spacing *= 2;
      thin();
    }
    if (points.size() > MOST_POINTS) {
      points.remove(0);
    }
  }

  private void thin() {
    for (int k = points.size() - 1; k > 0; k--) {
      if (points.get(k).millis() - points.get(k - 1).millis() < spacing) {
        points.remove(k - 1);
      }
    }
  }

  List<Shown> shown(long now) {
    return points.stream()
        .map(
            point ->
                new Shown(
                    (point.millis() - now) / 1e3,
                    Float.isFinite(point.sinrDb())
                        ? Double.valueOf(Math.round(10 * point.sinrDb()) / 10.0)
                        : null,
                    degrees(point, 0, point.wanted()),
                    degrees(point, point.wanted(), point.azimuths().length)))
        .toList();
  }

  private static List<Double> degrees(Point point, int from, int to) {
    return IntStream.range(from, to).mapToObj(k -> point.azimuths()[k] / 10.0).toList();
  }
}
