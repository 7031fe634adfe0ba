package io.locsme.capture;

import io.locsme.array.ArraySpec;
import io.locsme.array.BadInputException;
import io.locsme.array.UserText;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Joins sensors that each have a clock and a place, on one grid of times. The capture runs from
 * when most of them have begun until most have ended. A sensor has NaN where it lacks samples, and
 * a time at which fewer than two have any is a gap.
 */
public final class Stations {
  /** Sensors that start or end within this many samples of the others are cut to the same time. */
  private static final int RAGGED = 64;

  /** This many samples of an overlap are compared. */
  private static final int COMPARED = 256;

  /** Samples that follow one another. */
  record Piece(Instant start, Tracks samples) {}

  /** Its place is a latitude, a longitude and a height, of which the last may be NaN. */
  record Sensor(String name, double @Nullable [] place, List<Piece> pieces) {
    Instant start() {
      return Collections.min(pieces.stream().map(Piece::start).toList());
    }
  }

  private Stations() {}

  /**
   * The metadata give the format and the rate. Without a start, the pieces' times only count
   * between them.
   */
  static Capture join(List<Sensor> sensors, Metadata kind, List<Path> files, List<String> known)
      throws IOException {
    if (sensors.size() > ArraySpec.MAX_CHANNELS) {
      throw new BadInputException(
          "there are "
              + sensors.size()
              + " channels, and the limit is "
              + ArraySpec.MAX_CHANNELS
              + "; name only those of one array");
    }
    double rate = kind.sampleRateHz();
    List<String> warnings = new ArrayList<>(known);
    int most = Math.min(sensors.size(), sensors.size() / 2 + 1);
    List<Instant> starts = sensors.stream().map(Sensor::start).sorted().toList();
    Instant latest = starts.get(starts.size() - 1);
    Instant origin =
        Trace.between(starts.get(most - 1), latest, rate) <= RAGGED ? latest : starts.get(most - 1);
    List<Timeline> lines = new ArrayList<>();
    for (Sensor sensor : sensors) {
      lines.add(timeline(sensor, origin, rate, warnings));
    }
    List<Timeline.Span> spans = spans(lines, most);
    if (spans.isEmpty()) {
      throw new BadInputException(
          Collections.min(sensors, Comparator.comparing(Sensor::start)).name
              + " ends before the others start, or between their samples; give files that cover the"
              + " same time");
    }
    Metadata metadata =
        kind.at(places(sensors.stream().map(Sensor::place).toList()))
            .named(sensors.stream().map(Sensor::name).toList());
    NavigableMap<Long, Tracks> parts = new TreeMap<>();
    List<Segment> segments = new ArrayList<>();
    long stored = 0;
    long reached = spans.get(0).from();
    for (Timeline.Span span : spans) {
      parts.put(stored, new Tracks.OnGrid(lines, span, files));
      segments.add(
          new Segment(
              stored,
              true,
              metadata.from(
                  kind.start() == null ? null : Trace.after(origin, (double) span.from(), rate)),
              span.from() - reached));
      stored += span.to() - span.from();
      reached = span.to();
    }
    warnOfCutStart(
        sensors, Trace.after(origin, (double) spans.get(0).from(), rate), rate, warnings);
    if (spans.size() > 1) {
      warnings.add(
          String.format(
              Locale.ROOT,
              "fewer than two sensors have samples for %s s, first at %s; that is a gap in the"
                  + " beam",
              UserText.rounded((reached - spans.get(0).from() - stored) / rate, 6),
              Trace.after(origin, (double) spans.get(0).to(), rate)));
    }
    for (int m = 0; m < lines.size(); m++) {
      long lacking = stored - covered(lines.get(m).spans(), spans);
      if (lacking > 0) {
        warnings.add(
            sensors.get(m).name
                + " lacks "
                + lacking
                + " of "
                + stored
                + " samples; the other sensors go on without it meanwhile");
      }
    }
    return new Capture(new Tracks.InTurn(parts), segments, warnings);
  }

