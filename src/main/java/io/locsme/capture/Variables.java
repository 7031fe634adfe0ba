package io.locsme.capture;

import static java.util.Objects.requireNonNull;

import io.locsme.array.BadInputException;
import io.locsme.array.UserText;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** Picks the recording among a file's numeric variables. */
final class Variables {
  /** Beside a variable that is so many times larger, a matrix is likely to describe it. */
  private static final double DWARFED = 8;

  /** Fewer snapshots are rather positions, gains or a covariance. */
  private static final double FEW = 64;

  /** Bytes that names, attributes and padding may take in a file. */
  private static final double OVERHEAD = 1 << 16;

  private static final int MOST_LISTED = 8;

  private Variables() {}

  static String choose(
      Path file, Map<String, long[]> shapes, ReadOptions options, List<String> warnings)
      throws IOException {
    if (shapes.isEmpty()) {
      throw new BadInputException(
          "it holds no numeric matrix that can be read; save the samples as a variable of their"
              + " own");
    }
    String asked = options.variable();
    if (asked != null) {
      return named(asked, shapes);
    }
    double largest = shapes.values().stream().mapToDouble(StoredArray::size).max().orElse(0);
    Predicate<long[]> dwarfed = shape -> DWARFED * StoredArray.size(shape) <= largest;
    List<Predicate<long[]>> tests =
        List.of(
            shape -> !dwarfed.test(shape) || !isSmall(shape, options),
            shape -> StoredArray.rank(shape) > 0,
            shape -> StoredArray.rank(shape) > 1,
            shape -> Arrays.stream(shape).anyMatch(options::suits),
            shape -> StoredArray.rank(shape) == 2,
            dwarfed.negate());
    List<String> names = List.copyOf(shapes.keySet());
    for (Predicate<long[]> test : tests) {
      List<String> fewer =
          names.stream().filter(name -> test.test(requireNonNull(shapes.get(name)))).toList();
      names = fewer.isEmpty() ? names : fewer;
    }
    if (names.size() > 1) {
      throw new BadInputException(
          "it holds several matrices: " + listing(shapes) + "; choose one with --variable");
    }
    long[] shape = requireNonNull(shapes.get(names.get(0)));
    if (isSmall(shape, options) && Files.size(file) > OVERHEAD + DWARFED * 16 * largest) {
      throw new BadInputException(
          "most of it is of a kind that is not read, such as an object, beside the small "
              + listing(shapes)
              + "; save the samples as a plain matrix, or choose with --variable");
    }
    if (dwarfed.test(shape)) {
      warnings.add(
          UserText.shortened(names.get(0), 40)
              + " was read, though it is far from the largest of "
              + listing(shapes)
              + "; choose with --variable");
    }
    return names.get(0);
  }

  private static boolean isSmall(long[] shape, ReadOptions options) {
    long sensors =
        Arrays.stream(shape)
            .filter(options::suits)
            .min()
            .orElse(Arrays.stream(shape).min().orElse(1));
    return StoredArray.size(shape) <= sensors * Math.max(FEW - 1, sensors);
  }

  /** A path's parts may be joined by a point or a slash. */
  private static String named(String asked, Map<String, long[]> shapes) {
    String path = asked.replaceFirst("^/", "").replace('/', '.');
    return shapes.containsKey(asked)
        ? asked
        : shapes.keySet().stream()
            .filter(name -> name.replace('/', '.').equals(path))
            .findFirst()
            .orElseThrow(
                () ->
                    new BadInputException(
                        "it has no numeric variable '" + asked + "'; it has " + listing(shapes)));
  }

  /** The largest first. */
  private static String listing(Map<String, long[]> shapes) {
    return shapes.entrySet().stream()
            .sorted(Comparator.comparingDouble(entry -> -StoredArray.size(entry.getValue())))
            .limit(MOST_LISTED)
            .map(
                e ->
                    UserText.shortened(e.getKey(), 60)
                        + " ("
                        + StoredArray.text(e.getValue())
                        + ")")
            .collect(Collectors.joining(", "))
        + (shapes.size() > MOST_LISTED ? " and " + (shapes.size() - MOST_LISTED) + " more" : "");
  }
}
