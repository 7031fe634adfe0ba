package io.locsme.watch;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.util.RawValue;
import io.locsme.client.ResultWriter;
import io.locsme.wire.Json;
import io.locsme.wire.Reject;
import io.locsme.wire.Status;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.format.DateTimeParseException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** All arrays, as their statuses and rejects tell of them. One thread may add while others read. */
public final class Board implements ResultWriter.Listener {
  /** Past this, the array that was heard longest ago is dropped. */
  private static final int MOST_ARRAYS = 50_000;

  private static final int MOST_ROWS = 200;

  /** As long as the job keeps a silent array, unless it is told otherwise. */
  private static final long EXPIRY_MILLIS = Duration.ofDays(7).toMillis();

  /** Stands for the id of records that had no usable key. */
  private static final String NO_KEY = "(no key)";

  private final Clock clock;
  private final Map<String, WatchedArray> arrays = new LinkedHashMap<>();
  private volatile boolean connected = true;

  /** The first rows that match, and counts of all arrays. */
  record Listing(
      List<Row> rows,
      int matching,
      long arrays,
      long silent,
      long troubled,
      long rejects,
      boolean connected) {}

  public Board(Clock clock) {
    this.clock = clock;
  }

  @Override
  public void status(Status status) {
    long madeAt = madeAt(status);
    synchronized (this) {
      newest(status.arrayId()).add(status, madeAt);
    }
  }

  /** The first release did not say. */
  private long madeAt(Status status) {
    try {
      return status.madeAt() == null
          ? clock.millis()
          : Instant.parse(status.madeAt()).toEpochMilli();
    } catch (DateTimeParseException | ArithmeticException e) {
      return clock.millis();
    }
  }

  @Override
  public synchronized void reject(Reject reject, long millis) {
    newest(Objects.requireNonNullElse(reject.arrayId(), NO_KEY)).add(reject, millis);
  }

  private WatchedArray newest(String id) {
    WatchedArray array = Objects.requireNonNullElseGet(arrays.remove(id), WatchedArray::new);
    arrays.put(id, array);
    if (arrays.size() > MOST_ARRAYS) {
      arrays.remove(arrays.keySet().iterator().next());
    }
    return array;
  }

  /** Whether Kafka answers. */
  public void setConnected(boolean now) {
    connected = now;
  }

  boolean isConnected() {
    return connected;
  }

  synchronized List<Row> rows() {
    long now = clock.millis();
    arrays.values().removeIf(array -> now - array.lastHeard() > EXPIRY_MILLIS);
    List<Row> rows = new ArrayList<>();
    arrays.forEach((id, array) -> rows.addAll(Row.of(id, array, now)));
    return rows;
  }

  /** For each array that has any. */
  synchronized Map<String, Long> rejectCounts() {
    return arrays.entrySet().stream()
        .filter(array -> array.getValue().rejectCount > 0)
        .collect(Collectors.toMap(Map.Entry::getKey, array -> array.getValue().rejectCount));
  }

  Listing listing(String filter) {
    List<Row> all = rows();
    String wanted = filter.strip().toLowerCase(Locale.ROOT);
    List<Row> matching = all.stream().filter(row -> row.matches(wanted)).sorted(Row.ORDER).toList();
    return new Listing(
        matching.subList(0, Math.min(MOST_ROWS, matching.size())),
        matching.size(),
        countArrays(all, row -> true),
        countArrays(all, row -> row.rank() == 0),
        countArrays(all, row -> row.rank() == 1),
        rejectCounts().values().stream().mapToLong(count -> count).sum(),
        connected);
  }

  private static long countArrays(List<Row> rows, Predicate<Row> test) {
    return rows.stream().filter(test).map(Row::arrayId).distinct().count();
  }

  /** All that the page draws of one beam, as JSON; null if there is no such array. */
  synchronized byte @Nullable [] detail(String id, String name) {
    WatchedArray array = arrays.get(id);
    if (array == null) {
      return null;
    }
    long now = clock.millis();
    BeamState beam = array.beams.get(name);
    ObjectNode detail =
        Json.MAPPER
            .createObjectNode()
            .put("array_id", id)
            .put("beam", name)
            .put("reject_count", array.rejectCount);
    detail.putPOJO("rejects", array.rejects);
    detail.putPOJO("warnings", beam == null ? List.of() : beam.warnings(now));
    detail.putPOJO("history", beam == null ? List.of() : beam.history.shown(now));
    detail.put("stream", beam == null ? null : beam.last.stream());
    if (beam != null) {
      detail
          .put("snapshots", beam.last.snapshots())
          .put("ended", beam.last.end())
          .put("age_seconds", beam.ageSeconds(now))
          .put("geographic", beam.geographic)
          .putPOJO("beams", beam.last.beams())
          .putPOJO("sources", beam.isSilent(now) ? null : beam.last.details().sources());
      if (beam.view != null) {
        detail.putRawValue("view", new RawValue(new String(beam.view, UTF_8)));
        detail.put("view_age_seconds", (now - beam.viewAt) / 1e3);
      }
    }
    return Json.bytes(detail);
  }
}
