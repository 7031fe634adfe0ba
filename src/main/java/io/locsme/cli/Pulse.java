package io.locsme.cli;

import io.locsme.client.Backlog;
import io.locsme.client.LiveFeed;
import java.time.Duration;
import java.util.HashSet;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Says when a live source loses samples, or comes faster than it is beamformed. */
final class Pulse {
  /** A player that takes the beam at its own pace is not too slow. */
  private static final double NEARLY = 0.9;

  private final String arrayId;
  private final LiveFeed feed;
  private final @Nullable Backlog backlog;
  private final Consumer<String> warn;
  private final Every check = new Every(Duration.ofSeconds(5));
  private final Every again = new Every(Duration.ofMinutes(1));
  private final Set<String> told = new HashSet<>();
  private long answered;
  private long lost;

  Pulse(String arrayId, LiveFeed feed, @Nullable Backlog backlog, Consumer<String> warn) {
    this.warn = warn;
    this.arrayId = arrayId;
    this.feed = feed;
    this.backlog = backlog;
  }

  /** Each thing is said at most once a minute. */
  void take() {
    if (!check.isDue()) {
      return;
    }
    if (again.isDue()) {
      told.clear();
    }
    if (feed.lost() > lost && told.add("lost")) {
      lost = feed.lost();
      warn.accept(
          String.format(
              "%s: %,d snapshots have been lost so far, and are gaps in the beam", arrayId, lost));
    }
    if (backlog == null) {
      return;
    }
    double rate = (backlog.answered() - answered) / check.seconds();
    answered = backlog.answered();
    double needed = feed.sampleRateHz();
    if (backlog.hasFilled() && (needed == 0 || rate < NEARLY * needed) && told.add("slow")) {
      warn.accept(
          needed > 0
              ? String.format(
                  "%s: cannot keep up; %,.0f snapshots a second are beamformed of %,.0f, so the"
                      + " source is held up, and a receiver loses samples. Lower the sample rate,"
                      + " or use fewer beams or sensors",
                  arrayId, rate, needed)
              : String.format(
                  "%s: the source is held up, since it is faster than the %,.0f snapshots a second"
                      + " that are beamformed. That does a file no harm, but a receiver loses"
                      + " samples; use fewer beams or sensors then",
                  arrayId, rate));
    }
  }
}
