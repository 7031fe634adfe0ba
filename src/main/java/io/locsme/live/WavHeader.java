package io.locsme.live;

import io.locsme.array.BadInputException;
import io.locsme.capture.WavFormat;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import org.jspecify.annotations.Nullable;

/**
 * The start of a WAV that comes through a pipe.
 *
 * @param claimed the bytes of samples, which a writer that cannot seek only guesses
 */
record WavHeader(WavFormat format, long claimed) {
  static final int START = 12;
  private static final int MOST_BYTES = 1 << 24;

  static boolean starts(byte[] head) {
    return new String(head, StandardCharsets.ISO_8859_1).matches(WavFormat.SIGNATURE);
  }

  /** Reads up to the first sample. Null if the input is empty. */
  static @Nullable WavHeader read(InputStream in) throws IOException {
    byte[] head = in.readNBytes(START);
    if (head.length == 0) {
      return null;
    }
    if (!starts(head)) {
      throw new BadInputException(
          "it has no WAV header; send WAV, or name the type of raw samples with --datatype (such as"
              + " ri16 or cf32)");
    }
    ByteOrder order = head[3] == 'X' ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN;
    WavFormat format = null;
    for (long read = 0; read < MOST_BYTES; ) {
      ByteBuffer start = ByteBuffer.wrap(in.readNBytes(8)).order(order);
      if (start.limit() < 8) {
        break;
      }
      String tag = new String(start.array(), 0, 4, StandardCharsets.ISO_8859_1);
      long size = Integer.toUnsignedLong(start.getInt(4));
      if (tag.equals("data") && format != null) {
        return new WavHeader(format, size);
      }
      byte[] chunk = in.readNBytes((int) Math.min(MOST_BYTES, size + size % 2));
      if (tag.equals("fmt ") && chunk.length >= 16) {
        format =
            WavFormat.of(
                ByteBuffer.wrap(chunk).order(order),
                cause ->
                    new BadInputException(
                        cause + "; send PCM, as 'ffmpeg -i - -c:a pcm_f32le -f wav -' does"));
      }
      read += 8 + size;
    }
    throw new BadInputException(
        "its WAV header has no format or no data chunk; it is cut off or damaged");
  }
}
