package io.locsme.capture;

import io.locsme.array.ArraySpec;
import io.locsme.array.BadInputException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Headerless interleaved samples, as GNU Radio and rtl_sdr write them. */
public final class RawReader {
  private static final Map<String, String> TYPES =
      Map.of(
          "cf32", "cf32", "fc32", "cf32", "cfile", "cf32", "ci16", "ci16", "cs16", "ci16", "sc16",
          "ci16", "cu8", "cu8", "cs8", "ci8", "ci8", "ci8");

  private RawReader() {}

  static boolean knows(String extension) {
    return TYPES.containsKey(extension);
  }

  static Capture open(Path file, ReadOptions options) throws IOException {
    SampleType type =
        SampleType.named(
            options.datatype() != null
                ? options.datatype()
                : TYPES.getOrDefault(Formats.extension(file), ""));
    List<String> warnings = new ArrayList<>();
    Region region =
        Region.interleaved(file, 0, Files.size(file), type, channels(options), warnings);
    checkType(region.head(), type);
    return new Capture(region, Metadata.of("raw " + type, 0), warnings);
  }

  /** As stated, or else as many as the array has. */
  public static int channels(ReadOptions options) {
    ArraySpec array = options.array();
    if (options.channels() > 0) {
      return options.channels();
    }
    if (array == null || !array.wiring().accepts(array.wiring().listed())) {
      throw new BadInputException(
          "raw samples do not say how many channels they have; give --channels");
    }
    return array.wiring().listed() * (options.iqPairs() ? 2 : 1);
  }

  /** Refuses first bytes that are clearly not of this type. */
  public static void checkType(ByteBuffer head, SampleType type) {
    String likely = likelierType(head, type);
    if (likely != null) {
      throw new BadInputException(
          "its values make no sense as "
              + type
              + " and look like "
              + likely
              + "; name the right type with --datatype");
    }
  }

  /** What the bytes look like, if that is clearly not their stated type. */
  static @Nullable String likelierType(ByteBuffer bytes, SampleType type) {
    if (bytes.remaining() < 512) {
      return null;
    }
    int central = 0;
    int extreme = 0;
    for (int i = 0; i < bytes.remaining(); i++) {
      int distance = Math.abs((bytes.get(i) & 0xFF) - 128);
      central += distance < 64 ? 1 : 0;
      extreme += distance > 120 ? 1 : 0;
    }
    boolean offsetBytes = central > 0.9 * bytes.remaining();
    double asFloats = saneShare(SampleType.CF32.decode(bytes.duplicate()));
    String guess =
        asFloats > 0.98
            ? "32-bit floats (cf32)"
            : offsetBytes
                ? "unsigned bytes (cu8)"
                : "signed integers (ci16 or ci8), or the other byte order";
    if (type.kind() == 'f') {
      return saneShare(type.decode(bytes)) < 0.8 ? guess : null;
    }
    boolean unsignedBytes = type.kind() == 'u' && type.bytes() == 1;
    boolean wrong =
        asFloats > 0.98 || (unsignedBytes ? extreme > 0.45 * bytes.remaining() : offsetBytes);
    return wrong ? guess : null;
  }

  /** Of the values other than 0, the share that a receiver could give; NaN if all are 0. */
  private static double saneShare(float[] values) {
    int sane = 0;
    int counted = 0;
    for (float value : values) {
      sane += Math.abs(value) > 1e-15 && Math.abs(value) < 1e15 ? 1 : 0;
      counted += value != 0 ? 1 : 0;
    }
    return (double) sane / counted;
  }
}
