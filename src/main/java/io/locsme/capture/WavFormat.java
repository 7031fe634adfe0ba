package io.locsme.capture;

import io.locsme.array.BadInputException;
import java.nio.ByteBuffer;
import java.util.function.Function;

/** What a WAV's format chunk says. */
public record WavFormat(SampleType type, int channels, double sampleRateHz) {
  /** A pattern for a WAV's first twelve bytes. */
  public static final String SIGNATURE = "(?s)(RIFF|RIFX|RF64|BW64)....WAVE";

  private static final int PCM = 1;
  private static final int FLOAT = 3;
  private static final int EXTENSIBLE = 0xFFFE;

  /** The chunk is in its file's byte order. {@code unread} adds the remedy for a compressed one. */
  public static WavFormat of(ByteBuffer format, Function<String, BadInputException> unread) {
    int coding = Short.toUnsignedInt(format.getShort(0));
    if (coding == EXTENSIBLE && format.limit() >= 28) {
      // The code is the GUID's first field of 32 bits, but sox swaps only 16 of them in RIFX.
      coding = Short.toUnsignedInt(format.getShort(format.getShort(24) == 0 ? 26 : 24));
    }
    int channels = Short.toUnsignedInt(format.getShort(2));
    int frameBytes = Short.toUnsignedInt(format.getShort(12));
    int bytes = channels == 0 ? 0 : frameBytes / channels;
    if (coding != PCM && coding != FLOAT) {
      throw unread.apply(
          "its samples are compressed (WAV format " + coding + (coding == 7 ? ", µ-law)" : ")"));
    }
    if (bytes < 1
        || bytes > 8
        || frameBytes != bytes * channels
        || (coding == FLOAT && bytes != 4 && bytes != 8)) {
      throw new BadInputException(
          "its header claims "
              + channels
              + " channels in frames of "
              + frameBytes
              + " bytes; the file is damaged");
    }
    return new WavFormat(
        new SampleType(
            false, coding == FLOAT ? 'f' : bytes == 1 ? 'u' : 'i', bytes, format.order()),
        channels,
        (double) Integer.toUnsignedLong(format.getInt(4)));
  }

  /** Whether these four characters name a chunk that writers put after the samples. */
  public static boolean isClosingChunk(String tag) {
    return WavEnd.KNOWN.matcher(tag).matches();
  }
}
