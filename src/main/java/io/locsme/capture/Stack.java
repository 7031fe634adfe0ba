package io.locsme.capture;

import io.locsme.array.BadInputException;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** An array of three dimensions: sensors, and either blocks of snapshots or I and Q. */
final class Stack {
  /** A multiple of every sample's size. */
  private static final int MAPPED = 1 << 30;

  private static final String IF_IQ = "; if the axis of 2 is I and Q, add --iq-pairs";

  private static final int PROBES = 4096;

  /** Neighbours that are this much more alike along one axis follow each other in time. */
  private static final double SMOOTHER = 0.7;

  /** The stride counts samples in the file. */
  private record Axis(int number, long size, long stride) {}

  private final StoredArray array;
  private final ReadOptions options;
  private final List<Axis> axes = new ArrayList<>();
  private final List<ByteBuffer> maps = new ArrayList<>();

  Stack(StoredArray array, ReadOptions options) {
    this.array = array;
    this.options = options;
    long[] shape = array.shape();
    for (int k = 0; k < shape.length; k++) {
      long[] faster =
          array.columnMajor()
              ? Arrays.copyOf(shape, k)
              : Arrays.copyOfRange(shape, k + 1, shape.length);
      if (shape[k] > 1) {
        axes.add(new Axis(k, shape[k], (long) StoredArray.size(faster)));
      }
    }
  }

  /** Copies the samples into the order of a recording. */
  Region flattened(List<String> warnings) throws IOException {
    if (axes.size() > 3) {
      throw refusal(", but a recording has two dimensions, or three; reshape them");
    }
    Axis sensors = sensorAxis();
    axes.remove(sensors);
    map();
    Axis parts = axes.get(axes.get(1).size() == 2 ? 1 : 0);
    boolean mayBeIq = !array.type().complex() && parts.size() == 2;
    if (mayBeIq && options.iqPairs()) {
      axes.remove(parts);
      return copy(List.of(axes.get(0), sensors, parts), 2 * sensors.size());
    }
    if (mayBeIq && parts.number() == array.shape().length - 1 && !array.fromMatlab()) {
      throw refusal(IF_IQ + ", and if not, reshape them");
    }
    Axis fast = axes.get(array.fromMatlab() ? 0 : 1);
    Axis slow = axes.get(array.fromMatlab() ? 1 : 0);
    boolean turned = roughness(slow) < SMOOTHER * roughness(fast);
    warnings.add(
        "the data are %s, and were read as %d blocks of %d snapshots, one after the other"
                .formatted(
                    StoredArray.text(array.shape()),
                    (turned ? fast : slow).size(),
                    (turned ? slow : fast).size())
            + (mayBeIq ? IF_IQ : ""));
    return copy(
        turned ? List.of(fast, slow, sensors) : List.of(slow, fast, sensors), sensors.size());
  }

  private Axis sensorAxis() {
    Integer stated = options.sensorAxis();
    boolean paired = options.iqPairs() && axes.stream().anyMatch(axis -> axis.size() == 2);
    List<Axis> found =
        axes.stream()
            .filter(
                axis ->
                    stated != null
                        ? axis.number() == stated
                        : options.suits(paired ? 2 * axis.size() : axis.size()))
            .toList();
    if (found.size() != 1) {
      throw refusal("; say which axis is the sensors' with --sensors-in rows, columns or pages");
    }
    return found.get(0);
  }

  private BadInputException refusal(String rest) {
    return new BadInputException("the data are " + StoredArray.text(array.shape()) + rest);
  }

  private void map() throws IOException {
    long bytes = (long) StoredArray.size(array.shape()) * array.type().sampleBytes();
    try (FileChannel in = FileChannel.open(array.file())) {
      for (long at = 0; at < bytes; at += MAPPED) {
        maps.add(
            in.map(
                FileChannel.MapMode.READ_ONLY, array.offset() + at, Math.min(MAPPED, bytes - at)));
      }
    }
  }

  private byte[] sample(long index, byte[] bytes) {
    long at = index * bytes.length;
    maps.get((int) (at / MAPPED)).get((int) (at % MAPPED), bytes);
    return bytes;
  }

  /** Σ|xₖ₊₁ − xₖ| along an axis, at places all over the array. */
  private double roughness(Axis axis) {
    double count = StoredArray.size(array.shape());
    double sum = 0;
    for (int probe = 0; probe < PROBES; probe++) {
      long index = (long) (probe * Math.sqrt(2) % 1 * count);
      boolean last = index / axis.stride() % axis.size() == axis.size() - 1;
      float[] here = value(index);
      float[] next = value(index + (last ? -axis.stride() : axis.stride()));
      sum += IntStream.range(0, here.length).mapToDouble(i -> Math.abs(here[i] - next[i])).sum();
    }
    return sum;
  }

  private float[] value(long index) {
    return array
        .type()
        .decode(ByteBuffer.wrap(sample(index, new byte[array.type().sampleBytes()])));
  }

  /** The last axis runs fastest. */
  private Region copy(List<Axis> order, long channels) throws IOException {
    int checked = array.checkedChannels(channels);
    Path file = options.temporaryFile();
    byte[] bytes = new byte[array.type().sampleBytes()];
    Axis outer = order.get(0);
    Axis middle = order.get(1);
    Axis inner = order.get(2);
    try (OutputStream out = new BufferedOutputStream(Files.newOutputStream(file), 1 << 16)) {
      for (long i = 0; i < outer.size(); i++) {
        for (long j = 0; j < middle.size(); j++) {
          for (long k = 0; k < inner.size(); k++) {
            out.write(sample(i * outer.stride() + j * middle.stride() + k * inner.stride(), bytes));
          }
        }
      }
    }
    long length = outer.size() * middle.size() * inner.size() / checked;
    return new Region(file, 0, array.type(), checked, length, false);
  }
}
