package io.locsme.capture;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.FloatBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Writes a beam of sound as miniSEED 2, in 32-bit floats. Each record has its own time, so gaps are
 * kept. It keeps no file open, and is whole after each flush.
 */
public final class MiniseedWriter {
  private static final int POWER = 12;
  private static final int HEADER = 128;
  private static final int CAPACITY = ((1 << POWER) - HEADER) / Float.BYTES;
  private static final int FLOAT_32 = 4;

  /** SEED's band codes, each with the lowest rate that it stands for. */
  private static final String BANDS = "FCHBMLVU";

  private static final double[] BAND_RATES = {1000, 250, 80, 10, 1.001, 0.5, 0.05, 0};

  private final Path file;
  private final double rateHz;
  private final byte[] codes;
  private final List<ByteBuffer> full = new ArrayList<>();
  private final FloatBuffer samples = FloatBuffer.allocate(CAPACITY);
  private Instant start = Instant.EPOCH;
  private long next;
  private long records;
  private boolean started;

  /** The station's code is the name's last five letters and digits. */
  public MiniseedWriter(Path base, String name, double rateHz) {
    file = path(base);
    this.rateHz = rateHz;
    String letters = name.toUpperCase(Locale.ROOT).replaceAll("[^A-Z0-9]", "");
    int band =
        IntStream.range(0, BAND_RATES.length)
            .filter(b -> rateHz >= BAND_RATES[b])
            .findFirst()
            .orElseThrow();
    // In SEED, the source Z is a synthesised beam, and C a coherent one.
    codes =
        "%-5s  %cZCXX"
            .formatted(
                letters.isEmpty() ? "BEAM" : letters.substring(Math.max(0, letters.length() - 5)),
                BANDS.charAt(band))
            .getBytes(US_ASCII);
  }

  public static Path path(Path base) {
    return Path.of(base + ".mseed");
  }

  /** Adds little-endian floats, the first of which has this index and time. Repeats are dropped. */
  public void add(long index, ByteBuffer bytes, Instant time) {
    FloatBuffer given = bytes.slice().order(ByteOrder.LITTLE_ENDIAN).asFloatBuffer();
    for (int t = (int) Math.min(given.limit(), Math.max(0, next - index)); t < given.limit(); t++) {
      boolean jumps =
          (t == 0 && Math.abs(Trace.between(start, time, rateHz) - samples.position()) > 0.5);
      if (samples.position() > 0 && (jumps || !samples.hasRemaining())) {
        full.add(record());
        samples.clear();
      }
      start = samples.position() == 0 ? Trace.after(time, t, rateHz) : start;
      samples.put(given.get(t));
    }
    next = Math.max(next, index + given.limit());
  }

  private ByteBuffer record() {
    ZonedDateTime time = start.plusNanos(500).truncatedTo(ChronoUnit.MICROS).atZone(ZoneOffset.UTC);
    ByteBuffer record = ByteBuffer.allocate(1 << POWER);
    record
        .put(
            String.format(Locale.ROOT, "%06dD ", (records + full.size()) % 999_999 + 1)
                .getBytes(US_ASCII))
        .put(codes);
    record
        .putShort((short) time.getYear())
        .putShort((short) time.getDayOfYear())
        .put((byte) time.getHour())
        .put((byte) time.getMinute())
        .put((byte) time.getSecond())
        .put((byte) 0)
        .putShort((short) (time.getNano() / 100_000));
    record.putShort((short) samples.position());
    boolean exact = putRate(record);
    record
        .put(new byte[] {0, 0, 0, (byte) (exact ? 2 : 3)})
        .putInt(0)
        .putShort((short) HEADER)
        .putShort((short) 48);
    record.putShort((short) 1000).putShort((short) 56).put(new byte[] {FLOAT_32, 1, POWER, 0});
    record
        .putShort((short) 1001)
        .putShort((short) (exact ? 0 : 64))
        .put(new byte[] {0, (byte) (time.getNano() / 1000 % 100), 0, 0});
    if (!exact) {
      record.putShort((short) 100).putShort((short) 0).putFloat((float) rateHz);
    }
    record.position(HEADER).asFloatBuffer().put(samples.array(), 0, samples.position());
    return record.clear();
  }

  /**
   * The header has the rate as a ratio or a product of two short numbers. Returns whether that is
   * exact.
   */
  private boolean putRate(ByteBuffer record) {
    int[] best = {1, 1};
    double least = Double.POSITIVE_INFINITY;
    for (int n = 1; n <= Short.MAX_VALUE && least > 1e-12; n++) {
      boolean multiplies = rateHz > Short.MAX_VALUE;
      long factor = Math.round(multiplies ? rateHz / n : rateHz * n);
      double error =
          Math.abs((multiplies ? (double) factor * n : (double) factor / n) / rateHz - 1);
      if (factor <= Short.MAX_VALUE && error < least) {
        least = error;
        best = new int[] {(int) factor, multiplies || n == 1 ? n : -n};
      }
    }
    record.putShort((short) best[0]).putShort((short) best[1]);
    return least <= 1e-12;
  }

  /** The last record is written again as it fills. */
  public void flush() throws IOException {
    try (FileChannel out =
        FileChannel.open(file, StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
      if (!started) {
        out.truncate(0);
      }
      out.position(records << POWER);
      for (ByteBuffer record :
          Stream.concat(full.stream(), samples.position() > 0 ? Stream.of(record()) : Stream.of())
              .toList()) {
        while (record.hasRemaining()) {
          out.write(record);
        }
      }
    }
    records += full.size();
    full.clear();
    started = true;
  }
}
