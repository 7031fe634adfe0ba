package io.locsme.capture;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.FloatBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;

/** Stored channels of one length, and the ways to regroup them. */
interface Tracks {
  int channels();

  boolean complex();

  /** In snapshots. */
  long length();

  List<Path> files();

  /** Snapshot after snapshot, with {@code re, im} pairs if complex. */
  float[] read(long first, int count) throws IOException;

  /** Numbers in one snapshot. */
  default int width() {
    return channels() * (complex() ? 2 : 1);
  }

  /** The channels of each part in turn, as long as the shortest. */
  record SideBySide(List<Tracks> parts) implements Tracks {
    @Override
    public int channels() {
      return parts.stream().mapToInt(Tracks::channels).sum();
    }

    @Override
    public boolean complex() {
      return parts.get(0).complex();
    }

    @Override
    public long length() {
      return parts.stream().mapToLong(Tracks::length).min().orElse(0);
    }

    @Override
    public List<Path> files() {
      return parts.stream().flatMap(part -> part.files().stream()).toList();
    }

    @Override
    public float[] read(long first, int count) throws IOException {
      float[] samples = new float[count * width()];
      int at = 0;
      for (Tracks part : parts) {
        Region.interleave(part.read(first, count), samples, at, count);
        at += part.width();
      }
      return samples;
    }
  }

  /** Parts of the same channels, each by its first snapshot. */
  record InTurn(NavigableMap<Long, Tracks> parts) implements Tracks {
    @Override
    public int channels() {
      return parts.firstEntry().getValue().channels();
    }

    @Override
    public boolean complex() {
      return parts.firstEntry().getValue().complex();
    }

    @Override
    public long length() {
      return parts.lastKey() + parts.lastEntry().getValue().length();
    }

    @Override
    public List<Path> files() {
      return parts.values().stream().flatMap(part -> part.files().stream()).distinct().toList();
    }

    @Override
    public float[] read(long first, int count) throws IOException {
      FloatBuffer samples = FloatBuffer.allocate(count * width());
      for (long at = first; at < first + count; ) {
        Map.Entry<Long, Tracks> part = requireNonNull(parts.floorEntry(at));
        int taken = (int) (Math.min(first + count, part.getKey() + part.getValue().length()) - at);
        samples.put(part.getValue().read(at - part.getKey(), taken));
        at += taken;
      }
      return samples.array();
    }
  }

  /** Channels whose samples are real. */
  interface Real extends Tracks {
    @Override
    default boolean complex() {
      return false;
    }
  }

  /** One channel of a live source. */
  record InMemory(float[] samples) implements Real {
    @Override
    public int channels() {
      return 1;
    }

    @Override
    public long length() {
      return samples.length;
    }

    @Override
    public List<Path> files() {
      return List.of();
    }

    @Override
    public float[] read(long first, int count) {
      return Arrays.copyOfRange(samples, (int) first, (int) first + count);
    }
  }

  /** A span of the sensors' common grid of times. */
  record OnGrid(List<Timeline> sensors, Timeline.Span span, List<Path> files) implements Real {
    @Override
    public int channels() {
      return sensors.size();
    }

    @Override
    public long length() {
      return span.to() - span.from();
    }

    @Override
    public float[] read(long first, int count) throws IOException {
      return Timeline.snapshots(sensors, span.from() + first, count);
    }
  }

  /** Neighbouring real channels as I and Q. The numbers already lie that way. */
  record Paired(Tracks real) implements Tracks {
    @Override
    public int channels() {
      return real.channels() / 2;
    }

    @Override
    public boolean complex() {
      return true;
    }

    @Override
    public long length() {
      return real.length();
    }

    @Override
    public List<Path> files() {
      return real.files();
    }

    @Override
    public float[] read(long first, int count) throws IOException {
      return real.read(first, count);
    }
  }

  /** All channels but one. */
  record Without(Tracks all, int channel) implements Tracks {
    @Override
    public int channels() {
      return all.channels() - 1;
    }

    @Override
    public boolean complex() {
      return all.complex();
    }

    @Override
    public long length() {
      return all.length();
    }

    @Override
    public List<Path> files() {
      return all.files();
    }

    @Override
    public float[] read(long first, int count) throws IOException {
      float[] whole = all.read(first, count);
      int width = width();
      int step = all.width() - width;
      float[] samples = new float[count * width];
      for (int i = 0; i < samples.length; i++) {
        samples[i] = whole[i + step * (i / width + (i % width < step * channel ? 0 : 1))];
      }
      return samples;
    }
  }
}
