package io.locsme.job;

import io.locsme.kafka.Origin;
import java.util.Comparator;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.TreeMap;
import java.util.TreeSet;

/**
 * The list of a stream's waiting blocks, by index. Its front is at hand, and the rest is put away
 * in pages, so that the array's state stays small however long the list grows.
 */
final class WaitingBlocks {
  static final int PAGE = 256;

  /** The ticket of a block whose bytes are only in Kafka. */
  static final long IN_KAFKA = -1;

  record Block(long index, long ticket, int count, int bytes, long arrivedAt, Origin origin) {}

  /**
   * {@link #PAGE} blocks under one ticket, which cover snapshots from {@code first} up to {@code
   * end}.
   */
  record Page(long first, long end, long ticket) {}

  /** Once settled, its first block is the first of all. */
  final NavigableMap<Long, Block> front = new TreeMap<>();

  final NavigableSet<Page> pages =
      new TreeSet<>(Comparator.comparingLong(Page::first).thenComparingLong(Page::ticket));

  /** Of the blocks whose bytes are in the state. */
  long keptBytes;

  boolean isEmpty() {
    return front.isEmpty();
  }

  long size() {
    return front.size() + (long) PAGE * pages.size();
  }

  Block first() {
    return front.firstEntry().getValue();
  }

  /** The index after the last snapshot that waits; 0 if none does. */
  long end() {
    long end = isEmpty() ? 0 : front.lastKey() + front.lastEntry().getValue().count();
    for (Page page : pages) {
      end = Math.max(end, page.end());
    }
    return end;
  }
}
