package io.locsme.page;

import java.util.List;
import java.util.function.Supplier;

/**
 * How much each stream may keep. All shares are halved while the streams together take too much, so
 * one long recording keeps its detail, and ten thousand still fit.
 */
public final class Room {
  /** Statuses between two looks at the total. */
  private static final int CHECK_EVERY = 4096;

  private static final int MOST_HALVINGS = 12;

  private final boolean live;
  private final long bytes;
  private int halvings;
  private int unchecked;

  private Room(boolean live, long bytes) {
    this.live = live;
    this.bytes = bytes;
  }

  /** It covers each whole stream, in a file that a browser opens at once. */
  public static Room ofReport() {
    return new Room(false, 24L << 20);
  }

  /** It covers the last minutes, in a reply that can be fetched each second. */
  public static Room ofLivePage() {
    return new Room(true, 256L << 20);
  }

  /** Whether old statuses are dropped, and not only merged. */
  boolean forgets() {
    return live;
  }

  int points() {
    return share(live ? 180 : 2048, 32);
  }

  int waterfallRows() {
    return share(live ? 256 : 512, 8);
  }

  int detections() {
    return share(live ? 1000 : 100_000, 32);
  }

  private int share(int most, int least) {
    return Math.max(least, most >> halvings);
  }

  /** To be called after each status, with all streams. */
  public void afterStatus(Supplier<List<StreamLog>> streams) {
    if (++unchecked == CHECK_EVERY) {
      fit(streams.get());
    }
  }

  public void fit(List<StreamLog> streams) {
    unchecked = 0;
    if (halvings > 0 && 4 * used(streams) < bytes) {
      halvings--;
    }
    while (halvings < MOST_HALVINGS && used(streams) > bytes) {
      halvings++;
      streams.forEach(StreamLog::trim);
    }
  }

  private static long used(List<StreamLog> streams) {
    return streams.stream().mapToLong(StreamLog::bytes).sum();
  }
}
