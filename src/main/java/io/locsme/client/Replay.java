package io.locsme.client;

import com.google.protobuf.ByteString;
import io.locsme.array.BadInputException;
import io.locsme.capture.Capture;
import io.locsme.capture.Metadata;
import io.locsme.wire.Limits;
import io.locsme.wire.Samples;
import io.locsme.wire.v1.SampleFormat;
import io.locsme.wire.v1.SnapshotBlock;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import java.util.function.LongConsumer;

/** Sends recordings, each as a new stream that carries its own configuration, and repeats it. */
public final class Replay {
  private static final int READ_BYTES = 1 << 18;

  /**
   * Retention deletes a stream's start, so the configuration comes again, in about 1 % of the
   * bytes.
   */
  private static final int BYTES_PER_CONFIG_BYTE = 100;

  /**
   * Paced blocks are a tenth of a second, so a job that joins late hears it within its gap timeout.
   */
  private static final int MOST_BLOCKS_PER_CONFIG = 32;

  private final Sender sender;
  private final String stream;
  private final int block;
  private final LongConsumer progress;

  /** {@code block} is 0 for the usual size; {@code progress} hears of each block's snapshots. */
  public Replay(Sender sender, String stream, int block, LongConsumer progress) {
    Limits.checkName("stream name", stream);
    this.sender = sender;
    this.stream = stream;
    this.block = block;
    this.progress = progress;
  }

  /** A name that no earlier replay had. */
  public static String newStreamName() {
    return Instant.now().truncatedTo(java.time.temporal.ChronoUnit.SECONDS)
        + "-"
        + UUID.randomUUID().toString().substring(0, 8);
  }

  /** One recording after the other, as fast as Kafka takes them. */
  public void flatOut(List<Recording> recordings) {
    for (Recording recording : recordings) {
      int length = recording.blockLength(block);
      int step = length * Math.max(1, READ_BYTES / (length * recording.snapshotBytes()));
      for (long first = 0; first < recording.capture().length(); ) {
        first += send(recording, first, step, length);
      }
    }
    sender.flush();
  }

  /** All recordings at once, each block when its last snapshot would have been taken. */
  public void paced(List<Recording> recordings) throws InterruptedException {
    record Due(Recording recording, long first, int length) {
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
      queue.add(new Due(recording, 0, block > 0 ? recording.blockLength(block) : tenth));
    }
    long start = System.nanoTime();
    for (Due due = queue.poll(); due != null; due = queue.poll()) {
      TimeUnit.NANOSECONDS.sleep(start + (long) (due.seconds() * 1e9) - System.nanoTime());
      long next = due.first() + send(due.recording(), due.first(), due.length(), due.length());
      if (next < due.recording().capture().length()) {
        queue.add(new Due(due.recording(), next, due.length()));
      }
    }
    sender.flush();
  }

  /**
   * Sends up to {@code most} snapshots of one stretch, read at once, in blocks of {@code length}.
   * Returns how many.
   */
  private int send(Recording recording, long first, int most, int length) {
    Capture capture = recording.capture();
    Capture.Stretch stretch = capture.stretchAt(first);
    Metadata metadata = stretch.metadata();
    int count = (int) Math.min(most, stretch.end() - first);
    ByteString samples = Samples.encode(capture.read(first, count));
    String config = recording.specs().apply(metadata).text();
    int configEvery =
        Math.min(
            MOST_BLOCKS_PER_CONFIG,
            1 + BYTES_PER_CONFIG_BYTE * config.length() / (length * recording.snapshotBytes()));
    for (int from = 0; from < count; from += length) {
      int to = Math.min(count, from + length);
      SnapshotBlock.Builder message =
          SnapshotBlock.newBuilder()
              .setStream(stream)
              .setIndex(first + from)
              .setEnd(first + to == capture.length())
              .setFormat(capture.complex() ? SampleFormat.CF32 : SampleFormat.RF32)
              .setChannels(capture.channels())
              .setSampleRateHz(metadata.sampleRateHz())
              .setFrequencyHz(metadata.frequencyHz())
              .setSamples(
                  samples.substring(
                      from * recording.snapshotBytes(), to * recording.snapshotBytes()));
      long within = first + from - stretch.first();
      if (within / length % configEvery == 0 || message.getEnd()) {
        message.setConfig(config);
      }
      if (within == 0) {
        Instant start = metadata.start();
        if (start != null && Math.abs(start.getEpochSecond()) < Long.MAX_VALUE / 1_000_000_000) {
          message.setTimeNs(Duration.between(Instant.EPOCH, start).toNanos());
        }
      }
      sender.send(recording.arrayId(), message.build());
    }
    progress.accept(count);
    return count;
  }
}
