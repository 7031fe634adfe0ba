package io.locsme.job;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** All that the job keeps for one array, but for what is in the {@link BlockStore}. */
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

  /** Until when the array leaves the subtask to others, after a long turn. */
  long restsUntil;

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
