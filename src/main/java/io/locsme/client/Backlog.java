package io.locsme.client;

import io.locsme.array.BadInputException;
import io.locsme.beamform.ArrayModel;
import io.locsme.wire.Limits;
import io.locsme.wire.Samples;
import io.locsme.wire.Status;
import io.locsme.wire.v1.BeamBlock;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;

/**
 * What one live array has sent and not yet got back. Bounding it bounds the broker's disk, and the
 * job's memory.
 */
public final class Backlog implements ResultWriter.Listener {
  private static final double MOST_SECONDS = 10;
  private static final long USUAL_BYTES = 128L << 20;

  /** Nearly those seconds of a KrakenSDR. A JVM that has just started needs about half of them. */
  private static final long RECEIVER_BYTES = 1L << 30;

  /** About what one status takes, with its share of the curves. */
  private static final int STATUS_BYTES = 4096;

  /**
   * Snapshots that were sent together, the index after them, and the offset after their records.
   */
  private record Entry(String stream, long end, int count, long offset) {}

  private final String arrayId;
  private final long mostBytes;
  private final Deque<Entry> entries = new ArrayDeque<>();
  private final Map<String, Long> reached = new HashMap<>();
  private boolean hasBeams = true;
  private long room = Long.MAX_VALUE;
  private long held;
  private long answered;
  private long offset;
  private boolean filled;

  public Backlog(String arrayId) {
    this(arrayId, USUAL_BYTES);
  }

  private Backlog(String arrayId, long mostBytes) {
    this.arrayId = arrayId;
    this.mostBytes = mostBytes;
  }

  /** For a source that cannot wait. It takes at most a quarter of the disk that is free for it. */
  public static Backlog ofReceiver(String arrayId, long freeBytes) {
    return new Backlog(arrayId, Math.max(USUAL_BYTES, Math.min(RECEIVER_BYTES, freeBytes / 4)));
  }

  /**
   * For snapshots of so many numbers. It must outlast the job's own lag, or the two would wait for
   * each other.
   */
  synchronized void sizeFor(ArrayModel model, int width) {
    int beams = model.beams().size();
    hasBeams = beams > 0;
    double bytes =
        4.0 * width + 8 * beams + (double) STATUS_BYTES * Math.max(1, beams) / model.statusEvery();
    long lag = !hasBeams ? model.statusEvery() : Math.max(1, model.longestLag());
    if (!hasBeams && lag * bytes > USUAL_BYTES) {
      throw new BadInputException(
          "without a sector, a live run needs a status at least every "
              + (long) (USUAL_BYTES / bytes)
              + " snapshots; lower status_every");
    }
    double seconds =
        model.sampleRateHz() > 0 ? MOST_SECONDS * model.sampleRateHz() : USUAL_BYTES / bytes;
    room =
        (long)
            Math.max(
                2.0 * lag, Math.min(mostBytes / bytes, Math.max(Limits.BLOCK_SNAPSHOTS, seconds)));
  }

  synchronized void add(String stream, long end, int count, long nextOffset) {
    entries.add(new Entry(stream, end, count, nextOffset));
    held += count;
    release();
  }

  synchronized void awaitRoom() throws InterruptedException {
    // The first entry may be answered all but its end, so it does not count.
    while (!entries.isEmpty() && held - entries.getFirst().count() > room) {
      filled = true;
      wait();
    }
  }

  @Override
  public synchronized void beam(BeamBlock block) {
    answer(block.getArrayId(), block.getStream(), block.getIndex() + Samples.span(block));
  }

  @Override
  public synchronized void status(Status status) {
    if (!hasBeams) {
      answer(status.arrayId(), status.stream(), status.index());
    }
  }

  private void answer(String id, String stream, long index) {
    if (id.equals(arrayId)) {
      reached.merge(stream, index, Math::max);
      release();
    }
  }

  /** An answer may come before its entry is made, or before those of the stream before. */
  private void release() {
    while (!entries.isEmpty()
        && entries.getFirst().end() <= reached.getOrDefault(entries.getFirst().stream(), 0L)) {
      Entry done = entries.removeFirst();
      held -= done.count();
      answered += done.count();
      offset = done.offset();
    }
    notifyAll();
  }

  /** The snapshots that have come back. */
  public synchronized long answered() {
    return answered;
  }

  /** No record of this array before this offset is needed any more. */
  public synchronized long offset() {
    return offset;
  }

  /** Whether the source has been held up since this was last asked. */
  public synchronized boolean hasFilled() {
    boolean was = filled || held > room;
    filled = false;
    return was;
  }
}
