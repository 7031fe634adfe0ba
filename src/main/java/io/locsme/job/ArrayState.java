package io.locsme.job;

import io.locsme.wire.Limits;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/** All that the job keeps for one array, but for its {@link BlockStore} and {@link Inbox}. */
final class ArrayState {
  /** The latest configuration sent in-band, which new streams start with; "" if none. */
  String config = "";

  /** The open streams, the least recently heard first. Only ordering changes them. */
  final Map<String, StreamOrder> orders = new LinkedHashMap<>();

  /** The same streams, from their first step on. Only the filter changes them. */
  final Map<String, StreamBeam> beams = new HashMap<>();

  /** The lengths of the last streams to end, so that a late duplicate does not reopen one. */
  final Map<String, Long> finished = new LinkedHashMap<>();

  long nextTicket;
  long lastHeard;

  /** The watermark at which the one timer for all deadlines fires; 0 if none is set. */
  long timer;

  /** Whether a step of one of its streams could hold up the subtask. */
  boolean isCostly() {
    for (StreamOrder stream : orders.values()) {
      if (stream.setup != null && stream.setup.model().isCostly()) {
        return true;
      }
    }
    return false;
  }

  /** Whether its oldest stream must be closed at once. */
  boolean isCrowded() {
    return orders.size() > Limits.OPEN_STREAMS
        && (orders.size() > Limits.OPEN_STREAMS_IN_BACKLOG
            || sum(StreamOrder::stateBytes) > Limits.STREAM_BYTES_IN_BACKLOG);
  }

  long waitingBlocks() {
    return sum(stream -> stream.waiting.size());
  }

  long waitingBytes() {
    return sum(stream -> stream.waiting.keptBytes);
  }

  private long sum(ToLongFunction<StreamOrder> measure) {
    long sum = 0;
    for (StreamOrder stream : orders.values()) {
      sum += measure.applyAsLong(stream);
    }
    return sum;
  }

  /** The stream that was last heard, among those that have had samples. */
  @Nullable StreamOrder newest() {
    StreamOrder newest = null;
    for (StreamOrder stream : orders.values()) {
      newest = stream.hasHadSamples() ? stream : newest;
    }
    return newest;
  }

  /** An empty one if the filter has had no step of the stream. */
  StreamBeam beamOf(StreamOrder stream) {
    return beams.getOrDefault(stream.name, new StreamBeam(stream.name));
  }

  StreamOrder oldest() {
    return orders.values().iterator().next();
  }
}
