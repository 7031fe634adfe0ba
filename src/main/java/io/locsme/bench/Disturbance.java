package io.locsme.bench;

import com.google.protobuf.ByteString;
import io.locsme.client.Sender;
import io.locsme.wire.Samples;
import io.locsme.wire.v1.SampleFormat;
import io.locsme.wire.v1.SnapshotBlock;
import java.util.Locale;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** What a neighbour does to a subtask in {@link IsolationBench}. Its samples are noise. */
public enum Disturbance {
  /** Nothing. */
  NONE {
    @Override
    void send(Sender sender) {}
  },

  /** A minute of sound from 16 microphones at once, in blocks of 10 ms. Each is quickly done. */
  BURST {
    @Override
    void send(Sender sender) {
      SnapshotBlock.Builder block = microphones(4, 160);
      for (int i = 0; i < 6000; i++) {
        sender.send("neighbour", block.build());
      }
    }
  },

  /** 3 s of sound from 64 microphones, in a stream that has no name, and an end. */
  LONG_SOUND {
    @Override
    void send(Sender sender) {
      SnapshotBlock.Builder block = microphones(8, 1600);
      for (int i = 1; i <= 30; i++) {
        sender.send("neighbour", block.setEnd(i == 30).build());
      }
    }
  },

  /** The same producer starts 40 times in 10 s, each time with a new stream and one block. */
  RESTARTS {
    @Override
    void send(Sender sender) throws InterruptedException {
      SnapshotBlock.Builder block = microphones(8, 1600).setIndex(0);
      for (int i = 0; i < 40; i++) {
        sender.send("neighbour", block.setStream("start " + i).build());
        Thread.sleep(250);
      }
    }
  },

  /** 104 grids of 16 × 16 antennas, each with a sector of its own. */
  MANY_MODELS {
    @Override
    void send(Sender sender) {
      for (int i = 0; i < 104; i++) {
        sender.send("neighbour-" + i, antennas("sector: " + sector(i - 70, 40)).build());
      }
    }
  },

  /** One such grid with 16 beams. */
  MANY_BEAMS {
    @Override
    void send(Sender sender) {
      String beams =
          IntStream.range(0, 16)
              .mapToObj(b -> "b" + b + ": " + sector(10 * b - 80, 9))
              .collect(Collectors.joining(", ", "beams: {", "}"));
      sender.send("neighbour", antennas(beams).build());
    }
  };

  abstract void send(Sender sender) throws InterruptedException;

  private static String sector(int from, int width) {
    return "{azimuth: [" + from + ", " + (from + width) + "], elevation: [0, 40]}";
  }

  private static SnapshotBlock.Builder microphones(int side, int snapshots) {
    return SnapshotBlock.newBuilder()
        .setConfig(
            String.format(
                Locale.ROOT,
                "{geometry: {grid: {rows: %d, columns: %d, spacing: 0.04}, unit: meters}, sector:"
                    + " %s, sample_rate_hz: 16000}",
                side,
                side,
                sector(0, 40)))
        .setFormat(SampleFormat.RF32)
        .setChannels(side * side)
        .setSamples(noise(side * side * snapshots));
  }

  private static SnapshotBlock.Builder antennas(String sectors) {
    return SnapshotBlock.newBuilder()
        .setConfig(
            "{geometry: {grid: {rows: 16, columns: 16, spacing: 0.5}, unit: wavelengths}, "
                + sectors
                + "}")
        .setChannels(256)
        .setSamples(noise(2 * 256 * 256));
  }

  private static ByteString noise(int count) {
    Random random = new Random(1);
    float[] values = new float[count];
    for (int i = 0; i < count; i++) {
      values[i] = (float) random.nextGaussian();
    }
    return Samples.encode(values);
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
