package io.locsme.capture;

import io.locsme.array.BadInputException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * The header of one frame from a KrakenSDR's Heimdall firmware. Its samples follow, channel after
 * channel.
 *
 * @param usable whether it holds data, aligned and calibrated, with the noise source off
 * @param number counts frames of every type
 * @param millis the host's time, near the frame's end
 */
public record KrakenFrame(
    boolean usable,
    int channels,
    int length,
    int payloadBytes,
    double frequencyHz,
    double sampleRateHz,
    int number,
    long millis) {
  public static final int HEADER_BYTES = 1024;
  private static final int SYNC_WORD = 0x2BF7B95A;
  private static final int VERSION = 7;
  private static final int MOST_CHANNELS = 32;
  private static final int MOST_BYTES = 1 << 29;

  public static KrakenFrame parse(ByteBuffer header) {
    if (header.order(ByteOrder.LITTLE_ENDIAN).getInt(0) != SYNC_WORD) {
      throw new BadInputException(
          "a frame does not start with Heimdall's sync word; is it from a KrakenSDR?");
    }
    if (header.getInt(1020) != VERSION) {
      throw new BadInputException(
          "its header has version "
              + header.getInt(1020)
              + ", and only "
              + VERSION
              + " is read; use a Heimdall that sends that");
    }
    long channels = Integer.toUnsignedLong(header.getInt(28));
    long length = Integer.toUnsignedLong(header.getInt(64));
    long bits = Integer.toUnsignedLong(header.getInt(100));
    if (channels > MOST_CHANNELS || bits > 32 || channels * length * bits / 4 > MOST_BYTES) {
      throw new BadInputException(
          "a frame claims %d channels of %d samples of %d bits, and the limits are 32 channels and 512 MiB; lower cpi_size"
              .formatted(channels, length, bits));
    }
    boolean usable =
        header.getInt(4) == 0
            && header.getInt(236) == 1
            && header.getInt(240) == 1
            && header.getInt(248) == 0
            && channels * length > 0;
    if (usable && bits != 32) {
      throw new BadInputException(
          "its samples have "
              + bits
              + " bits, from inside Heimdall's chain; take them from its output");
    }
    return new KrakenFrame(
        usable,
        (int) channels,
        (int) length,
        (int) (channels * length * bits / 4),
        (double) Math.max(0, header.getLong(40)),
        (double) Math.max(0, header.getLong(56)),
        header.getInt(84),
        header.getLong(72));
  }

  /** Of its first sample; null if the header does not tell. */
  public @Nullable Instant start() {
    return millis > 0 && sampleRateHz > 0
        ? Instant.ofEpochMilli(millis).minusNanos(Math.round(1e9 * length / sampleRateHz))
        : null;
  }
}
