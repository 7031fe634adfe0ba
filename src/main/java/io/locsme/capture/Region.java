package io.locsme.capture;

import io.locsme.array.ArraySpec;
import io.locsme.array.BadInputException;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.List;

/**
 * Samples that lie in one stretch of a file.
 *
 * @param byChannel whether each channel is stored whole, rather than interleaved
 */
record Region(Path file, long offset, SampleType type, int channels, long length, boolean byChannel)
    implements Tracks {

  /** Interleaved samples. A cut-off last snapshot is dropped with a warning. */
  static Region interleaved(
      Path file, long offset, long bytes, SampleType type, long channels, List<String> warnings) {
    if (channels < 1 || channels > ArraySpec.MAX_CHANNELS) {
      throw new BadInputException(
          "it claims "
              + channels
              + " channels, and the limit is "
              + ArraySpec.MAX_CHANNELS
              + "; is the header damaged?");
    }
    long snapshotBytes = channels * type.sampleBytes();
    if (bytes % snapshotBytes > 0) {
      warnings.add(
          "the last snapshot is cut off ("
              + bytes % snapshotBytes
              + " of "
              + snapshotBytes
              + " bytes) and was dropped; if the file is whole, check the channel count and"
              + " datatype");
    }
    return new Region(
        file, offset, type, (int) channels, Math.max(0, bytes) / snapshotBytes, false);
  }

  @Override
  public boolean complex() {
    return type.complex();
  }

  @Override
  public List<Path> files() {
    return List.of(file);
  }

  @Override
  public float[] read(long first, int count) throws IOException {
    try (FileChannel in = FileChannel.open(file)) {
      int size = type.sampleBytes();
      if (!byChannel) {
        return type.decode(bytes(in, offset + first * channels * size, count * channels * size));
      }
      float[] samples = new float[count * channels * type.width()];
      for (int channel = 0; channel < channels; channel++) {
        interleave(
            type.decode(bytes(in, offset + (channel * length + first) * size, count * size)),
            samples,
            channel * type.width(),
            count);
      }
      return samples;
    }
  }

  /** Copies each of {@code count} snapshots of some channels to its place in wider snapshots. */
  static void interleave(float[] part, float[] whole, int at, int count) {
    for (int t = 0; t < count; t++) {
      System.arraycopy(
          part,
          t * (part.length / count),
          whole,
          t * (whole.length / count) + at,
          part.length / count);
    }
  }

  static ByteBuffer bytes(FileChannel in, long position, int count) throws IOException {
    ByteBuffer buffer = ByteBuffer.allocate(count);
    while (buffer.hasRemaining()) {
      if (in.read(buffer, position + buffer.position()) < 0) {
        throw new EOFException("the file ends too soon; is it cut off?");
      }
    }
    return buffer.flip().order(ByteOrder.LITTLE_ENDIAN);
  }

  /** The first stored bytes, for a look at their values. */
  ByteBuffer head() throws IOException {
    try (FileChannel in = FileChannel.open(file)) {
      return bytes(in, offset, (int) Math.min(1 << 16, length * channels * type.sampleBytes()));
    }
  }
}
