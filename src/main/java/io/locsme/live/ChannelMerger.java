package io.locsme.live;

import io.locsme.capture.Timeline;
import io.locsme.capture.Trace;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Makes snapshots of the channels of a network, which come in separate records, late and out of
 * step. It waits for every channel, until it is told to give up on those that are too far behind.
 * Not thread-safe.
 */
final class ChannelMerger {
  /** The most samples that it holds, of all channels together. */
  private static final int MOST_HELD = 1 << 24;

  /** The most samples in a batch. */
  private static final int MOST_SENT = 1 << 16;

  /** The first records of a live feed start up to this many seconds apart. */
  private static final double RAGGED_SECONDS = 60;

  private static final long NEVER = Long.MIN_VALUE / 2;

  private final List<Timeline> lines = new ArrayList<>();
  private final Instant origin;
  private final double rateHz;
  private final double latency;

  /** For each channel, whether it has been given up on and has sent nothing since. */
  private final boolean[] silent;

  /** The next point to send, and the one before which nothing more is awaited. */
  private long next = NEVER;

  private long horizon = NEVER;
  private long lost;

  /** The origin is the time of any sample. */
  ChannelMerger(int channels, Instant origin, double rateHz, double latencySeconds) {
    this.origin = origin;
    this.rateHz = rateHz;
    latency = latencySeconds * rateHz;
    silent = new boolean[channels];
    IntStream.range(0, channels).forEach(m -> lines.add(new Timeline()));
  }

  double rateHz() {
    return rateHz;
  }

  /** Returns false if the trace has come too late for a channel that was given up on. */
  boolean add(int channel, Trace trace) {
    boolean passed =
        Trace.between(origin, trace.start(), rateHz) + trace.samples().length <= horizon;
    boolean late = passed && silent[channel];
    silent[channel] = false;
    if (!passed) {
      lines.get(channel).add(trace, origin);
    }
    if (lines.get(channel).size() > MOST_HELD / lines.size()) {
      giveUp(0);
      if (lines.get(channel).spans().get(0).from() > horizon
          || ends().length < 2) { // it is alone in its time
        lines.set(channel, new Timeline());
      }
    }
    return !late;
  }

  /** Stops waiting for a channel, until it sends something. */
  void doWithout(int channel) {
    silent[channel] = true;
  }

  /** Where each channel that has samples ends, the earliest first. */
  private long[] ends() {
    return lines.stream()
        .map(Timeline::spans)
        .filter(spans -> !spans.isEmpty())
        .mapToLong(spans -> spans.get(spans.size() - 1).to())
        .sorted()
        .toArray();
  }

  /** Gives up on what lies further back than the latency. */
  void giveUpOnLate() {
    giveUp((long) latency);
  }

  /** Gives up on all that has not come. */
  void giveUpOnAll() {
    giveUp(0);
  }

  /**
   * Counts back from where the second channel has reached, so that one wrong clock cannot mislead
   * it.
   */
  private void giveUp(long patience) {
    long[] ends = ends();
    if (ends.length < 2) {
      return;
    }
    long limit = ends[ends.length - 2] - patience;
    if (next == NEVER && limit > start(false)) {
      begin(start(true));
    }
    if (next != NEVER && limit > horizon) {
      horizon = limit;
      for (int m = 0; m < silent.length; m++) {
        silent[m] = lines.get(m).spans().stream().allMatch(span -> span.to() < limit);
      }
    }
  }

  /** When the second channel began, or when the last did of those that began about then. */
  private long start(boolean together) {
    long[] starts =
        lines.stream()
            .map(Timeline::spans)
            .filter(spans -> !spans.isEmpty())
            .mapToLong(spans -> spans.get(0).from())
            .sorted()
            .toArray();
    return together
        ? Arrays.stream(starts)
            .filter(start -> start <= starts[1] + RAGGED_SECONDS * rateHz)
            .max()
            .orElseThrow()
        : starts[1];
  }

  private void begin(long point) {
    next = point;
    horizon = point;
  }

  /** Moves the horizon as far as every channel that is awaited has samples. */
  private void advance() {
    if (next == NEVER
        && ends().length >= 2
        && IntStream.range(0, silent.length).allMatch(m -> silent[m] || lines.get(m).size() > 0)) {
      begin(start(true));
    }
    long reached = Long.MAX_VALUE;
    for (int m = 0; m < silent.length && next != NEVER; m++) {
      if (!silent[m]) {
        long own =
            lines.get(m).spans().stream()
                .filter(span -> span.from() <= horizon)
                .mapToLong(Timeline.Span::to)
                .max()
                .orElse(horizon);
        reached = Math.min(reached, own);
      }
    }
    horizon = reached == Long.MAX_VALUE ? horizon : Math.max(horizon, reached);
  }

  /**
   * The next snapshots that are complete, or null. Unless it ends, the last few wait for the
   * samples that their interpolation needs.
   */
  @Nullable Batch take(boolean ends) throws IOException {
    advance();
    long limit = horizon - (ends ? 0 : Timeline.REACH);
    if (next == NEVER || next >= limit) {
      return null;
    }
    Timeline.Span span =
        Timeline.shared(lines, 2).stream()
            .filter(one -> one.to() > next)
            .findFirst()
            .orElse(new Timeline.Span(limit, limit));
    long first = Math.min(limit, Math.max(next, span.from()));
    int count = (int) Math.min(MOST_SENT / lines.size(), Math.min(limit, span.to()) - first);
    lost += first - next;
    next = first + count;
    if (count == 0) {
      return null;
    }
    Batch batch =
        new Batch(
            Timeline.snapshots(lines, first, count),
            lines.size(),
            false,
            rateHz,
            0,
            lost,
            Trace.after(origin, (double) first, rateHz));
    lost = 0;
    lines.forEach(line -> line.forget(next - Timeline.REACH));
    return batch;
  }
}
