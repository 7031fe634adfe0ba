package io.locsme.capture;

import io.jhdf.dataset.chunked.ChunkedDatasetBase;
import io.locsme.array.BadInputException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;

/**
 * Writes a chunked data set as one array of floats. It goes through boxes of whole chunks, so each
 * chunk is decoded once, and only one box is in memory.
 */
final class Hdf5Unchunker {
  /** A box has about so many elements, unless one chunk has more. */
  private static final int BOX = 1 << 20;

  /** No compression does better than this on samples. */
  private static final double MOST_COMPRESSION = 1e4;

  private final Hdf5Chunks chunks;
  private final long[] size;
  private final long[] chunk;
  private final int width;
  private long missing;
  private long all;

  private Hdf5Unchunker(ChunkedDatasetBase dataset, boolean complex) {
    chunks = new Hdf5Chunks(dataset);
    size = dataset.getDimensionsAsLong();
    chunk = Arrays.stream(chunks.shape()).asLongStream().toArray();
    width = complex ? 2 : 1;
  }

  /** A chunk that was never written becomes zeros, with a warning. */
  static void write(ChunkedDatasetBase dataset, boolean complex, Path file, List<String> warnings)
      throws IOException {
    long[] size = dataset.getDimensionsAsLong();
    if (StoredArray.size(size) > MOST_COMPRESSION * dataset.getHdfFile().size()) {
      throw new BadInputException(
          "it claims "
              + StoredArray.text(size)
              + " samples, but hardly any were written; cut the data set to what was recorded");
    }
    Hdf5Unchunker unchunker = new Hdf5Unchunker(dataset, complex);
    try (FileChannel out = FileChannel.open(file, StandardOpenOption.WRITE)) {
      unchunker.writeBoxes(out);
    }
    if (unchunker.missing > 0) {
      warnings.add(
          "%d of its %d chunks were never written, and are read as zeros"
              .formatted(unchunker.missing, unchunker.all));
    }
  }

  private void writeBoxes(FileChannel out) throws IOException {
    long[] box = chunk.clone();
    for (int axis = size.length - 1; axis >= 0; axis--) {
      long needed = (size[axis] + chunk[axis] - 1) / chunk[axis];
      box[axis] *= Math.max(1, Math.min(needed, BOX / product(box)));
    }
    long[] corner = new long[size.length];
    do {
      long[] extent = within(corner, box, size);
      float[] values = new float[Math.toIntExact(product(extent) * width)];
      long[] place = new long[size.length];
      do {
        copyChunk(corner, place, extent, values);
      } while (advance(place, chunk, extent));
      writeBox(out, corner, extent, values);
    } while (advance(corner, box, size));
  }

  /** The chunk at this place within a box. */
  private void copyChunk(long[] corner, long[] place, long[] extent, float[] values) {
    Object data = chunks.read(sum(corner, place));
    all++;
    if (data == null) {
      missing++;
      return;
    }
    long[] used = within(place, chunk, extent);
    long[] row = rowOf(used, used.length - 1);
    for (int part = 0; part < width; part++) {
      IntToDoubleFunction numbers =
          Hdf5Values.of(width == 1 ? data : Hdf5Values.part(data, part == 0 ? "real" : "imag"));
      long[] at = new long[used.length];
      do {
        int from = (int) offset(at, chunk);
        int to = (int) (offset(place, extent) + offset(at, extent));
        for (int i = 0; i < used[used.length - 1]; i++) {
          values[(to + i) * width + part] = (float) numbers.applyAsDouble(from + i);
        }
      } while (advance(at, row, used));
    }
  }

  /** In runs that are as long as the box lies in one piece in the file. */
  private void writeBox(FileChannel out, long[] corner, long[] extent, float[] values)
      throws IOException {
    int first = size.length - 1;
    while (first > 0 && extent[first] == size[first]) {
      first--;
    }
    long[] run = rowOf(extent, first);
    ByteBuffer bytes = ByteBuffer.allocate((int) product(run) * width * Float.BYTES);
    long[] at = new long[size.length];
    do {
      bytes.clear();
      bytes
          .asFloatBuffer()
          .put(values, (int) offset(at, extent) * width, bytes.limit() / Float.BYTES);
      long position = offset(sum(corner, at), size) * width * Float.BYTES;
      while (bytes.hasRemaining()) {
        out.write(bytes, position + bytes.position());
      }
    } while (advance(at, run, extent));
  }

  /** The shape that has the whole extent from one axis on, and 1 before it. */
  private static long[] rowOf(long[] extent, int first) {
    long[] row = extent.clone();
    Arrays.fill(row, 0, first, 1);
    return row;
  }

  /** The part of a shape at this place that lies within the bounds. */
  private static long[] within(long[] place, long[] shape, long[] bounds) {
    long[] part = new long[place.length];
    Arrays.setAll(part, axis -> Math.min(shape[axis], bounds[axis] - place[axis]));
    return part;
  }

  /** Steps to the next place, the last axis fastest. Returns false after the last one. */
  private static boolean advance(long[] place, long[] step, long[] bounds) {
    for (int axis = place.length - 1; axis >= 0; axis--) {
      place[axis] += step[axis];
      if (place[axis] < bounds[axis]) {
        return true;
      }
      place[axis] = 0;
    }
    return false;
  }

  private static long offset(long[] place, long[] shape) {
    long offset = 0;
    for (int axis = 0; axis < place.length; axis++) {
      offset = offset * shape[axis] + place[axis];
    }
    return offset;
  }

  private static long[] sum(long[] a, long[] b) {
    long[] sum = new long[a.length];
    Arrays.setAll(sum, axis -> a[axis] + b[axis]);
    return sum;
  }

  private static long product(long[] shape) {
    return Arrays.stream(shape).reduce(1, Math::multiplyExact);
  }
}
