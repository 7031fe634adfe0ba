package io.locsme.connect;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;

/** Works out from a reader's offsets up to which time it has passed on all that Kafka held. */
final class ReadProgress {
  /** In a long backlog, further fences replace the newest. */
  private static final int MOST_FENCES = 600;

  /** The reader's partitions. Other threads read this and the next. */
  final Set<Integer> partitions = ConcurrentHashMap.newKeySet();

  /** Those that have come to the input's end. */
  final Set<Integer> ended = ConcurrentHashMap.newKeySet();

  private final Map<Integer, Long> positions = new HashMap<>();
  private final Deque<Fence> fences = new ArrayDeque<>();
  private final long graceMillis;
  private int known;
  private int assigned;
  private long readThrough = Long.MIN_VALUE;
  private long watermark = Long.MIN_VALUE;
  private volatile boolean changed;

  /** After a start or an outage, producers get {@code graceMillis} to send what they hold. */
  ReadProgress(long graceMillis) {
    this.graceMillis = graceMillis;
  }

  synchronized void add(Fence fence) {
    if (fences.size() == MOST_FENCES) {
      fences.removeLast();
    }
    fences.add(fence);
    known = fence.partitions();
    changed = true;
  }

  /** All records below these offsets have been passed on. */
  synchronized void reached(Map<Integer, Long> offsets) {
    positions.putAll(offsets);
    changed = true;
  }

  /** So many of the topic's partitions have a reader. */
  synchronized void assigned(int count) {
    assigned = count;
    changed = true;
  }

  /** How many partitions the topic is known to have. */
  synchronized int known() {
    return known;
  }

  /** Whether each partition that the topic is known to have has a reader. */
  synchronized boolean coversTopic() {
    return assigned >= known;
  }

  /** Takes in what is new. False if nothing is. */
  boolean update() {
    if (!changed) {
      return false;
    }
    synchronized (this) {
      changed = false;
      Map<Integer, Long> open = open();
      while (!fences.isEmpty() && assigned >= fences.getFirst().partitions()) {
        Fence fence = fences.getFirst();
        // One from before a partition came to this reader proves nothing, and is dropped.
        if (fence.ends().keySet().containsAll(open.keySet())) {
          if (open.entrySet().stream()
              .anyMatch(at -> at.getValue() < requireNonNull(fence.ends().get(at.getKey())))) {
            break;
          }
          readThrough = fence.time();
          watermark = fence.steadyFor() >= graceMillis ? readThrough : watermark;
        }
        fences.removeFirst();
      }
    }
    return true;
  }

  long watermark() {
    return watermark;
  }

  synchronized boolean isAt(InputEnd end) {
    return known > 0 && coversTopic() && end.isReached(open(), readThrough);
  }

  /** Where the partitions stand that are still being read. */
  private Map<Integer, Long> open() {
    return partitions.stream()
        .filter(partition -> !ended.contains(partition))
        .collect(
            Collectors.toMap(
                partition -> partition, partition -> positions.getOrDefault(partition, -1L)));
  }
}
