package io.locsme.job;

import io.locsme.wire.Limits;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * When an array's waits run out. Each is compared with the watermark, never with the wall clock, so
 * what has not come by then is not in Kafka either. A restart gives all of them time again.
 */
record Deadlines(Timeouts timeouts, long startedAt) {
  /** The watermark when bounded input ends, or on a draining stop. */
  static final long END_OF_INPUT = Long.MAX_VALUE;

  private static final long RESTART_GRACE_MILLIS = Duration.ofHours(1).toMillis();

  /** An array with long blocks is silent only once it has missed this many. */
  private static final int MISSED_BLOCKS = 3;

  /** For what holds the stream up. Gaps that were known together cost one timeout. */
  long givesUpAt(StreamOrder stream) {
    long known = stream.waiting.isEmpty() ? 0 : stream.waiting.first().arrivedAt();
    return Math.max(Math.max(stream.progressAt, known), startedAt) + timeouts.gap();
  }

  /** For the oldest stream, if the array has too many. */
  long closesAt(ArrayState state) {
    return state.orders.size() > Limits.OPEN_STREAMS
        ? Math.max(state.oldest().lastHeard, startedAt) + timeouts.gap()
        : Long.MAX_VALUE;
  }

  long silentAt(@Nullable StreamOrder stream) {
    if (stream == null || stream.silent || stream.isHeld()) {
      return Long.MAX_VALUE;
    }
    double rate = stream.setup == null ? 0 : stream.setup.model().sampleRateHz();
    double blocks = rate > 0 ? MISSED_BLOCKS * 1e3 * stream.blockSnapshots / rate : 0;
    return Math.max(stream.lastHeard, startedAt)
        + Math.max(timeouts.silence(), (long) Math.min(blocks, (double) timeouts.expiry()));
  }

  long expiresAt(ArrayState state) {
    return Math.max(
        state.lastHeard + timeouts.expiry(),
        startedAt + Math.min(timeouts.expiry(), RESTART_GRACE_MILLIS));
  }

  boolean hasExpired(ArrayState state, long readThrough) {
    return readThrough < END_OF_INPUT && readThrough >= expiresAt(state);
  }

  long earliest(ArrayState state) {
    long earliest = Math.min(expiresAt(state), Math.min(closesAt(state), silentAt(state.newest())));
    for (StreamOrder stream : state.orders.values()) {
      earliest = stream.isHeld() ? Math.min(earliest, givesUpAt(stream)) : earliest;
    }
    return earliest;
  }
}
