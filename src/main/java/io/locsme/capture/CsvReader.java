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
import org.jspecify.annotations.Nullable;

/** A table of numbers, complex as MATLAB (1+2i) and NumPy ((1+2j)) write them, or real. */
final class CsvReader {
  private static final String DECIMAL = "(?:\\d++(?:\\.\\d*+)?|\\.\\d++)(?:e[-+]?\\d++)?";
  private static final String REAL = "(?:" + DECIMAL + "|nan|inf(?:inity)?)";
  private static final Pattern NUMBER =
      Pattern.compile(
          "\\(?(?:([-+]?" + REAL + ")(?=[-+)]|$))?(?:\\+?([-+]?" + REAL + ")\\*?[ij])?\\)?");
  private static final Pattern SPACED_SIGN = Pattern.compile("\\s*+([-+()])\\s*+");

  /** A line that starts with # is a comment, unless that is a spreadsheet's #N/A or #DIV/0!. */
  private static final Pattern COMMENT = Pattern.compile("#(?!(N/A|[A-Z/0]++[!?])$)");

  private final CsvCells cells;
  private final DataOutputStream out;
  private final Matcher number = NUMBER.matcher("");
  private final List<String> warnings = new ArrayList<>();
  private boolean complex;
  private long rows;
  private long columns;
  private boolean indexColumn;

  /** Numbers that were written before their line turned out to be a heading. */
  private long inHeadings;

  /** What one line has held so far. */
  private static final class Row {
    long cells;
    long numbers;
    boolean startsEmpty;
    boolean countsUp = true;
    double first;
    @Nullable String fault;
  }

  private CsvReader(CsvCells cells, DataOutputStream out) {
    this.cells = cells;
    this.out = out;
  }

  static Capture open(Path file, ReadOptions options) throws IOException {
    Path pairs = options.temporaryFile();
    CsvReader table;
    try (BufferedReader text = UserText.open(file);
        DataOutputStream out =
            new DataOutputStream(new BufferedOutputStream(Files.newOutputStream(pairs)))) {
      table = new CsvReader(new CsvCells(text), out);
      while (table.cells.nextRow()) {
        table.finish(table.readRow());
      }
    }
    if (table.rows == 0) {
      throw new BadInputException(
          "it has no row of numbers such as 0.5, 1+2i or (1+2j); check the delimiter, and remove"
              + " columns of text");
    }
    SampleType type = StoredArray.converted(table.complex);
    Path samples = table.complex ? pairs : realParts(pairs, options);
    long[] shape = {table.rows, table.columns};
    Region region =
        new StoredArray(samples, table.inHeadings * type.sampleBytes(), type, shape, false, false)
            .region(options, table.warnings);
    return new Capture(region, Metadata.of("CSV", 0), table.warnings);
  }

  /** Empty cells at its end do not count. */
  private Row readRow() throws IOException {
    Row row = new Row();
    long place = 0;
    for (String raw = cells.nextCell(); raw != null; raw = cells.nextCell(), place++) {
      String cell = isAscii(raw) ? raw : UserText.plain(raw).strip();
      if (place == 0 && COMMENT.matcher(cell).lookingAt()) {
        break;
      }
      row.startsEmpty |= place == 0 && cell.isEmpty();
      if (!cell.isEmpty() && (place > 0 || !indexColumn)) {
        boolean followsEmpty = place > row.cells + (indexColumn ? 1 : 0);
        row.fault = row.fault == null && followsEmpty ? "" : row.fault;
        row.cells = place + (indexColumn ? 0 : 1);
        add(cell, row);
      }
    }
    return row;
  }

  private void add(String cell, Row row) throws IOException {
    String text = cell.toLowerCase(Locale.ROOT);
    text = text.indexOf(' ') < 0 ? text : SPACED_SIGN.matcher(text).replaceAll("$1");
    number.reset(cells.delimiter() == ',' ? text : text.replace(',', '.'));
    // Brackets belong to a complex number. Around a real one, spreadsheets mean a minus.
    if (!number.matches()
        || (number.start(2) < 0 && (number.start(1) < 0 || text.startsWith("(")))) {
      row.fault = row.fault == null ? cell : row.fault;
      return;
    }
    float re = value(number.group(1));
    complex |= number.start(2) >= 0;
    out.writeFloat(re);
    out.writeFloat(value(number.group(2)));
    row.first = row.numbers == 0 ? re : row.first;
    row.countsUp = row.countsUp && cell.equals(Long.toString((long) row.first + row.numbers));
    row.numbers++;
  }

  private void finish(Row row) {
    if (row.cells == 0) {
      return;
    }
    if (rows == 0 && isHeading(row)) {
      indexColumn |= row.startsEmpty; // as pandas writes it
      inHeadings += row.numbers;
      if (warnings.isEmpty()) {
        warnings.add("line " + cells.line() + " is not samples, and was skipped as a heading");
      }
      return;
    }
    if (row.fault != null) {
      throw new BadInputException(
          "line "
              + cells.line()
              + " has '"
              + UserText.shortened(row.fault, 40)
              + "', which is not a number such as 0.5, 1+2i or (1+2j); correct it, or start the"
              + " line with # to skip it");
    }
    if (rows > 0 && row.cells != columns) {
      throw new BadInputException(
          "line "
              + cells.line()
              + " has "
              + row.cells
              + " values, but the lines before have "
              + columns
              + "; complete or remove it"
              + (rows < 8 ? ", or start those with # if they are a heading" : ""));
    }
    columns = row.cells;
    rows++;
  }

  /** Words, or columns numbered from 0 as pandas does, or from 1 beside a word. */
  private static boolean isHeading(Row row) {
    boolean numbered = row.countsUp && row.cells > 1 && row.numbers >= row.cells - 1;
    return row.numbers == 0
        || (numbered && (row.first == 0 || (row.first == 1 && row.fault != null)));
  }

  private static boolean isAscii(String text) {
    for (int i = 0; i < text.length(); i++) {
      if (text.charAt(i) < ' ' || text.charAt(i) > '~') {
        return false;
      }
    }
    return true;
  }

  private static float value(@Nullable String text) {
    return text == null ? 0 : text.contains("n") ? Float.NaN : (float) Double.parseDouble(text);
  }

  private static Path realParts(Path pairs, ReadOptions options) throws IOException {
    Path reals = options.temporaryFile();
    try (DataInputStream in =
            new DataInputStream(new BufferedInputStream(Files.newInputStream(pairs)));
        DataOutputStream out =
            new DataOutputStream(new BufferedOutputStream(Files.newOutputStream(reals)))) {
      for (long left = Files.size(pairs) / 8; left > 0; left--) {
        out.writeInt((int) (in.readLong() >>> 32));
      }
    }
    Files.delete(pairs);
    return reals;
  }
}
