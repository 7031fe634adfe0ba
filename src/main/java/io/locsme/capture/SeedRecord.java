package io.locsme.capture;

import static java.nio.charset.StandardCharsets.US_ASCII;

import edu.iris.dmc.seedcodec.B1000Types;
import edu.iris.dmc.seedcodec.Codec;
import edu.iris.dmc.seedcodec.CodecException;
import edu.sc.seis.seisFile.mseed.Btime;
import edu.sc.seis.seisFile.mseed.DataHeader;
import edu.sc.seis.seisFile.mseed.SeedFormatException;
import edu.sc.seis.seisFile.mseed3.MSeed3Record;
import io.locsme.array.BadInputException;
import java.io.ByteArrayInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * One record of miniSEED 2 or 3. seisFile reads the headers, and seedCodec the samples. The checks
 * of a record's integrity and the corrections of its time are made here, since they make none.
 */
public final class SeedRecord {
  /** These bytes tell a record's length, unless it has unusually many blockettes. */
  public static final int HEAD = 128;

  static final int LONGEST = 1 << 20;

  /** How a record of either version begins. */
  static final String SIGNATURE = "[0-9 \\x00]{6}[DRQM][ \\x00][ -~\\x00]{12}|MS\\x03";

  private static final int HEADER_2 = 48;
  private static final int HEADER_3 = 40;
  private static final int CRC = 28;
  private static final int MOST_BLOCKETTES = 16;

  /** The flag that says that the header's correction of the time has been applied. */
  private static final int CORRECTED = 2;

  /** No encoding packs more samples into a byte. */
  private static final int SAMPLES_IN_BYTE = 2;

  /**
   * A measured rate within this share of a round one is that one. The records' times hold the rest.
   */
  private static final double SAME_RATE = 1e-4;

  private static final List<Integer> SIXTEEN_BITS =
      List.of(B1000Types.SHORT, B1000Types.DWWSSN, B1000Types.CDSN, B1000Types.SRO);

  private SeedRecord() {}

  /** The length of the record that starts at the buffer's position, or 0 if none does. */
  public static int length(ByteBuffer bytes) {
    ByteBuffer head = bytes.slice().order(ByteOrder.LITTLE_ENDIAN);
    if (head.remaining() >= HEADER_3 && isVersion3(head)) {
      long length =
          HEADER_3
              + (head.get(33) & 0xFFL)
              + head.getChar(34)
              + Integer.toUnsignedLong(head.getInt(36));
      return length <= LONGEST ? (int) length : 0;
    }
    if (head.remaining() < HEADER_2
        || "DRQM".indexOf(head.get(6)) < 0
        || (head.get(7) & ~' ') != 0) {
      return 0;
    }
    int at = blockette(ordered(head), 1000);
    int power = at < 0 ? 0 : head.get(at + 6);
    return power >= 7 && power <= Integer.numberOfTrailingZeros(LONGEST) ? 1 << power : 0;
  }

  private static boolean isVersion3(ByteBuffer head) {
    return head.get(0) == 'M' && head.get(1) == 'S' && head.get(2) == 3;
  }

