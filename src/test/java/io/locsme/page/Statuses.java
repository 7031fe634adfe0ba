package io.locsme.page;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.locsme.beamform.Warning;
import io.locsme.wire.DetectionRecord;
import io.locsme.wire.Json;
import io.locsme.wire.Status;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Statuses for the pages, which start from one of the first release. */
public final class Statuses {
  public static final String HOSTILE =
      "</script><img src=x onerror=\"document.body.remove()\">\\\n{é}&#@DATA@";

  private static final ObjectNode FIRST_RELEASE = frozen();

  private Statuses() {}

  private static ObjectNode frozen() {
    try {
      return (ObjectNode)
          Json.MAPPER.readTree(Path.of("src/test/resources/frozen/v1/status.json").toFile());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** With one wanted source. Each warning's message is hostile text. */
  public static ObjectNode of(String id, Instant madeAt, double sinrDb, String... codes) {
    return FIRST_RELEASE
        .deepCopy()
        .put("array_id", id)
        .put("made_at", madeAt.toString())
        .put("end", false)
        .put("missing_snapshots", 0)
        .put("sinr_db", sinrDb)
        .putPOJO(
            "sources", List.of(new Status.Source(1, 10, 0, null, 20, 1, true, null, null, null)))
        .putPOJO("warnings", Arrays.stream(codes).map(code -> new Warning(code, HOSTILE)).toList());
  }

  /** The same status, after so many snapshots. */
  public static ObjectNode at(long index, ObjectNode status) {
    return status.put("index", index).put("snapshots", index);
  }

  public static Status read(ObjectNode status) {
    try {
      return Json.MAPPER.readValue(Json.bytes(status), Status.class);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /**
   * A day of an infrasound station at 20 Hz, from midnight of 31 January 2026, with so many
   * detections at even times. Every tenth is from the bearing 320°, and the others from 250°.
   */
  public static List<Status> dayOfDetections(String id, int detections) {
    Instant start = Instant.parse("2026-01-31T00:00:00Z");
    int statuses = 1000;
    long every = 86_400 * 20 / statuses;
    List<Status> day = new ArrayList<>();
    for (int k = 1, next = 0; k <= statuses; k++) {
      List<DetectionRecord> heard = new ArrayList<>();
      for (; next < (long) detections * k / statuses; next++) {
        long first = next * every * statuses / detections;
        double bearing = (next % 10 == 0 ? 320 : 250) + 3 * Math.sin(next);
        heard.add(
            new DetectionRecord(
                next % 10 == 0 ? 1 : 2,
                first,
                first + 10,
                first / 20.0,
                first / 20.0 + 0.5,
                start.plusMillis(50 * first).toString(),
                null,
                90 - bearing,
                0.5,
                bearing,
                null,
                330.0 + next % 70,
                2.0,
                3.0,
                next % 37,
                9.0,
                null,
                null));
      }
      ObjectNode status =
          at(k * every, of(id, start, 12))
              .put("sample_rate_hz", 20)
              .put("end", k == statuses)
              .put("time_ns", start.toEpochMilli() * 1_000_000 + k * every * 50_000_000)
              .put("azimuth_deg", 130)
              .put("bearing_deg", 320)
              .putPOJO(
                  "sources",
                  List.of(new Status.Source(1, 130, 0, 320.0, 20, 1, true, null, null, 340.0)))
              .putPOJO("detections", heard);
      day.add(read(k == statuses ? status : status.without("view")));
    }
    return day;
  }
}
