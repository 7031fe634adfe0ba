package io.locsme.beamform.state;

import io.locsme.array.Direction;
import java.io.DataInput;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/**
 * The numbers of versions 1 to 5. A single value is a big-endian long, or the bits of a double as
 * one. A list of doubles is little-endian, and its length is not stored.
 *
 * <p>Users have stored these formats, so their readers must never change. They hold their own
 * copies of all sizes and rules.
 */
final class UntaggedInput {
  private static final int MOST_NUMBERS = 1 << 24;

  private final DataInput in;
  private final long[] read;
  private int given;

  /** It starts with any values that have been read already. */
  UntaggedInput(DataInput in, long... read) {
    this.in = in;
    this.read = read;
  }

  long whole() throws IOException {
    return given < read.length ? read[given++] : in.readLong();
  }

  int count() throws IOException {
    long value = whole();
    if (value != (int) value) {
      throw new IOException("the stored state is corrupt: it has " + value + " for a count");
    }
    return (int) value;
  }

  boolean flag() throws IOException {
    return whole() != 0;
  }

  double number() throws IOException {
    return Double.longBitsToDouble(whole());
  }

  Direction direction() throws IOException {
    return new Direction(number(), number());
  }

  double[] numbers(int length) throws IOException {
    byte[] bytes = new byte[Double.BYTES * length];
    in.readFully(bytes);
    double[] values = new double[length];
    ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).asDoubleBuffer().get(values);
    return values;
  }

  double[][] columns(int count, int length) throws IOException {
    double[][] columns = new double[count][];
    for (int k = 0; k < count; k++) {
      columns[k] = numbers(length);
    }
    return columns;
  }

  /** Columns that follow their number. */
  double[][] columns(int length) throws IOException {
    int count = count();
    if (count < 0 || (long) count * Math.max(1, length) > MOST_NUMBERS) {
      throw new IOException("the stored state is corrupt: it claims " + count + " vectors");
    }
    return columns(count, length);
  }

  /** An even number of floats, two in each long. */
  float[] floats(int length) throws IOException {
    float[] values = new float[length];
    for (int i = 0; i < length; i += 2) {
      long pair = whole();
      values[i] = Float.intBitsToFloat((int) (pair >> 32));
      values[i + 1] = Float.intBitsToFloat((int) pair);
    }
    return values;
  }

  /** Unsigned values of this many bits, as many in each long as fit. */
  int[] packed(int length, int bits) throws IOException {
    int[] values = new int[length];
    long word = 0;
    for (int i = 0; i < length; i++) {
      word = i % (Long.SIZE / bits) == 0 ? whole() : word >>> bits;
      values[i] = (int) (word & ((1L << bits) - 1));
    }
    return values;
  }
}
