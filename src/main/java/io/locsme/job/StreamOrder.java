package io.locsme.job;

import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What ordering keeps of one open stream: where it stands, what waits, and its configuration. */
final class StreamOrder {
  private static final int REMEMBERED_GAPS = 8;

  final String name;
  final WaitingBlocks waiting = new WaitingBlocks();

  /** The index of the next snapshot to pass on. */
  long next;

  /** The index at which the stream ends; -1 while unknown. */
  long end = -1;

  /** The latest gaps, from their first index to the one after their last. */
  final NavigableMap<Long, Long> gaps = new TreeMap<>();

  /** The in-band configuration in force; "" if none. */
  String config = "";

  /** Configurations for an earlier index than this are outdated. */
  long configIndex;

  final NavigableMap<Long, String> scheduled = new TreeMap<>();

  /** The configuration that last came with samples, so that its repeats are known; "" if none. */
  String carried = "";

  /** The first that a waiting block brought, for earlier ones that are left without; "" if none. */
  String offered = "";

  @Nullable Setup setup;

  /** When the block that it needed, or word of its end, last came. */
  long progressAt;

  /** When its last block came. */
  long lastHeard;

  /** Of its last block; 0 if unknown, as is the next. */
  int channels;

  int blockSnapshots;

  /** Whether a status has said that it is silent. */
  boolean silent;

  StreamOrder(String name) {
    this.name = name;
  }

  /** The index after the last snapshot that has come. */
  long endOfKnown() {
    return Math.max(next, waiting.end());
  }

  boolean isHeld() {
    return !waiting.isEmpty() || end > next;
  }

  boolean hasHadSamples() {
    return channels > 0 || setup != null;
  }

  /** About how much is stored for the stream, without its waiting blocks. */
  long stateBytes() {
    return (setup == null ? 0 : setup.model().stateBytes())
        + Stream.concat(Stream.of(config, carried, offered), scheduled.values().stream())
            .mapToLong(String::length)
            .sum();
  }

  void skipTo(long index) {
    Map.Entry<Long, Long> last = gaps.lastEntry();
    gaps.put(last != null && last.getValue() == next ? last.getKey() : next, index);
    if (gaps.size() > REMEMBERED_GAPS) {
      gaps.pollFirstEntry();
    }
    next = index;
  }
}
