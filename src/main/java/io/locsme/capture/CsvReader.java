package io.locsme.capture;

import io.locsme.array.BadInputException;
import io.locsme.array.UserText;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.BufferedReader;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;
import org.jspecify.annotations.Nullable;

/** A table of numbers, complex as MATLAB (1+2i) and NumPy ((1+2j)) write them, or real. */
final class CsvReader {
  private static final String REAL =
      "(?:(?:\\d+\\.?\\d*|\\.\\d+)(?:e[-+]?\\d+)?|nan|inf(?:inity)?)";
  private static final Pattern NUMBER =
      Pattern.compile(
          "\\(?(?:([-+]?" + REAL + ")(?=[-+)]|$))?(?:\\+?([-+]?" + REAL + ")\\*?[ij])?\\)?");
  private static final int LOOK_AHEAD = 1 << 20;

  private final DataOutputStream out;
  private final List<String> warnings = new ArrayList<>();
  private final boolean decimalComma;
  private boolean complex;
  private long rows;
  private int columns;
  private int skipped;
  private boolean indexColumn;

  private CsvReader(DataOutputStream out, boolean decimalComma) {
    this.out = out;
    this.decimalComma = decimalComma;
  }

  static Capture open(Path file, ReadOptions options) throws IOException {
    Path pairs = options.temporaryFile();
    CsvReader table;
    try (BufferedReader text = UserText.open(file);
        DataOutputStream out =
            new DataOutputStream(new BufferedOutputStream(Files.newOutputStream(pairs)))) {
      char delimiter = delimiter(text);
      table = new CsvReader(out, delimiter != ',');
      try (CSVParser parser =
          CSVFormat.DEFAULT
              .builder()
              .setDelimiter(delimiter)
              .setIgnoreSurroundingSpaces(delimiter != ' ')
              .get()
              .parse(text)) {
        for (CSVRecord row : parser) {
          table.add(
              row.stream()
                  .map(cell -> UserText.plain(cell).strip())
                  .filter(cell -> delimiter != ' ' || !cell.isEmpty())
                  .toList(),
              parser.getCurrentLineNumber());
        }
      }
    }
    if (table.rows == 0) {
      throw new BadInputException(
          "it has no row of numbers such as 0.5, 1+2i or (1+2j); check the delimiter, and remove"
              + " columns of text");
    }
    Path samples = table.complex ? pairs : realParts(pairs, table.rows * table.columns, options);
    Region region =
        Matrices.region(
            samples,
            0,
            Matrices.converted(table.complex),
            new long[] {table.rows, table.columns},
            false,
            options);
    return new Capture(List.of(region), Metadata.of("CSV", 0), table.warnings);
  }

  /** The delimiter of the last early line that has digits, since titles come first. */
  private static char delimiter(BufferedReader text) throws IOException {
    text.mark(LOOK_AHEAD);
    char[] head = new char[LOOK_AHEAD / 2];
    int length = Math.max(0, text.read(head));
    text.reset();
    String line =
        new String(head, 0, length)
            .lines()
            .filter(l -> !l.startsWith("#") && l.matches(".*\\d.*"))
            .limit(8)
            .reduce("", (a, b) -> b.length() * 2 > a.length() ? b : a)
            .strip();
    for (char candidate : ";\t|,".toCharArray()) {
      if (line.indexOf(candidate) >= 0) {
        return candidate;
      }
    }
    return ' ';
  }

  private void add(List<String> row, long line) throws IOException {
    int end = row.size();
    while (end > 0 && row.get(end - 1).isEmpty()) {
      end--;
    }
    // A line that starts with # is a comment, unless that is a spreadsheet's #N/A or #DIV/0!.
    if (end == 0 || (row.get(0).startsWith("#") && !row.get(0).matches("#(N/A|[A-Z/0]+[!?])"))) {
      return;
    }
    if (rows == 0 && isHeading(row.subList(0, end))) {
      indexColumn = row.get(0).isEmpty() && end > 1; // as pandas writes it
      if (++skipped == 1) {
        warnings.add("line " + line + " is not samples, and was skipped as a heading");
      }
      return;
    }
    List<String> cells = row.subList(indexColumn ? 1 : 0, end);
    if (rows > 0 && cells.size() != columns) {
      throw new BadInputException(
          "line "
              + line
              + " has "
              + cells.size()
              + " values, but the lines before have "
              + columns
              + "; complete or remove it");
    }
    for (String cell : cells) {
      Matcher number = match(cell);
      if (number == null) {
        throw new BadInputException(
            "line "
                + line
                + " has '"
                + UserText.shortened(cell, 40)
                + "', which is not a number such as 0.5, 1+2i or (1+2j); correct it");
      }
      complex |= number.group(2) != null;
      out.writeFloat(value(number.group(1)));
      out.writeFloat(value(number.group(2)));
    }
    columns = cells.size();
    rows++;
  }

  /** Mostly words, or the column numbers 0, 1, 2, ... of pandas. */
  private boolean isHeading(List<String> cells) {
    int first = cells.get(0).isEmpty() ? 1 : 0;
    boolean numbered =
        cells.size() > 1
            && IntStream.range(first, cells.size())
                .allMatch(i -> cells.get(i).equals(Integer.toString(i - first)));
    return numbered || cells.stream().noneMatch(cell -> match(cell) != null);
  }

  private @Nullable Matcher match(String cell) {
    String text = cell.toLowerCase(Locale.ROOT).replaceAll("\\s*([-+()])\\s*", "$1");
    Matcher number = NUMBER.matcher(decimalComma ? text.replace(',', '.') : text);
    return number.matches() && (number.group(1) != null || number.group(2) != null) ? number : null;
  }

  private static float value(@Nullable String text) {
    return text == null ? 0 : text.contains("n") ? Float.NaN : (float) Double.parseDouble(text);
  }

  private static Path realParts(Path pairs, long count, ReadOptions options) throws IOException {
    Path reals = options.temporaryFile();
    try (DataInputStream in =
            new DataInputStream(new BufferedInputStream(Files.newInputStream(pairs)));
        DataOutputStream out =
            new DataOutputStream(new BufferedOutputStream(Files.newOutputStream(reals)))) {
      for (long i = 0; i < count; i++) {
        out.writeInt((int) (in.readLong() >>> 32));
      }
    }
    return reals;
  }
}
