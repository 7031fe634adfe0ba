package io.locsme.capture;

import io.locsme.array.ArraySpec;
import io.locsme.array.BadInputException;
import io.locsme.array.UserText;
import java.io.BufferedOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * A stored array of numbers, and which of its axes is the sensors'.
 *
 * @param columnMajor whether the first index runs fastest in the file
 * @param fromMatlab whether it also does so in the minds of the format's users
 */
record StoredArray(
    Path file,
    long offset,
    SampleType type,
    long[] shape,
    boolean columnMajor,
    boolean fromMatlab) {
  static final String TO_FIT =
      "save it as npy or SigMF, which are streamed, or raise -Xmx in LOCSME_JAVA_OPTS";

  /** How many dimensions are above 1. */
  static int rank(long[] shape) {
    return (int) Arrays.stream(shape).filter(size -> size > 1).count();
  }

  static double size(long[] shape) {
    return Arrays.stream(shape).asDoubleStream().reduce(1, (a, b) -> a * b);
  }

  static String text(long[] shape) {
    return shape.length == 0
        ? "a single number"
        : UserText.shortened(
            Arrays.stream(shape).mapToObj(Long::toString).collect(Collectors.joining(" × ")), 60);
  }

  Region region(ReadOptions options, List<String> warnings) throws IOException {
    if (size(shape) == 0) {
      return new Region(file, offset, type, 1, 0, false);
    }
    if (rank(shape) > 2) {
      return new Stack(this, options).flattened(warnings);
    }
    long[] kept =
        shape.length == 2 ? shape : Arrays.stream(shape).filter(size -> size > 1).toArray();
    long[] size = kept.length == 2 ? kept : new long[] {kept.length == 1 ? kept[0] : 1, 1};
    boolean inRows = sensorsInRows(size[0], size[1], options);
    return new Region(
        file,
        offset,
        type,
        checkedChannels(size[inRows ? 0 : 1]),
        size[inRows ? 1 : 0],
        inRows != columnMajor);
  }

  int checkedChannels(long channels) {
    if (channels > ArraySpec.MAX_CHANNELS) {
      throw new BadInputException(
          "the data are "
              + text(shape)
              + ", and at most "
              + ArraySpec.MAX_CHANNELS
              + " channels are read; is this an array recording?");
    }
    return (int) channels;
  }

  private static boolean sensorsInRows(long rows, long columns, ReadOptions options) {
    Integer axis = options.sensorAxis();
    if (axis != null && axis > 1) {
      throw new BadInputException("the data have no pages; say --sensors-in rows or columns");
    }
    if (axis != null) {
      return axis == 0;
    }
    // A list of channels suits any axis that is long enough, and so that of a short time too.
    boolean picks = options.array() != null && options.array().wiring().picksChannels();
    if (!picks && options.suits(rows) != options.suits(columns) && Math.min(rows, columns) > 1) {
      return options.suits(rows);
    }
    if (rows == columns && rows > 1) {
      throw new BadInputException(
          "the data are "
              + rows
              + " × "
              + columns
              + ", so the sensors could be the rows or the columns; say which with --sensors-in");
    }
    boolean oneSnapshot = rows == 1 && !picks && options.suits(columns);
    return rows < columns && !oneSnapshot;
  }

  /** Writes {@code count} samples, the i-th given by its parts, as a file of 32-bit floats. */
  static Path convert(
      int count, IntToDoubleFunction re, @Nullable IntToDoubleFunction im, ReadOptions options)
      throws IOException {
    Path file = options.temporaryFile();
    try (DataOutputStream out =
        new DataOutputStream(new BufferedOutputStream(Files.newOutputStream(file), 1 << 16))) {
      write(out, count, re, im);
    }
    return file;
  }

  static void write(
      DataOutputStream out, int count, IntToDoubleFunction re, @Nullable IntToDoubleFunction im)
      throws IOException {
    for (int i = 0; i < count; i++) {
      out.writeFloat((float) re.applyAsDouble(i));
      if (im != null) {
        out.writeFloat((float) im.applyAsDouble(i));
      }
    }
  }

  /** The type of a converted file. */
  static SampleType converted(boolean complex) {
    return new SampleType(complex, 'f', 4, ByteOrder.BIG_ENDIAN);
  }

  /** Refuses a variable that must be loaded whole and would not fit. */
  static void checkFits(double bytes) {
    if (bytes > Runtime.getRuntime().maxMemory() / 3.0) {
      throw new BadInputException(
          String.format(
              Locale.ROOT,
              "it claims %.3g GB of samples in a variable or a chunk that must be loaded whole; %s",
              bytes / 1e9,
              TO_FIT));
    }
  }
}
