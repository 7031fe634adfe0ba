package io.locsme.capture;

import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Notices files that a shell's pattern has put in the order 1, 10, 11, 2. */
public final class FileOrder {
  private static final Pattern DIGITS = Pattern.compile("\\d{1,18}");

  private FileOrder() {}

  /** By the numbers in their names if they came sorted as text, and else as they came. */
  public static <T> List<T> mended(List<T> given, Function<T, Path> file) {
    Function<T, String> name = file.andThen(Path::toString);
    // Most locales pass over punctuation, and so put mic10.wav before mic1.wav.
    boolean asText =
        isSorted(given, name)
            || isSorted(given, name.andThen(n -> n.replaceAll("[^\\p{Alnum}]", "")));
    return asText ? byNumber(given, file) : given;
  }

  public static <T> List<T> byNumber(List<T> given, Function<T, Path> file) {
    return given.stream()
        .sorted(Comparator.comparing(one -> padded(file.apply(one).toString())))
        .toList();
  }

  private static <T> boolean isSorted(List<T> items, Function<T, String> key) {
    boolean alike =
        items.stream().map(key).map(n -> n.replaceAll("\\d+", "0")).distinct().count() == 1;
    return alike && items.stream().sorted(Comparator.comparing(key)).toList().equals(items);
  }

  /** A name in a form that sorts mic2 before mic10. */
  public static String padded(String name) {
    Matcher numbers = DIGITS.matcher(name);
    return numbers.replaceAll(number -> "0".repeat(18 - number.group().length()) + number.group());
  }
}
