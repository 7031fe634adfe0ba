package io.locsme.capture;

import io.locsme.array.BadInputException;
import io.locsme.array.UserText;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * How one sample is stored. Complex integers stay counts; real ones are scaled to ±1, as sound is.
 *
 * @param kind 'f', 'i' or 'u'
 * @param bytes of one number, so half of a complex sample
 */
public record SampleType(boolean complex, char kind, int bytes, ByteOrder order) {
  public static final SampleType CF32 = new SampleType(true, 'f', 4, ByteOrder.LITTLE_ENDIAN);
  static final SampleType RF32 = new SampleType(false, 'f', 4, ByteOrder.LITTLE_ENDIAN);
  private static final Pattern NAME = Pattern.compile("([cr])(f32|f64|[iu](?:8|16|32))(_le|_be)?");

  /** A type as SigMF names it. Without a byte order it is little-endian. */
  public static SampleType named(String name) {
    Matcher parts = NAME.matcher(name.toLowerCase(Locale.ROOT));
    if (!parts.matches()) {
      throw new BadInputException(
          "unknown datatype '"
              + UserText.shortened(name, 40)
              + "'; use one such as cf32, ci16, cu8, rf32 or ci16_be");
    }
    return new SampleType(
        parts.group(1).equals("c"),
        parts.group(2).charAt(0),
        Integer.parseInt(parts.group(2).substring(1)) / 8,
        "_be".equals(parts.group(3)) ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
  }

  /** Numbers in one sample. */
  public int width() {
    return complex ? 2 : 1;
  }

  public int sampleBytes() {
    return width() * bytes;
  }

  public float[] decode(ByteBuffer data) {
    data.order(order);
    float[] values = new float[data.remaining() / bytes];
    if (kind == 'f' && bytes == 4) {
      data.asFloatBuffer().get(values);
      return values;
    }
    double half = Math.scalb(1.0, 8 * bytes - 1);
    double zero = kind != 'u' ? 0 : complex ? half - 0.5 : half;
    for (int i = 0; i < values.length; i++) {
      values[i] =
          (float) (kind == 'f' ? data.getDouble() : (integer(data) - zero) / (complex ? 1 : half));
    }
    return values;
  }

  private double integer(ByteBuffer data) {
    long bits = 0;
    for (int b = 0; b < bytes; b++) {
      bits |=
          (data.get() & 0xFFL) << (8 * (order.equals(ByteOrder.BIG_ENDIAN) ? bytes - 1 - b : b));
    }
    int unused = 64 - 8 * bytes;
    return kind == 'i'
        ? (double) (bits << unused >> unused)
        : bits < 0 ? 2.0 * (bits >>> 1) : (double) bits;
  }

  @Override
  public String toString() {
    return (complex ? "c" : "r")
        + kind
        + (8 * bytes)
        + (bytes == 1 ? "" : order.equals(ByteOrder.BIG_ENDIAN) ? "_be" : "_le");
  }
}
