package io.locsme.live;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;

/** Reads GNU Radio's serialised polymorphic values, as far as stream tags need. */
final class Pmt {
  private static final int DEEPEST = 256;

  /** Of an element of each kind of uniform vector. */
  private static final int[] ELEMENT_BYTES = {1, 1, 2, 2, 4, 4, 8, 8, 4, 8, 8, 16};

  /** Stands for the values that are only passed over. */
  private static final Object OTHER = List.of();

  private Pmt() {}

  /**
   * A symbol as a string, a number as a number, and a tuple as a list.
   *
   * @throws RuntimeException if the bytes are malformed
   */
  static Object read(ByteBuffer in) {
    return read(in.order(ByteOrder.BIG_ENDIAN), 0);
  }

  private static Object read(ByteBuffer in, int depth) {
    if (depth > DEEPEST) {
      throw new IllegalArgumentException("nested too deeply");
    }
    int kind = in.get();
    return switch (kind) {
      case 0x00, 0x01, 0x06 -> OTHER;
      case 0x02 -> UTF_8.decode(take(in, Short.toUnsignedInt(in.getShort()))).toString();
      case 0x03 -> Integer.valueOf(in.getInt());
      case 0x0B, 0x0D -> Long.valueOf(in.getLong());
      case 0x04 -> Double.valueOf(in.getDouble());
      case 0x05 -> take(in, 16);
      case 0x07, 0x09 -> several(in, 2, depth);
      case 0x08, 0x0C -> several(in, in.getInt(), depth);
      case 0x0A -> {
        long bytes = ELEMENT_BYTES[in.get() & 0x7F] * Integer.toUnsignedLong(in.getInt());
        yield take(in, Math.toIntExact(bytes + Byte.toUnsignedInt(in.get())));
      }
      default -> throw new IllegalArgumentException("unknown kind " + kind);
    };
  }

  private static List<Object> several(ByteBuffer in, int count, int depth) {
    List<Object> values = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      values.add(read(in, depth + 1));
    }
    return values;
  }

  private static ByteBuffer take(ByteBuffer in, int count) {
    ByteBuffer taken = in.slice(in.position(), count);
    in.position(in.position() + count);
    return taken;
  }
}
