package io.locsme.client;

import io.locsme.wire.Status;
import io.locsme.wire.v1.BeamBlock;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Counts the streams that have ended. Each beam ends with a block and with a status, in two topics.
 */
final class Endings {
  private static final class Count {
    /** The blocks that end a beam, less the statuses that do. */
    int blocksAhead;

    int lastStatuses;
  }

  private final Map<List<String>, Count> counts = new HashMap<>();
  private long byStatus;
  private long whole;

  void add(BeamBlock block) {
    if (block.getEnd()) {
      count(List.of(block.getArrayId(), block.getStream()), 1, 0);
    }
  }

  void add(Status status) {
    if (status.end()) {
      byStatus += status.endsStream() ? 1 : 0;
      count(List.of(status.arrayId(), status.stream()), -1, status.endsStream() ? 1 : 0);
    }
  }

  private void count(List<String> stream, int blocks, int lastStatuses) {
    Count count = counts.computeIfAbsent(stream, key -> new Count());
    count.blocksAhead += blocks;
    count.lastStatuses += lastStatuses;
    if (count.blocksAhead >= 0) {
      whole += count.lastStatuses;
      count.lastStatuses = 0;
    }
    if (count.blocksAhead == 0) {
      counts.remove(stream);
    }
  }

  long byStatus() {
    return byStatus;
  }

  /** Those whose beams have all come too. */
  long whole() {
    return whole;
  }
}
