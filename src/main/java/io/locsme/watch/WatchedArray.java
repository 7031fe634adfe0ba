package io.locsme.watch;

import io.locsme.beamform.Warning;
import io.locsme.wire.Reject;
import io.locsme.wire.Status;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** One array's beams, and its rejected records. */
final class WatchedArray {
  private static final int KEPT_REJECTS = 10;

  /** For so long a rejected record counts as trouble. */
  private static final long TROUBLE_MILLIS = 600_000;

  final Map<String, BeamState> beams = new LinkedHashMap<>();
  final Deque<Reject> rejects = new ArrayDeque<>();
  long rejectCount;
  long rejectedAt;

  void add(Status status, long madeAt) {
    if (status.removed()) {
      beams.remove(status.beamName());
      return;
    }

    boolean ofOldStream =
        status.end()
            && beams.values().stream().anyMatch(beam -> !beam.last.stream().equals(status.stream()))
            && status.warnings().stream().anyMatch(Warning.Code.STREAM_ABANDONED::matches);
    if (ofOldStream) { // the job closes an abandoned stream long after the next has begun
      return;
    }
    List<String> names =
        status.beams() == null || status.beams().isEmpty() ? List.of("") : status.beams();
    beams.keySet().retainAll(names);
    beams
        .computeIfAbsent(status.beamName(), name -> new BeamState(status, madeAt))
        .add(status, madeAt);
  }

  void add(Reject reject, long at) {
    rejects.addFirst(reject);
    if (rejects.size() > KEPT_REJECTS) {
      rejects.removeLast();
    }
    rejectCount++;
    rejectedAt = Math.max(rejectedAt, at);
  }

  boolean hasFreshRejects(long now) {
    return rejectCount > 0 && now - rejectedAt < TROUBLE_MILLIS;
  }

  long lastHeard() {
    return Math.max(
        rejectedAt, beams.values().stream().mapToLong(beam -> beam.heardAt).max().orElse(0));
  }
}
