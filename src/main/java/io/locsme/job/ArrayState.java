package io.locsme.job;

import java.util.LinkedHashMap;
import java.util.Map;

/** All that the job keeps for one array, but for the samples of waiting blocks. */
final class ArrayState {
  /** The latest configuration sent in-band, which new streams start with; "" if none. */
  String config = "";

  /** The open streams, the least recently heard first. */
  final Map<String, StreamState> streams = new LinkedHashMap<>();

  /** The lengths of the last streams to end, so that a late duplicate does not reopen one. */
  final Map<String, Long> finished = new LinkedHashMap<>();

  long nextTicket;
  long lastHeard;

  /** When the one processing-time timer fires; 0 if none is set. */
  long timer;

  /** Puts into force the configurations whose index the stream has reached. */
  void applyDueConfigs(StreamState stream) {
    while (!stream.scheduled.isEmpty() && stream.scheduled.firstKey() <= stream.next) {
      Map.Entry<Long, String> due = stream.scheduled.pollFirstEntry();
      stream.config = due.getValue();
      stream.configIndex = due.getKey();
      config = due.getValue();
    }
    if (stream.config.isEmpty()) {
      stream.config = config;
    }
  }
}
