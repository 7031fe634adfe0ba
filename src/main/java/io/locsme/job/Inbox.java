package io.locsme.job;

import static java.util.Objects.requireNonNull;

import io.locsme.kafka.Origin;
import java.io.IOException;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.flink.api.common.functions.RuntimeContext;
import org.apache.flink.api.common.state.MapState;
import org.apache.flink.api.common.state.MapStateDescriptor;
import org.apache.flink.api.common.state.ValueState;
import org.apache.flink.api.common.state.ValueStateDescriptor;
import org.apache.flink.api.common.typeutils.base.LongSerializer;
import org.apache.flink.api.common.typeutils.base.array.BytePrimitiveArraySerializer;
import org.apache.flink.api.common.typeutils.base.array.LongPrimitiveArraySerializer;
import org.jspecify.annotations.Nullable;

/**
 * The queue of records that came while an array was behind, unparsed and in the order of their
 * arrival. An array has one for exactly as long as it is behind. It lies in state of its own, so
 * that adding to it costs the same however large the array's state is.
 */
final class Inbox {
  /** The stored form is these three numbers, in this order. */
  private record Bounds(long head, long tail, long keptBytes) {}

  private final ValueState<long[]> bounds;
  private final MapState<Long, byte[]> entries;
  private final RecordRoom room;

  /** For the metric, which another thread reads. */
  private final Map<String, Long> sizes = new ConcurrentHashMap<>();

  Inbox(RuntimeContext context, RecordRoom room) {
    bounds =
        context.getState(
            new ValueStateDescriptor<>("inbox-bounds", LongPrimitiveArraySerializer.INSTANCE));
    entries =
        context.getMapState(
            new MapStateDescriptor<>(
                "inbox", LongSerializer.INSTANCE, BytePrimitiveArraySerializer.INSTANCE));
    this.room = room;
  }

  boolean isOpen() throws IOException {
    return bounds.value() != null;
  }

  void open(String arrayId) throws IOException {
    update(arrayId, new Bounds(0, 0, 0));
  }

  /** Only when it is empty. */
  void close(String arrayId) {
    bounds.clear();
    sizes.remove(arrayId);
  }

  long size() throws IOException {
    Bounds now = bounds();
    return now.tail - now.head;
  }

  /** Over all arrays of the subtask. */
  long totalSize() {
    return sizes.values().stream().mapToLong(Long::longValue).sum();
  }

  void add(InputRecord record, long sentAt, long now, long readThrough) throws Exception {
    Bounds old = bounds();
    boolean kept = room.take(record.value.length, old.keptBytes);
    InboxEntry entry = InboxEntry.of(record, kept, sentAt, now, readThrough);
    entries.put(old.tail, entry.toBytes());
    update(record.arrayId, new Bounds(old.head, old.tail + 1, old.keptBytes + entry.keptBytes()));
  }

  /** The entry that has so many before it; null if there is none. */
  @Nullable InboxEntry peek(int place) throws Exception {
    Bounds now = bounds();
    return now.head + place < now.tail ? InboxEntry.parse(entries.get(now.head + place)) : null;
  }

  /** The entry's record; null if it was left in Kafka, and is no longer there. */
  @Nullable InputRecord read(String arrayId, InboxEntry entry) throws IOException {
    Origin origin = entry.origin();
    if (entry.value() != null) {
      return InputRecord.of(arrayId, origin, entry.value());
    }
    InputRecord record = room.reread(arrayId, origin);
    return record != null && entry.matches(record) ? record : null;
  }

  /** Removes the first entries, which kept so many bytes. */
  void remove(String arrayId, int count, long keptBytes) throws Exception {
    Bounds old = bounds();
    for (int i = 0; i < count; i++) {
      entries.remove(old.head + i);
    }
    room.release(keptBytes);
    update(arrayId, new Bounds(old.head + count, old.tail, old.keptBytes - keptBytes));
  }

  private Bounds bounds() throws IOException {
    long[] stored = requireNonNull(bounds.value());
    return new Bounds(stored[0], stored[1], stored[2]);
  }

  private void update(String arrayId, Bounds next) throws IOException {
    bounds.update(new long[] {next.head, next.tail, next.keptBytes});
    sizes.put(arrayId, next.tail - next.head);
  }
}
