package io.locsme.bench;

import com.google.protobuf.ByteString;
import io.locsme.client.Sender;
import io.locsme.wire.Samples;
import io.locsme.wire.v1.SampleFormat;
import io.locsme.wire.v1.SnapshotBlock;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;

/** Blocks of 256 snapshots of 12 sensors, for any number of arrays in turn. */
final class Load {
  static final int BLOCK = 256;
  static final String ID_PREFIX = "array-";
  private static final int SENSORS = 12;
  static final String CONFIG =
      "{geometry: {line: {sensors: 12, spacing: 0.5}, unit: wavelengths}, sector: {azimuth: [5,"
          + " 15]}}";

  private final List<ByteString> blocks = new ArrayList<>();
  private final SampleFormat format;
  private final int arrays;

  Load(int arrays, SampleFormat format, BenchScene scene) {
    this.arrays = arrays;
    this.format = format;
    float[] period = scene.samples(BenchScene.line(SENSORS));
    for (int from = 0; from < period.length; from += 2 * SENSORS * BLOCK) {
      float[] samples = Arrays.copyOfRange(period, from, from + 2 * SENSORS * BLOCK);
      blocks.add(format == SampleFormat.CF32 ? Samples.encode(samples) : counts(samples));
    }
  }

  private static ByteString counts(float[] samples) {
    ByteBuffer bytes = ByteBuffer.allocate(2 * samples.length).order(ByteOrder.LITTLE_ENDIAN);
    for (float sample : samples) {
      bytes.putShort((short) Math.round(50 * sample));
    }
    return ByteString.copyFrom(bytes.array());
  }

  /** Sends so many blocks from a thread of its own, at up to this total rate. */
  FutureTask<Long> feed(Sender sender, long count, double snapshotsPerSecond) {
    FutureTask<Long> feeder =
        new FutureTask<>(
            () -> {
              long start = System.nanoTime();
              for (long number = 0; number < count; number++) {
                long due = start + (long) (1e9 * number * BLOCK / snapshotsPerSecond);
                TimeUnit.NANOSECONDS.sleep(due - System.nanoTime());
                send(sender, number);
              }
              sender.flush();
              return count;
            });
    new Thread(feeder, "feeder").start();
    return feeder;
  }

  /** Sends the block of this number, with the moment of sending as its time. */
  void send(Sender sender, long number) {
    long round = number / arrays;
    long array = number % arrays;
    SnapshotBlock.Builder block =
        SnapshotBlock.newBuilder()
            .setStream("bench")
            .setIndex(round * BLOCK)
            .setFormat(format)
            .setChannels(SENSORS)
            .setSamples(blocks.get((int) ((round + array) % blocks.size())));
    sender.send(
        ID_PREFIX + array,
        block.setConfig(round == 0 ? CONFIG : "").setTimeNs(System.nanoTime()).build());
  }
}
