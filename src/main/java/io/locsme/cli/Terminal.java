package io.locsme.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Results go to standard output; progress, warnings and errors to standard error. */
final class Terminal {
  private static final boolean INTERACTIVE = System.console() != null;
  private static long lastProgress = System.nanoTime();
  private static boolean progressShown;

  private Terminal() {}

  /** User text with nothing in it that a terminal would act on. */
  static String safe(String text) {
    return text.replaceAll("\\p{Cc}", "?");
  }

  static synchronized void note(String message) {
    endProgress();
    System.err.println(safe(message));
  }

  static void warn(String message) {
    note("warning: " + message);
  }

  /** Whether standard output is a terminal, as far as Java and Linux tell. */
  static boolean isOutput() {
    try {
      return Files.readSymbolicLink(Path.of("/proc/self/fd/1"))
          .toString()
          .matches("/dev/(pts/|tty).*");
    } catch (IOException e) {
      return INTERACTIVE;
    }
  }

  static void error(String message) {
    note("locsme: " + message);
  }

  /** A whole line, which can be written when the heap is full. */
  static synchronized void error(byte[] line) {
    endProgress();
    System.err.write(line, 0, line.length);
  }

  /** Shown at most five times a second on a terminal, and every five seconds in a log. */
  static synchronized void progress(String message) {
    if (System.nanoTime() - lastProgress > (INTERACTIVE ? 200_000_000 : 5_000_000_000L)) {
      lastProgress = System.nanoTime();
      System.err.print(INTERACTIVE ? "\r\033[K" + message : message + "\n");
      progressShown = INTERACTIVE;
    }
  }

  static void progress(String verb, long done, long total) {
    if (done > 0) {
      progress(
          String.format("%s %,d of %,d snapshots (%d %%)", verb, done, total, 100 * done / total));
    }
  }

  private static synchronized void endProgress() {
    if (progressShown) {
      System.err.print("\r\033[K");
      progressShown = false;
    }
  }

  static String decimal(@Nullable Double value) {
    return value == null ? "-" : String.format("%.1f", value);
  }

  /** A table without those of these columns in which no row has a value. */
  static void table(List<List<String>> rows, List<String> optional) {
    List<List<String>> shown = rows.stream().<List<String>>map(ArrayList::new).toList();
    for (String name : optional) {
      int column = shown.get(0).indexOf(name);
      if (column >= 0 && shown.stream().skip(1).allMatch(row -> row.get(column).equals("-"))) {
        shown.forEach(row -> row.remove(column));
      }
    }
    table(shown);
  }

  /** The first row is the heading. Columns of numbers are set to the right. */
  static void table(List<List<String>> rows) {
    endProgress();
    StringBuilder format = new StringBuilder();
    for (int c = 0; c < rows.get(0).size(); c++) {
      int column = c;
      boolean numbers =
          rows.stream().skip(1).allMatch(row -> row.get(column).matches("[-+.,\\de]+|-Infinity"));
      format
          .append(numbers ? "%" : "%-")
          .append(rows.stream().mapToInt(row -> row.get(column).length()).max().orElse(1))
          .append("s  ");
    }
    rows.forEach(
        row ->
            System.out.println(
                safe(String.format(format.toString(), row.toArray()).stripTrailing())));
  }
}