  /** Version 2 does not state its header's byte order, so it is the one that gives a date. */
  private static ByteBuffer ordered(ByteBuffer head) {
    head.order(ByteOrder.BIG_ENDIAN);
    boolean isDate =
        head.getChar(20) >= 1900 && head.getChar(20) <= 2055 && head.getChar(22) <= 366;
    return head.order(isDate ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
  }

  /** Where the blockette of this type starts, or −1. */
  private static int blockette(ByteBuffer record, int type) {
    int at = record.getChar(46);
    for (int n = 0; n < MOST_BLOCKETTES && at >= HEADER_2 && at + 8 <= record.limit(); n++) {
      if (record.getChar(at) == type) {
        return at;
      }
      at = record.getChar(at + 2);
    }
    return -1;
  }

  /** The code of a record whose {@link #length} is known, even if the rest is damaged. */
  public static String code(byte[] record) {
    String code;
    if (isVersion3(ByteBuffer.wrap(record))) {
      String[] parts =
          new String(record, HEADER_3, record[33] & 0xFF, US_ASCII)
              .replaceFirst("^FDSN:", "")
              .split("_", 4);
      parts[parts.length - 1] = parts[parts.length - 1].replaceFirst("^(.)_(.)_(.)$", "$1$2$3");
      code = String.join(".", parts);
    } else {
      code =
          Stream.of(new int[] {18, 2}, new int[] {8, 5}, new int[] {13, 2}, new int[] {15, 3})
              .map(field -> new String(record, field[0], field[1], US_ASCII).trim())
              .collect(Collectors.joining("."));
    }
    return code.replaceAll("[^ -~]", "?");
  }

  /**
   * Null for a record without a series in time, such as a line of a log. It throws a {@link
   * BadInputException} that says what is wrong with a damaged one.
   */
  public static @Nullable Trace decode(byte[] record) {
    try {
      return isVersion3(ByteBuffer.wrap(record)) ? version3(record) : version2(record);
    } catch (BadInputException e) {
      throw e;
    } catch (IOException | SeedFormatException | CodecException | RuntimeException e) {
      throw new BadInputException("its header or its samples make no sense", e);
    }
  }

  private static @Nullable Trace version2(byte[] record)
      throws IOException, SeedFormatException, CodecException {
    ByteBuffer bytes = ordered(ByteBuffer.wrap(record));
    DataHeader header =
        DataHeader.read(
            new DataInputStream(new ByteArrayInputStream(record, 8, HEADER_2 - 8)), 0, 'D', false);
    int format = blockette(bytes, 1000);
    int measured = blockette(bytes, 100);
    int extension = blockette(bytes, 1001);
    double rate =
        measured >= 0
            ? bytes.getFloat(measured + 4)
            : factor(header.getSampleRateFactor()) * factor(header.getSampleRateMultiplier());
    if (header.getNumSamples() == 0 || rate == 0 || record[format + 4] == B1000Types.ASCII) {
      return null;
    }
    Btime time = header.getStartBtime();
    long nanoseconds =
        100_000L
                * (time.tenthMilli
                    + ((header.getActivityFlags() & CORRECTED) == 0
                        ? (long) header.getTimeCorrection()
                        : 0))
            + (extension < 0 ? 0 : 1000L * record[extension + 5]);
    return new Trace(
        code(record),
        instant(time.year, time.jday, time.hour, time.min, time.sec).plusNanos(nanoseconds),
        nominal(rate),
        samples(
            record[format + 4],
            Arrays.copyOfRange(record, header.getDataOffset(), record.length),
            header.getNumSamples(),
            record[format + 5] == 0));
  }

  /** A negative one divides. */
  private static double factor(int stated) {
    return stated < 0 ? -1.0 / stated : stated;
  }

  private static @Nullable Trace version3(byte[] record)
      throws IOException, SeedFormatException, CodecException {
    ByteBuffer bytes = ByteBuffer.wrap(record).order(ByteOrder.LITTLE_ENDIAN);
    CRC32C crc = new CRC32C();
    crc.update(record, 0, CRC);
    crc.update(new byte[Integer.BYTES]);
    crc.update(record, CRC + Integer.BYTES, record.length - CRC - Integer.BYTES);
    if (bytes.getInt(CRC) != (int) crc.getValue()) {
      throw new BadInputException("its checksum is wrong");
    }
    MSeed3Record read = MSeed3Record.fromByteBuffer(bytes);
    int encoding = read.getTimeseriesEncodingFormat();
    if (read.getNumSamples() == 0
        || read.getSampleRatePeriod() == 0
        || encoding == B1000Types.ASCII) {
      return null;
    }
    return new Trace(
        code(record),
        instant(
                read.getYear(),
                read.getDayOfYear(),
                read.getHour(),
                read.getMinute(),
                read.getSecond())
            .plusNanos(read.getNanosecond()),
        nominal(read.samplingAsRate()),
        samples(encoding, read.getTimeseriesBytes(), read.getNumSamples(), !isSteim(encoding)));
  }

  /** A leap second counts as the first of the next minute. */
  private static Instant instant(int year, int day, int hour, int minute, int second) {
    if (year < 1900 || year > 2200 || second < 0 || second > 60) {
      throw new BadInputException("its time is no date");
    }
    return LocalDate.ofYearDay(year, day)
        .atTime(hour, minute)
        .toInstant(ZoneOffset.UTC)
        .plusSeconds(second);
  }

  /** The round rate, or the rate of the round period, that this one stands for. */
  static double nominal(double rate) {
    if (!(rate > 1e-6 && rate < 1e9)) {
      throw new BadInputException("its sample rate makes no sense");
    }
    MathContext digits = new MathContext(3);
    return DoubleStream.of(
            BigDecimal.valueOf(rate).round(digits).doubleValue(),
            1 / BigDecimal.valueOf(1 / rate).round(digits).doubleValue())
        .filter(round -> Math.abs(round / rate - 1) < SAME_RATE)
        .findFirst()
        .orElse(rate);
  }

  private static boolean isSteim(int encoding) {
    return encoding == B1000Types.STEIM1 || encoding == B1000Types.STEIM2;
  }

  private static double[] samples(int encoding, byte[] data, int count, boolean littleEndian)
      throws CodecException {
    Codec codec = new Codec();
    if (!codec.isDecompressable(encoding)) {
      throw new BadInputException("its encoding, number " + encoding + ", is not read");
    }
    if (count < 0 || count > SAMPLES_IN_BYTE * data.length) {
      throw new BadInputException("it claims more samples than it can hold");
    }
    byte[] bytes = Arrays.copyOf(data, isSteim(encoding) ? data.length / 64 * 64 : data.length);
    boolean swaps = littleEndian && SIXTEEN_BITS.contains(encoding);
    if (swaps) { // seedCodec gets their signs wrong in this order
      ByteBuffer.wrap(bytes)
          .asShortBuffer()
          .put(ByteBuffer.wrap(data).order(ByteOrder.LITTLE_ENDIAN).asShortBuffer());
    }
    double[] samples =
        codec.decompress(encoding, bytes, count, littleEndian && !swaps).getAsDouble();
    // Steim's first frame repeats the last sample, so that the sum of the differences can be
    // checked.
    if (isSteim(encoding)
        && samples[count - 1]
            != ByteBuffer.wrap(data)
                .order(littleEndian ? ByteOrder.LITTLE_ENDIAN : ByteOrder.BIG_ENDIAN)
                .getInt(8)) {
      throw new BadInputException("its samples fail Steim's check");
    }
    return samples;
  }
}
