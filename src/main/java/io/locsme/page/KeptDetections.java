package io.locsme.page;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.annotation.JsonFormat;
import com.fasterxml.jackson.databind.util.RawValue;
import io.locsme.wire.DetectionRecord;
import io.locsme.wire.Json;
import java.time.Instant;
import java.time.format.DateTimeParseException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A stream's latest detections. They are kept as the page takes them, which needs the least room.
 */
final class KeptDetections {
  /** About what one takes in the page. */
  private static final int BYTES = 100;

  /** In JSON it is a list, in this order. The time is in seconds since 1970. */
  @JsonFormat(shape = JsonFormat.Shape.ARRAY)
  private record Shown(
      long source,
      long startIndex,
      long endIndex,
      @Nullable Double startUtc,
      double azimuthDeg,
      @Nullable Double bearingDeg,
      double azimuthSdDeg,
      @Nullable Double elevationDeg,
      @Nullable Double speed,
      @Nullable Double frequencyHz,
      @Nullable Double bandwidthHz,
      double snrDb) {}

  /** With the index of the status that brought it. */
  private record Kept(long index, String json) {}

  private final Room room;
  private final Deque<Kept> kept = new ArrayDeque<>();
  private long count;

  KeptDetections(Room room) {
    this.room = room;
  }

  void add(DetectionRecord one, long index) {
    Shown shown =
        new Shown(
            one.source(),
            one.startIndex(),
            one.endIndex(),
            seconds(one.startUtc()),
            one.azimuthDeg(),
            one.bearingDeg(),
            one.azimuthSdDeg(),
            one.elevationDeg(),
            one.speed(),
            one.frequencyHz(),
            one.bandwidthHz(),
            one.snrDb());
    kept.add(new Kept(index, new String(Json.bytes(shown), UTF_8)));
    count++;
    trim();
  }

  private static @Nullable Double seconds(@Nullable String utc) {
    try {
      Instant time = utc == null ? null : Instant.parse(utc);
      return time == null ? null : time.getEpochSecond() + time.getNano() / 1000 / 1e6;
    } catch (DateTimeParseException e) {
      return null;
    }
  }

  /** Forgets those of the statuses from this index on, since the job tells of them again. */
  void rewind(long index) {
    while (!kept.isEmpty() && kept.getLast().index >= index) {
      kept.removeLast();
      count--;
    }
  }

  void trim() {
    while (kept.size() > room.detections()) {
      kept.removeFirst();
    }
  }

  long bytes() {
    return (long) BYTES * kept.size();
  }

  /** With those that were dropped. */
  long count() {
    return count;
  }

  List<RawValue> shown() {
    return kept.stream().map(one -> new RawValue(one.json)).toList();
  }
}
