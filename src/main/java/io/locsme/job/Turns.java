package io.locsme.job;

import java.util.HashMap;
import java.util.Map;

/** Shares the time of a subtask's own thread between its arrays. All times are milliseconds. */
final class Turns {
  /** While the subtask is busy, each array has one turn in this time. */
  private static final long ROUND = 1000;

  /** After a pause of this length, no record was waiting. */
  private static final long IDLE = 5;

  /**
   * An array is not charged for the time that its bytes take at this rate. Reading past its records
   * would not be much faster than filtering them.
   */
  private static final double FREE_BYTES_PER_MILLI = 100_000;

  private final long length;
  private final Map<String, Double> charges = new HashMap<>();
  private long roundStart;
  private long lastCallEnd;

  /** When the arrays that are behind will have left as much time to others as they have booked. */
  private long evenAt;

  Turns(long length) {
    this.length = length;
  }

  long length() {
    return length;
  }

  /** Begins a call with a record of so many bytes. Returns when the array's turn is over. */
  long begin(String arrayId, int bytes, long now) {
    if (now - lastCallEnd >= IDLE || now - roundStart >= ROUND) {
      charges.clear();
      roundStart = now;
    }
    double charged =
        charges.merge(arrayId, 0.0, (sum, none) -> Math.max(0, sum - bytes / FREE_BYTES_PER_MILLI));
    return now + length - (long) charged;
  }

  void charge(String arrayId, long millis) {
    if (millis > 0) {
      charges.merge(arrayId, (double) millis, Double::sum);
    }
  }

  /** Ends any call. */
  void end(long now) {
    lastCallEnd = now;
  }

  /**
   * Books this much time for an array that is behind, and returns when it may begin. Such arrays
   * are served in the order of booking, and together get half of the time. This is the virtual
   * scheduling form of a leaky bucket (ITU-T I.371).
   */
  long book(long millis, long now) {
    long start = Math.max(now, evenAt - length);
    evenAt = Math.max(now, evenAt) + 2 * millis;
    return start;
  }
}
