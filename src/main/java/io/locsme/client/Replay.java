package io.locsme.client;

import io.locsme.array.BadInputException;
import io.locsme.capture.Capture;
import io.locsme.capture.Metadata;
import io.locsme.live.Batch;
import io.locsme.wire.Limits;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.LongConsumer;

/** Sends recordings, each as a new stream that carries its own configuration, and repeats it. */
public final class Replay {
  private static final int READ_BYTES = 1 << 18;

  private final BlockSink sink;
  private final String stream;
  private final int block;
  private final LongConsumer progress;
  private final Consumer<BadInputException> unreadable;

  /**
   * @param block 0 for the usual size
   * @param progress hears of each block's snapshots
   * @param unreadable hears of each capture that fails on the way, whose stream then ends there
   */
  public Replay(
      BlockSink sink,
      String stream,
      int block,
      LongConsumer progress,
      Consumer<BadInputException> unreadable) {
    Limits.checkName("stream name", stream);
    this.sink = sink;
    this.stream = stream;
    this.block = block;
    this.progress = progress;
    this.unreadable = unreadable;
  }

  /** A name that no earlier replay had. */
  public static String newStreamName() {
    return Instant.now().truncatedTo(java.time.temporal.ChronoUnit.SECONDS)
        + "-"
        + UUID.randomUUID().toString().substring(0, 8);
  }

  /** One recording after the other, as fast as they are taken. */
  public void flatOut(List<Recording> recordings) {
    for (Recording recording : recordings) {
      int length = recording.blockLength(block);
      int step = length * Math.max(1, READ_BYTES / (length * recording.snapshotBytes()));
      Outgoing out = new Outgoing(sink, recording.arrayId(), stream);
      for (long first = 0; first < recording.capture().length() && sink.isOpen(); ) {
        first += send(recording, out, first, step, length);
      }
    }
    sink.flush();
  }

  /** All recordings at once, each block when its last snapshot would have been taken. */
  public void paced(List<Recording> recordings) throws InterruptedException {
    record Due(Recording recording, Outgoing out, long first, int length) {
      double seconds() {
        return Math.min(first + length, recording.capture().length()) / recording.sampleRateHz();
      }
    }
    PriorityQueue<Due> queue = new PriorityQueue<>(Comparator.comparingDouble(Due::seconds));
    for (Recording recording : recordings) {
      if (recording.sampleRateHz() == 0) {
        throw new BadInputException(
            recording.arrayId()
                + " has no sample rate to pace it by; add sample_rate_hz to its array file");
      }
      int tenth =
          (int) Math.max(1, Math.min(recording.blockLength(0), recording.sampleRateHz() / 10));
      Outgoing out = new Outgoing(sink, recording.arrayId(), stream);
      queue.add(new Due(recording, out, 0, block > 0 ? recording.blockLength(block) : tenth));
    }
    long start = System.nanoTime();
    for (Due due = queue.poll(); due != null; due = queue.poll()) {
      TimeUnit.NANOSECONDS.sleep(start + (long) (due.seconds() * 1e9) - System.nanoTime());
      long next =
          due.first() + send(due.recording(), due.out(), due.first(), due.length(), due.length());
      if (next < due.recording().capture().length()) {
        queue.add(new Due(due.recording(), due.out(), next, due.length()));
      }
    }
    sink.flush();
  }

  /**
   * Sends up to {@code most} snapshots of one stretch, read at once, in blocks of {@code length}.
   * Returns how many are done with.
   */
  private long send(Recording recording, Outgoing out, long first, int most, int length) {
    Capture capture = recording.capture();
    Capture.Stretch stretch = capture.stretchAt(first);
    Metadata metadata = stretch.metadata();
    int count = (int) Math.min(most, stretch.end() - first);
    boolean starts = first == stretch.first();
    float[] samples;
    try {
      samples = capture.read(first, count);
    } catch (BadInputException e) {
      unreadable.accept(e);
      out.end();
      return capture.length() - first;
    }
    Batch batch =
        new Batch(
            samples,
            capture.channels(),
            capture.complex(),
            metadata.sampleRateHz(),
            metadata.frequencyHz(),
            starts ? stretch.lost() : 0,
            starts ? metadata.start() : null,
            metadata.pose());
    out.send(
        batch, recording.specs().apply(metadata).text(), length, first + count == capture.length());
    progress.accept(count);
    return count;
  }
}
