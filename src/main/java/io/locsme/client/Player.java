package io.locsme.client;

/**
 * Stands in for a program that plays samples at their own pace. It never catches up, so a backlog
 * that it was once given, as at the start, would stay as a delay.
 */
final class Player {
  /** What it may have in hand all the time, against jitter. */
  private static final double SPARE_SECONDS = 0.1;

  /** Longer than the bursts in which any recorder writes. */
  private static final double WINDOW_SECONDS = 1;

  /** When it will have played all that it was given. */
  private double playedBy = Double.NEGATIVE_INFINITY;

  private double windowEnd = Double.NEGATIVE_INFINITY;
  private double leastInHand;
  private double excess;

  /** Of so many seconds of samples that come now, how many to leave out. */
  double surplus(double seconds, double now) {
    if (now >= windowEnd) {
      excess = leastInHand > SPARE_SECONDS ? leastInHand - SPARE_SECONDS / 2 : 0;
      leastInHand = Double.POSITIVE_INFINITY;
      windowEnd = now + excess + WINDOW_SECONDS;
    }
    leastInHand = Math.min(leastInHand, Math.max(0, playedBy - now));
    double skipped = Math.min(seconds, excess);
    excess -= skipped;
    playedBy = Math.max(playedBy, now) + seconds - skipped;
    return skipped;
  }
}