  private static void warnOfCutStart(
      List<Sensor> sensors, Instant start, double rate, List<String> warnings) {
    Sensor earliest = Collections.min(sensors, Comparator.comparing(Sensor::start));
    double cut = Trace.between(earliest.start(), start, rate);
    if (cut > RAGGED) {
      warnings.add(
          String.format(
              Locale.ROOT,
              "the recording starts at %s, when most sensors have begun, and its seconds count from"
                  + " there; the %s s that %s has before that are left out",
              start,
              UserText.rounded(cut / rate, 6),
              earliest.name));
    }
  }

  /** Empty unless all have one. Heights count only if all have one. */
  public static List<double[]> places(List<double @Nullable []> given) {
    List<double[]> places = given.stream().filter(Objects::nonNull).toList();
    if (places.size() < given.size()) {
      return List.of();
    }
    return places.stream().anyMatch(place -> Double.isNaN(place[2]))
        ? places.stream().map(place -> new double[] {place[0], place[1], 0}).toList()
        : places;
  }

  private static Timeline timeline(
      Sensor sensor, Instant origin, double rate, List<String> warnings) throws IOException {
    Timeline line = new Timeline();
    Piece longest = null; // of those so far, the one that ends last
    for (Piece piece : sensor.pieces.stream().sorted(Comparator.comparing(Piece::start)).toList()) {
      line.add(piece.samples, Trace.between(origin, piece.start, rate));
      double at = longest == null ? 0 : Trace.between(longest.start, piece.start, rate);
      if (longest != null && contradicts(longest, Math.round(at), piece)) {
        warnings.add(
            sensor.name
                + " has different samples for the same time, and those that begin earlier are used;"
                + " if the logger's clock has jumped, cut the files there");
      }
      longest =
          longest == null || at + piece.samples.length() > longest.samples.length()
              ? piece
              : longest;
    }
    return line;
  }

  private static boolean contradicts(Piece earlier, long at, Piece piece) throws IOException {
    int count =
        (int) Math.min(COMPARED, Math.min(earlier.samples.length() - at, piece.samples.length()));
    return count > 2
        && !Arrays.equals(earlier.samples.read(at, count), piece.samples.read(0, count));
  }

  private static List<Timeline.Span> spans(List<Timeline> lines, int most) {
    List<Timeline.Span> ofMost = Timeline.shared(lines, most);
    List<Timeline.Span> ofAll = Timeline.shared(lines, lines.size());
    List<Timeline.Span> ofTwo = Timeline.shared(lines, Math.min(2, lines.size()));
    if (ofMost.isEmpty()) {
      return ofTwo;
    }
    long from = ofMost.get(0).from();
    long to = ofMost.get(ofMost.size() - 1).to();
    long first =
        !ofAll.isEmpty() && ofAll.get(0).from() - from <= RAGGED ? ofAll.get(0).from() : from;
    long end =
        !ofAll.isEmpty() && to - ofAll.get(ofAll.size() - 1).to() <= RAGGED
            ? ofAll.get(ofAll.size() - 1).to()
            : to;
    return ofTwo.stream()
        .map(span -> new Timeline.Span(Math.max(first, span.from()), Math.min(end, span.to())))
        .filter(span -> span.from() < span.to())
        .toList();
  }

  /** The grid points that lie in both of two ordered lists. */
  private static long covered(List<Timeline.Span> own, List<Timeline.Span> all) {
    long sum = 0;
    for (int i = 0, j = 0; i < own.size() && j < all.size(); ) {
      sum +=
          Math.max(
              0,
              Math.min(own.get(i).to(), all.get(j).to())
                  - Math.max(own.get(i).from(), all.get(j).from()));
      if (own.get(i).to() < all.get(j).to()) {
        i++;
      } else {
        j++;
      }
    }
    return sum;
  }
}
