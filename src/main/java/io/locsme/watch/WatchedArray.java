package io.locsme.watch;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.locsme.beamform.Warning;
import io.locsme.page.BeamLog;
import io.locsme.page.Health;
import io.locsme.page.Room;
import io.locsme.page.Row;
import io.locsme.page.StreamLog;
import io.locsme.wire.Json;
import io.locsme.wire.Limits;
import io.locsme.wire.Reject;
import io.locsme.wire.Status;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One array's streams, and its rejected records. Times are milliseconds since 1970. */
final class WatchedArray {
  private static final int KEPT_REJECTS = 10;

  /** For so long a rejected record counts as trouble. */
  private static final long TROUBLE_MILLIS = 600_000;

  private static final Warning REJECTS =
      new Warning(
          "rejects",
          "The job has rejected records of this array in the last 10 minutes. They are listed at"
              + " the end of this page.");

  private final String id;
  private final Room room;

  /** The one that spoke last is at the end, and is the one that is shown. */
  private final Map<String, StreamLog> streams = new LinkedHashMap<>();

  private @Nullable StreamLog present;
  private final Deque<Reject> rejects = new ArrayDeque<>();
  private long rejectCount;
  private long rejectedAt;
  private long heardAt;

  WatchedArray(String id, Room room) {
    this.id = id;
    this.room = room;
  }

  void add(Status status, long madeAt) {
    StreamLog stream = streams.remove(status.stream());
    // The job closes an abandoned stream long after the next has begun.
    if (present != null
        && !present.equals(stream)
        && Warning.Code.STREAM_ABANDONED.isAmong(status.warnings())) {
      return;
    }
    if (stream == null || stream.isFollowedBy(status)) {
      stream = new StreamLog(status.stream(), room);
    }
    streams.values().removeIf(StreamLog::hasEnded);
    if (streams.size() == Limits.OPEN_STREAMS) {
      streams.remove(streams.keySet().iterator().next());
    }
    streams.put(status.stream(), stream);
    present = stream;
    heardAt = Math.max(heardAt, madeAt);
    stream.add(status, madeAt);
    if (status.removed()) {
      stream.beams().remove(status.beamName());
    } else {
      stream
          .beams()
          .keySet()
          .retainAll(
              status.beams() == null || status.beams().isEmpty() ? List.of("") : status.beams());
    }
  }

  void add(Reject reject, long at) {
    rejects.addFirst(reject);
    if (rejects.size() > KEPT_REJECTS) {
      rejects.removeLast();
    }
    rejectCount++;
    rejectedAt = Math.max(rejectedAt, at);
    heardAt = Math.max(heardAt, at);
  }

  Collection<StreamLog> streams() {
    return streams.values();
  }

  long rejectCount() {
    return rejectCount;
  }

  /** When a status or a reject last told of it. */
  long heardAt() {
    return heardAt;
  }

  private Map<String, BeamLog> beams() {
    return present == null ? Map.of() : present.beams();
  }

  /** One for each beam, or one for the array if it has none. */
  List<Row> rows(long now) {
    return beams().isEmpty()
        ? List.of(row(null, now))
        : beams().values().stream().map(beam -> row(beam, now)).toList();
  }

  private Row row(@Nullable BeamLog beam, long now) {
    return beam == null
        ? Row.withoutBeam(id, warnings(null, now), Math.max(0, now - heardAt) / 1e3)
        : beam.row(warnings(beam, now), now);
  }

  private List<Warning> warnings(@Nullable BeamLog beam, long now) {
    List<Warning> own = beam == null ? List.of() : beam.warningsAt(now);
    return rejectCount > 0 && now - rejectedAt < TROUBLE_MILLIS
        ? Stream.concat(own.stream(), Stream.of(REJECTS)).toList()
        : own;
  }

  /**
   * All that the page draws of a beam; null if there is none of that name. Without a name it is the
   * array's first.
   */
  @Nullable ObjectNode detail(String name, long now) {
    BeamLog beam =
        name.isEmpty() ? beams().values().stream().findFirst().orElse(null) : beams().get(name);
    if (beam == null && !name.isEmpty()) {
      return null;
    }
    Row row = row(beam, now);
    return Json.MAPPER
        .createObjectNode()
        .putPOJO("row", row)
        .putPOJO("warnings", warnings(beam, now))
        .putPOJO("beam", beam == null ? null : beam.shown(row.health() == Health.SILENT))
        .putPOJO("stream", present == null ? null : present.shown())
        .putPOJO("rejects", List.copyOf(rejects))
        .put("reject_count", rejectCount);
  }
}
