package io.locsme.client;

import com.google.protobuf.ByteString;
import io.locsme.array.BadInputException;
import io.locsme.capture.Pose;
import io.locsme.live.Batch;
import io.locsme.wire.Limits;
import io.locsme.wire.Samples;
import io.locsme.wire.v1.SampleFormat;
import io.locsme.wire.v1.SnapshotBlock;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;

/** One stream on its way to the job. It numbers the blocks, and repeats the configuration. */
final class Outgoing {
  /**
   * Retention deletes a stream's start, so the configuration comes again, in about 1 % of the
   * bytes.
   */
  private static final int BYTES_PER_CONFIG_BYTE = 100;

  /**
   * Live blocks are a tenth of a second or less, so a job that joins late hears it within its gap
   * timeout.
   */
  private static final int MOST_BLOCKS_PER_CONFIG = 32;

  private final BlockSink sink;
  private final String arrayId;
  private final String stream;
  private String config = "";
  private long bytesSinceConfig;
  private int blocksSinceConfig;
  private long next;

  Outgoing(BlockSink sink, String arrayId, String stream) {
    Limits.checkName("stream name", stream);
    this.sink = sink;
    this.arrayId = arrayId;
    this.stream = stream;
  }

  /** Snapshots in each block: the number asked for, checked, or for 0 about 200 kB. */
  static int blockLength(int requested, int channels, boolean complex) {
    int snapshotBytes = channels * (complex ? 8 : 4);
    int most = Math.min(Limits.BLOCK_SNAPSHOTS, (Limits.RECORD_BYTES - (1 << 18)) / snapshotBytes);
    if (requested < 0 || requested > most) {
      throw new BadInputException(
          "--block must be from 1 to " + most + " for " + channels + " channels");
    }
    return requested > 0
        ? requested
        : Integer.highestOneBit(Math.min(8192, (1 << 18) / snapshotBytes));
  }

  String stream() {
    return stream;
  }

  /** The index of the next snapshot. */
  long next() {
    return next;
  }

  /** Declares the batch's loss, and sends it in blocks of {@code length}. */
  void send(Batch batch, String description, int length, boolean last) {
    for (long left = batch.lost(); left > 0; left -= Limits.LOST_SNAPSHOTS) {
      int lost = (int) Math.min(left, Limits.LOST_SNAPSHOTS);
      sink.send(arrayId, block().setLost(lost).build());
      next += lost;
    }
    ByteString samples = Samples.encode(batch.samples());
    int snapshotBytes = Float.BYTES * batch.width();
    for (int from = 0; from < batch.count(); from += length) {
      int to = Math.min(batch.count(), from + length);
      SnapshotBlock.Builder block =
          block()
              .setEnd(last && to == batch.count())
              .setFormat(batch.complex() ? SampleFormat.CF32 : SampleFormat.RF32)
              .setChannels(batch.channels())
              .setSampleRateHz(batch.sampleRateHz())
              .setFrequencyHz(batch.frequencyHz())
              .setSamples(samples.substring(from * snapshotBytes, to * snapshotBytes));
      Instant time = batch.time();
      if (from == 0
          && time != null
          && Math.abs(time.getEpochSecond()) < Long.MAX_VALUE / 1_000_000_000) {
        block.setTimeNs(Duration.between(Instant.EPOCH, time).toNanos());
      }
      sink.send(arrayId, described(posed(block, batch.pose()), description).build());
      next += to - from;
    }
  }

  private static SnapshotBlock.Builder posed(SnapshotBlock.Builder block, Pose pose) {
    Optional.ofNullable(pose.headingDeg()).ifPresent(block::setHeadingDeg);
    Optional.ofNullable(pose.place())
        .ifPresent(place -> block.setLatitude(place.latitude()).setLongitude(place.longitude()));
    return block;
  }

  private SnapshotBlock.Builder described(SnapshotBlock.Builder block, String description) {
    if (block.getEnd()
        || !description.equals(config)
        || blocksSinceConfig >= MOST_BLOCKS_PER_CONFIG
        || bytesSinceConfig > (long) BYTES_PER_CONFIG_BYTE * config.length()) {
      block.setConfig(description);
      config = description;
      blocksSinceConfig = 0;
      bytesSinceConfig = 0;
    }
    blocksSinceConfig++;
    bytesSinceConfig += block.getSamples().size();
    return block;
  }

  /** For a stream whose last block could not know that it was the last. */
  void end() {
    sink.send(arrayId, block().setEnd(true).build());
  }

  private SnapshotBlock.Builder block() {
    return SnapshotBlock.newBuilder().setStream(stream).setIndex(next);
  }
}
