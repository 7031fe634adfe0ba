package io.locsme.capture;

import io.locsme.array.BadInputException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/**
 * WAV: RIFF, big-endian RIFX and RF64, plain or extensible. Java's own reader lacks the last two.
 */
final class WavReader {
  private static final long UNKNOWN_SIZE = 0xFFFFFFFFL;

  private WavReader() {}

  static Capture open(Path file) throws IOException {
    try (FileChannel in = FileChannel.open(file)) {
      String container = in.size() < 12 || !tag(in, 8).equals("WAVE") ? "" : tag(in, 0);
      if (!List.of("RIFF", "RIFX", "RF64", "BW64").contains(container)) {
        throw Formats.unreadSound(file, "it has no WAV header (for raw samples, give --datatype)");
      }
      ByteOrder order = container.equals("RIFX") ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN;
      ByteBuffer format = null;
      long longSize = UNKNOWN_SIZE;
      for (long at = 12, chunks = 0; at + 8 <= in.size() && chunks < 10_000; chunks++) {
        String name = tag(in, at);
        long size = Integer.toUnsignedLong(Region.bytes(in, at + 4, 4).order(order).getInt());
        at += 8;
        if (name.equals("ds64")) {
          longSize = Region.bytes(in, at + 8, 8).getLong();
        } else if (name.equals("fmt ") && size >= 16) {
          format = Region.bytes(in, at, (int) Math.min(size, 40)).order(order);
        } else if (name.equals("data") && format != null) {
          List<String> warnings = new ArrayList<>();
          WavFormat wav = WavFormat.of(format, cause -> Formats.unreadSound(file, cause));
          SampleType type = wav.type();
          int channels = wav.channels();
          long bytes =
              new WavEnd(in, order, at, channels * type.bytes())
                  .sampleBytes(size == UNKNOWN_SIZE ? longSize : size, warnings);
          return new Capture(
              Region.interleaved(file, at, bytes, type, channels, warnings),
              Metadata.of("WAV " + type, wav.sampleRateHz()),
              warnings);
        }
        at += size + size % 2;
      }
      throw new BadInputException(
          "it has no format or no data chunk; the file is cut off or damaged");
    }
  }

  private static String tag(FileChannel in, long at) throws IOException {
    return StandardCharsets.ISO_8859_1.decode(Region.bytes(in, at, 4)).toString();
  }
}
