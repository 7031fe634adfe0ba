package io.locsme.beamform.state;

import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** Saves or loads state through one list of fields, so that the two cannot drift apart. */
public abstract class StateIo {
  private static final int VERSION = 4;
  private static final int MAX_LENGTH = 1 << 24;

  private int version = VERSION;

  /** Starts one beamformer's state. Refuses that of a later release or of another array. */
  public final void begin(int sensors) throws IOException {
    version = field(VERSION);
    if (version < 1 || version > VERSION || field(2 * sensors) != 2 * sensors) {
      throw new IOException(
          "this beamformer state (version "
              + version
              + ") is from a newer release or another array");
    }
  }

  /** The format of the fields that follow. Only a state that is loaded can have an old one. */
  public final int version() {
    return version;
  }

  /** Passes over numbers that an old format holds and nothing needs any more. */
  public final void skip(int numbers) throws IOException {
    fill(new double[numbers]);
  }

  /** Flink may save one state from two threads at once, so saving must change nothing. */
  public abstract boolean loads();

  public abstract long field(long value) throws IOException;

  /** Saves these values, or overwrites them with the loaded ones. */
  public abstract void fill(double[] values) throws IOException;

  public final double field(double value) throws IOException {
    return Double.longBitsToDouble(field(Double.doubleToRawLongBits(value)));
  }

  public final boolean field(boolean value) throws IOException {
    return field(value ? 1L : 0L) != 0;
  }

  public final int field(int value) throws IOException {
    return Math.toIntExact(field((long) value));
  }

  /** An even number of floats, two to a field. */
  public final void fill(float[] values) throws IOException {
    for (int i = 0; i < values.length; i += 2) {
      long pair =
          field(
              ((long) Float.floatToRawIntBits(values[i]) << 32)
                  | Integer.toUnsignedLong(Float.floatToRawIntBits(values[i + 1])));
      values[i] = Float.intBitsToFloat((int) (pair >> 32));
      values[i + 1] = Float.intBitsToFloat((int) pair);
    }
  }

  /** The lowest so many bits of each value, as many to a field as fit. */
  public final void fill(int[] values, int bits) throws IOException {
    long mask = (1L << bits) - 1;
    for (int from = 0; from < values.length; from += Long.SIZE / bits) {
      int count = Math.min(Long.SIZE / bits, values.length - from);
      long packed = 0;
      for (int i = 0; i < count; i++) {
        packed |= (values[from + i] & mask) << (bits * i);
      }
      packed = field(packed);
      for (int i = 0; i < count; i++) {
        values[from + i] = (int) ((packed >>> (bits * i)) & mask);
      }
    }
  }

  public final void fill(double[][] columns) throws IOException {
    for (double[] column : columns) {
      fill(column);
    }
  }

  /** Columns of a known length whose number varies. */
  public final double[][] columns(double[][] columns, int length) throws IOException {
    int count = field(columns.length);
    if (count < 0 || (long) count * length > MAX_LENGTH) {
      throw new IOException("the beamformer state is corrupt: it claims " + count + " vectors");
    }
    double[][] result = count == columns.length ? columns : new double[count][length];
    fill(result);
    return result;
  }

  public static StateIo saving(DataOutput out) {
    return new StateIo() {
      @Override
      public boolean loads() {
        return false;
      }

      @Override
      public long field(long value) throws IOException {
        out.writeLong(value);
        return value;
      }

      @Override
      public void fill(double[] values) throws IOException {
        ByteBuffer bytes = ByteBuffer.allocate(8 * values.length).order(ByteOrder.LITTLE_ENDIAN);
        bytes.asDoubleBuffer().put(values);
        out.write(bytes.array());
      }
    };
  }

  /** Loads, starting with any fields that have been read already. */
  public static StateIo loading(DataInput in, long... read) {
    return new StateIo() {
      private int given;

      @Override
      public boolean loads() {
        return true;
      }

      @Override
      public long field(long value) throws IOException {
        return given < read.length ? read[given++] : in.readLong();
      }

      @Override
      public void fill(double[] values) throws IOException {
        byte[] bytes = new byte[8 * values.length];
        in.readFully(bytes);
        ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).asDoubleBuffer().get(values);
      }
    };
  }
}
