package io.locsme.capture;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.locsme.array.BadInputException;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Binary SAC, of either byte order: one sensor's samples, with its place and its start time. */
final class SacReader {
  static final String FORMAT = "SAC";

  private static final int HEADER = 632;
  private static final int FOOTER = 176;
  private static final int UNDEFINED = -12345;

  // Where the header's fields are, in bytes.
  private static final int DELTA = 0;
  private static final int BEGIN = 20;
  private static final int LATITUDE = 124;
  private static final int LONGITUDE = 128;
  private static final int ELEVATION = 132;
  private static final int DEPTH = 136;
  private static final int YEAR = 280;
  private static final int VERSION = 304;
  private static final int POINTS = 316;
  private static final int FILE_TYPE = 340;
  private static final int EVEN = 420;

  /**
   * Those of the network, the station, the location and the channel, with eight characters each.
   */
  private static final List<Integer> NAMES = List.of(608, 440, 464, 600);

  private SacReader() {}

  /** SAC has no magic number, and its files often no extension. */
  static boolean recognises(Path file) throws IOException {
    ByteBuffer header = header(file);
    return header != null && header.getFloat(DELTA) > 0 && header.getInt(FILE_TYPE) == 1;
  }

  /** In the byte order that makes sense of the version, or null if neither does. */
  private static @Nullable ByteBuffer header(Path file) throws IOException {
    if (Files.size(file) < HEADER) {
      return null;
    }
    try (FileChannel in = FileChannel.open(file)) {
      ByteBuffer header = Region.bytes(in, 0, HEADER);
      for (ByteOrder order : List.of(ByteOrder.LITTLE_ENDIAN, ByteOrder.BIG_ENDIAN)) {
        int version = header.order(order).getInt(VERSION);
        if (version == 6 || version == 7) {
          return header;
        }
      }
      return null;
    }
  }

  static Capture open(Path file) throws IOException {
    ByteBuffer header = header(file);
    if (header == null) {
      throw new BadInputException(
          "it has no binary SAC header of version 6 or 7; if it is alphanumeric SAC, write it as"
              + " binary");
    }
    float delta = header.getFloat(DELTA);
    int type = header.getInt(FILE_TYPE);
    if ((type != 1 && type != UNDEFINED)
        || header.getInt(EVEN) == 0
        || !(delta > 0 && Float.isFinite(delta))) {
      throw new BadInputException(
          "it is no evenly sampled time series (see IFTYPE, LEVEN and DELTA); export it as one");
    }
    long claimed = Math.max(0, header.getInt(POINTS));
    long present = (Files.size(file) - HEADER) / 4;
    long held = Math.min(claimed, present);
    List<String> warnings = new ArrayList<>();
    if (held < claimed) {
      warnings.add(file + " is cut off: it holds " + held + " of " + claimed + " samples");
    }
    long more = present - held - (header.getInt(VERSION) == 7 ? FOOTER / 4 : 0);
    if (more > 0) {
      warnings.add(
          file
              + " has room for "
              + more
              + " more samples than its NPTS says, and those were not read; correct NPTS if they"
              + " count");
    }
    SampleType floats = new SampleType(false, 'f', 4, header.order());
    return new Capture(
        new Region(file, HEADER, floats, 1, held, false),
        Metadata.of(FORMAT, rate(delta), 0, start(header))
            .at(place(header))
            .named(List.of(code(header))),
        warnings);
  }

  /** A float cannot hold 0.01, so a rate of five digits that explains it is the true one. */
  private static double rate(float delta) {
    double round = new BigDecimal(1.0 / delta).round(new MathContext(5)).doubleValue();
    return Math.abs(1 / round - delta) <= 2 * Math.ulp(delta) ? round : 1.0 / delta;
  }

  /** The shortest decimal that gives this float, as it was typed; NaN if undefined. */
  private static double number(ByteBuffer header, int at) {
    float value = header.getFloat(at);
    return value == UNDEFINED || !Float.isFinite(value)
        ? Double.NaN
        : Double.parseDouble(Float.toString(value));
  }

  /** As miniSEED has it. A name that is undefined is empty. */
  private static String code(ByteBuffer header) {
    return NAMES.stream()
        .map(
            at ->
                new String(header.array(), at, 8, US_ASCII)
                    .replaceFirst("(?s)\\x00.*", "")
                    .replace(Integer.toString(UNDEFINED), "")
                    .replaceAll("[^\\w-]", ""))
        .collect(Collectors.joining("."));
  }

  /** The height is NaN if undefined. */
  private static List<double[]> place(ByteBuffer header) {
    double depth = number(header, DEPTH);
    double[] place = {
      number(header, LATITUDE),
      number(header, LONGITUDE),
      number(header, ELEVATION) - (Double.isNaN(depth) ? 0 : depth)
    };
    return Double.isNaN(place[0] + place[1]) ? List.of() : List.of(place);
  }

  /** The reference time plus B. Without a reference, B counts from 1970. */
  private static @Nullable Instant start(ByteBuffer header) {
    double begin = number(header, BEGIN);
    long nanoseconds = Math.round(1e9 * begin); // 0 if undefined
    if (header.getInt(YEAR) == UNDEFINED) {
      return Double.isNaN(begin) ? null : Instant.EPOCH.plusNanos(nanoseconds);
    }
    try {
      return LocalDate.ofYearDay(header.getInt(YEAR), header.getInt(YEAR + 4))
          .atStartOfDay(ZoneOffset.UTC)
          .plusHours(header.getInt(YEAR + 8))
          .plusMinutes(header.getInt(YEAR + 12))
          .plusSeconds(header.getInt(YEAR + 16))
          .toInstant()
          .plusMillis(header.getInt(YEAR + 20))
          .plusNanos(nanoseconds);
    } catch (DateTimeException e) {
      throw new BadInputException("its reference time is no date; correct NZYEAR and NZJDAY", e);
    }
  }
}
