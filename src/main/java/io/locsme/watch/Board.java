package io.locsme.watch;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.locsme.client.ResultWriter;
import io.locsme.page.Counts;
import io.locsme.page.Room;
import io.locsme.page.Row;
import io.locsme.wire.Reject;
import io.locsme.wire.Status;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** All arrays, as their statuses and rejects tell of them. One thread may add while others read. */
public final class Board implements ResultWriter.Listener {
  /** Past this, the array that was heard longest ago is dropped. */
  private static final int MOST_ARRAYS = 50_000;

  /** As long as the job keeps a silent array, unless it is told otherwise. */
  private static final long EXPIRY_MILLIS = Duration.ofDays(7).toMillis();

  /** Stands for the id of records that had no usable key. */
  private static final String NO_KEY = "(no key)";

  private final Clock clock;
  private final Room room = Room.ofLivePage();
  private final Map<String, WatchedArray> arrays = new LinkedHashMap<>();
  private volatile boolean connected = true;

  private volatile boolean loading;

  /**
   * One page of the rows that match, and counts of all arrays.
   *
   * @param first the number of the page's first row
   * @param now the server's time, in seconds since 1970
   */
  record Listing(
      List<Row> rows,
      int first,
      int matching,
      @JsonUnwrapped Counts counts,
      boolean connected,
      boolean loading,
      double now) {}

  public Board(Clock clock) {
    this.clock = clock;
  }

  @Override
  public void status(Status status) {
    long madeAt = status.madeAtOr(clock.millis());
    synchronized (this) {
      newest(status.arrayId()).add(status, madeAt);
      room.afterStatus(
          () -> arrays.values().stream().flatMap(array -> array.streams().stream()).toList());
    }
  }

  @Override
  public synchronized void reject(Reject reject, long millis) {
    newest(Objects.requireNonNullElse(reject.arrayId(), NO_KEY)).add(reject, millis);
  }

  private WatchedArray newest(String id) {
    WatchedArray array =
        Objects.requireNonNullElseGet(arrays.remove(id), () -> new WatchedArray(id, room));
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

  /** While it reads the statuses from before its start, what it knows is not the present. */
  public void setLoading(boolean now) {
    loading = now;
  }

  boolean isLoading() {
    return loading;
  }

  /** None while it is loading. */
  synchronized List<Row> rows() {
    long now = clock.millis();
    arrays.values().removeIf(array -> now - array.heardAt() > EXPIRY_MILLIS);
    List<Row> rows = new ArrayList<>();
    if (!loading) {
      arrays.values().forEach(array -> rows.addAll(array.rows(now)));
    }
    return rows;
  }

  /** For each array that has any. */
  synchronized Map<String, Long> rejectCounts() {
    return arrays.entrySet().stream()
        .filter(array -> !loading && array.getValue().rejectCount() > 0)
        .collect(Collectors.toMap(Map.Entry::getKey, array -> array.getValue().rejectCount()));
  }

  Listing listing(Query query) {
    boolean unfinished = loading;
    List<Row> all = rows();
    List<Row> matching = query.matching(all);
    int first = query.first(matching.size());
    return new Listing(
        matching.subList(first, Math.min(first + Query.PAGE_ROWS, matching.size())),
        first,
        matching.size(),
        Counts.of(all, rejectCounts().values().stream().mapToLong(count -> count).sum()),
        connected,
        unfinished || loading,
        clock.millis() / 1e3);
  }

  /** All that the page draws of one beam; null if there is no such beam. */
  synchronized @Nullable ObjectNode detail(String id, String beam) {
    WatchedArray array = arrays.get(id);
    return array == null ? null : array.detail(beam, clock.millis());
  }
}
