package io.locsme.capture;

import static java.util.Objects.requireNonNull;

import io.locsme.array.ArraySpec;
import io.locsme.array.BadInputException;
import java.io.BufferedOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** What the matrix formats share: which variable is the recording, and which way round it lies. */
final class Matrices {
  private Matrices() {}

  /** The dimensions above 1, as rows and columns. */
  private static long[] squeezed(long[] shape) {
    long[] kept =
        shape.length == 2 ? shape : Arrays.stream(shape).filter(size -> size != 1).toArray();
    return kept.length >= 2 ? kept : new long[] {kept.length == 1 ? kept[0] : 1, 1};
  }

  static String text(long[] shape) {
    return shape.length == 0
        ? "a single number"
        : Arrays.stream(shape).mapToObj(Long::toString).collect(Collectors.joining(" × "));
  }

  /** Picks among the file's numeric variables, given with their shapes. */
  static String choose(Map<String, long[]> shapes, ReadOptions options) {
    String listing =
        shapes.entrySet().stream()
            .limit(20)
            .map(e -> e.getKey() + " (" + text(e.getValue()) + ")")
            .collect(Collectors.joining(", "));
    if (shapes.isEmpty()) {
      throw new BadInputException(
          "it holds no numeric matrix (structs, cells and text are not read); save the samples as a"
              + " variable of their own");
    }
    if (options.variable() != null) {
      if (!shapes.containsKey(options.variable())) {
        throw new BadInputException(
            "it has no numeric variable '" + options.variable() + "'; it has " + listing);
      }
      return options.variable();
    }
    ArraySpec array = options.array();
    List<Predicate<long[]>> tests =
        List.of(
            shape -> squeezed(shape)[0] * squeezed(shape)[1] > 1,
            shape ->
                squeezed(shape).length == 2 && squeezed(shape)[0] > 1 && squeezed(shape)[1] > 1,
            shape -> array == null || Arrays.stream(shape).anyMatch(array::accepts));
    List<String> names = List.copyOf(shapes.keySet());
    for (Predicate<long[]> test : tests) {
      List<String> fewer =
          names.stream().filter(name -> test.test(requireNonNull(shapes.get(name)))).toList();
      names = fewer.isEmpty() ? names : fewer;
    }
    if (names.size() > 1) {
      throw new BadInputException(
          "it holds several matrices: " + listing + "; choose one with --variable");
    }
    return names.get(0);
  }

  /** The region of a stored matrix. {@code columnMajor} is Fortran's and MATLAB's order. */
  static Region region(
      Path file,
      long offset,
      SampleType type,
      long[] shape,
      boolean columnMajor,
      ReadOptions options) {
    long[] size = squeezed(shape);
    if (size.length > 2) {
      throw new BadInputException(
          "the data are "
              + text(shape)
              + ", but a recording has two dimensions, snapshots and sensors; reshape them");
    }
    boolean inRows = sensorsInRows(size[0], size[1], options);
    long channels = size[inRows ? 0 : 1];
    if (channels > ArraySpec.MAX_CHANNELS) {
      throw new BadInputException(
          "the data are "
              + text(shape)
              + ", and at most "
              + ArraySpec.MAX_CHANNELS
              + " channels are read; is this an array recording?");
    }
    return new Region(
        file,
        offset,
        type,
        (int) channels,
        channels == 0 ? 0 : size[inRows ? 1 : 0],
        inRows != columnMajor);
  }

  private static boolean sensorsInRows(long rows, long columns, ReadOptions options) {
    if (options.sensorsInRows() != null) {
      return options.sensorsInRows();
    }
    ArraySpec array = options.array();
    if (array != null
        && array.accepts(rows) != array.accepts(columns)
        && Math.min(rows, columns) > 1) {
      return array.accepts(rows);
    }
    if (rows == columns && rows > 1) {
      throw new BadInputException(
          "the data are "
              + rows
              + " × "
              + columns
              + ", so the sensors could be the rows or the columns; say which with --sensors-in");
    }
    boolean oneSnapshot = array != null && rows == 1 && array.accepts(columns);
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
              "it claims %.3g GB of samples, and a MAT variable or a chunked data set is loaded"
                  + " whole; save it as npy or SigMF, which are streamed, or raise -Xmx in"
                  + " LOCSME_JAVA_OPTS",
              bytes / 1e9));
    }
  }
}
