package io.locsme.page;

/** When a beam's statuses come, and so whether they have stopped. Times are in milliseconds. */
final class StatusTimes {
  /** Statuses have stopped once so many usual waits have passed. */
  private static final int MISSED = 3;

  /** A beam is silent no sooner than the job would say. */
  private static final long LEAST_SILENCE = 30_000;

  /** A shorter wait is no break in a plot. */
  private static final long LEAST_BREAK = 5000;

  private long heardAt;
  private long usualWait;

  StatusTimes(long first) {
    heardAt = first;
  }

  /**
   * Takes a status that showed samples, and returns whether it ends a break. The wait before one
   * that is {@code unusual} says nothing of the next.
   */
  boolean add(long madeAt, boolean unusual) {
    long wait = Math.max(0, madeAt - heardAt);
    boolean endsBreak = wait > Math.max(LEAST_BREAK, MISSED * usualWait);
    // Statuses come in bursts where blocks are long, so the longest wait is forgotten slowly.
    usualWait = unusual ? usualWait : Math.max(wait, usualWait - wait / 4);
    heardAt = madeAt;
    return endsBreak;
  }

  /** When a status last showed samples. */
  long heardAt() {
    return heardAt;
  }

  boolean haveStopped(long now) {
    return now - heardAt > Math.max(LEAST_SILENCE, MISSED * usualWait);
  }
}
