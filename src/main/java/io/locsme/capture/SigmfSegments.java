package io.locsme.capture;

import com.fasterxml.jackson.databind.JsonNode;
import io.locsme.array.BadInputException;
import io.locsme.array.Place;
import java.time.Instant;
import java.time.format.DateTimeParseException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The capture segments of a SigMF recording: each has its own frequency, time and phase offset. */
final class SigmfSegments {
  private static final String START = "core:sample_start";

  /** Seconds from 1970 that still fit a message's nanoseconds. */
  private static final long LAST_SECOND = Long.MAX_VALUE / 1_000_000_000;

  /** Some months at the highest rates. Each 2³⁰ of them take a record to declare. */
  private static final long MOST_LOST = 1L << 44;

  private SigmfSegments() {}

  static List<Segment> read(JsonNode root, Region region, double rate, List<String> warnings) {
    JsonNode listed = root.path("captures");
    // Indices may count from the start of a recording that was split over several files.
    long offset = Math.max(0, root.path("global").path("core:offset").asLong());
    long origin = listed.path(0).path(START).asLong() >= offset ? offset : 0;
    List<Segment> segments = new ArrayList<>();
    Metadata last =
        Metadata.of("SigMF " + region.type(), rate)
            .posed(pose(root.path("global"), Pose.UNKNOWN, warnings));
    long lastStart = 0;
    long lastSlip = 0;
    long lost = 0;
    for (int i = 0; i < Math.max(1, listed.size()); i++) {
      JsonNode segment = listed.path(i);
      long start = Math.max(0, segment.path(START).asLong()) - origin;
      check(segment, i, start < lastStart);
      long slip =
          segment.has("core:global_index")
              ? segment.get("core:global_index").asLong() - start
              : lastSlip;
      long missing = i == 0 ? 0 : Math.max(0, slip - lastSlip);
      if (missing > MOST_LOST - lost) {
        throw new BadInputException(
            "its core:global_index skips over 2^44 samples; correct it, or remove it");
      }
      Instant time = time(segment, warnings);
      last =
          described(segment, last, region)
              .posed(pose(segment, last.pose(), warnings))
              .from(time != null ? time : last.timeOf(start - lastStart + missing));
      boolean data = !segment.hasNonNull("spatial:calibration");
      segments.add(
          i == 0
              ? new Segment(0, data, last.from(last.timeOf(-start)))
              : new Segment(start, data, last, missing));
      lost += missing;
      lastStart = start;
      lastSlip = slip;
    }
    if (lastStart > region.length()) {
      warnings.add(
          "its last segment starts at sample %d, but the data end at %d; the file is cut off"
              .formatted(lastStart, region.length()));
    }
    if (lost > 0) {
      warnings.add(
          "by core:global_index, "
              + lost
              + " samples were lost between its segments; they are a gap in the beam");
    }
    long calibrations = segments.stream().filter(segment -> !segment.data()).count();
    if (calibrations > 0) {
      warnings.add(
          calibrations
              + " of its "
              + segments.size()
              + " segments hold a calibration signal, and were left out");
    }
    return segments;
  }

  private static void check(JsonNode segment, int number, boolean early) {
    if (early) {
      throw new BadInputException("its capture segments are out of order; sort them by " + START);
    }
    if (number > 0 && segment.path("core:header_bytes").asLong() != 0) {
      throw new BadInputException(
          "it has headers between its capture segments; convert it to a conforming dataset");
    }
    if (!(Math.abs(segment.path("spatial:phase_offset").asDouble()) <= 1e6)) {
      throw new BadInputException("its spatial:phase_offset is no angle; give it in degrees");
    }
  }

  /** An omitted phase offset is 0. The array and the tuning are taken to stay as they were. */
  private static Metadata described(JsonNode segment, Metadata before, Region region) {
    double frequency = positive(segment.path("core:frequency"));
    List<double[]> positions = positions(segment);
    return new Metadata(
        before.format(),
        before.sampleRateHz(),
        frequency > 0 ? frequency : before.frequencyHz(),
        null,
        positions.isEmpty() ? before.positions() : positions,
        List.of(),
        Collections.nCopies(region.channels(), segment.path("spatial:phase_offset").asDouble()),
        before.pose(),
        List.of());
  }

  /** A heading or a place that is omitted, or makes no sense, stays as it was. */
  private static Pose pose(JsonNode owner, Pose before, List<String> warnings) {
    JsonNode heading = owner.path("spatial:aperture_azimuth");
    JsonNode point = owner.path("core:geolocation").path("coordinates");
    Place place = new Place(point.path(1).asDouble(Double.NaN), point.path(0).asDouble(Double.NaN));
    boolean isHeading = heading.isNumber() && Double.isFinite(heading.asDouble());
    if (!isHeading && owner.hasNonNull("spatial:aperture_azimuth")) {
      warnings.add("spatial:aperture_azimuth is no number of degrees, and was ignored");
    }
    if (!place.isOnEarth() && owner.hasNonNull("core:geolocation")) {
      warnings.add("core:geolocation is no point [longitude, latitude] on Earth, and was ignored");
    }
    return new Pose(
        isHeading ? Double.valueOf(heading.asDouble() % 360) : before.headingDeg(),
        place.isOnEarth() ? place : before.place());
  }

  static double positive(JsonNode value) {
    return value.asDouble() > 0 && Double.isFinite(value.asDouble()) ? value.asDouble() : 0;
  }

  private static @Nullable Instant time(JsonNode segment, List<String> warnings) {
    if (!segment.has("core:datetime")) {
      return null;
    }
    try {
      Instant time = Instant.parse(segment.get("core:datetime").asText());
      return Math.abs(time.getEpochSecond()) < LAST_SECOND ? time : null;
    } catch (DateTimeParseException e) {
      warnings.add("core:datetime is not a UTC time such as 2026-01-31T12:00:00Z, and was ignored");
      return null;
    }
  }

  /** Of a segment or a collection. Empty unless every point is known. */
  static List<double[]> positions(JsonNode owner) {
    List<double[]> positions = new ArrayList<>();
    for (JsonNode element : owner.path("spatial:element_geometry")) {
      JsonNode point = element.path("point");
      if (point.size() != 3) {
        return List.of();
      }
      positions.add(
          new double[] {
            point.path(0).asDouble(Double.NaN),
            point.path(1).asDouble(Double.NaN),
            point.path(2).asDouble(Double.NaN)
          });
    }
    return positions;
  }
}
