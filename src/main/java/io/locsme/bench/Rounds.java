package io.locsme.bench;

import java.time.Duration;
import java.util.stream.IntStream;

/** Times a piece of work, over and over. */
final class Rounds {
  private static final Duration ROUND = Duration.ofMillis(250);
  private static final int ROUNDS = 9;

  private Rounds() {}

  /**
   * Snapshots a second, for work on so many: the median of a few rounds, after as long a warm-up.
   */
  static double rate(Runnable work, int snapshots) {
    timed(work, ROUND.multipliedBy(ROUNDS));
    double[] rates =
        IntStream.range(0, ROUNDS).mapToDouble(i -> timed(work, ROUND)).sorted().toArray();
    return snapshots * rates[ROUNDS / 2];
  }

  private static double timed(Runnable work, Duration duration) {
    long start = System.nanoTime();
    long done = 0;
    do {
      work.run();
      done++;
    } while (System.nanoTime() - start < duration.toNanos());
    return done * 1e9 / (System.nanoTime() - start);
  }
}
