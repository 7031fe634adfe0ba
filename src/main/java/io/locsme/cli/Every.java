package io.locsme.cli;

import java.time.Duration;

/** Tells a loop when a chore is due again. */
final class Every {
  private final long nanos;
  private long last = System.nanoTime();
  private double seconds;

  Every(Duration interval) {
    nanos = interval.toNanos();
  }

  boolean isDue() {
    long now = System.nanoTime();
    if (now - last < nanos) {
      return false;
    }
    seconds = (now - last) / 1e9;
    last = now;
    return true;
  }

  /** Between the last two times that it was due. */
  double seconds() {
    return seconds;
  }
}
