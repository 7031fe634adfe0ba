package io.locsme.capture;

import io.locsme.array.BadInputException;
import io.locsme.array.UserText;
import java.io.IOException;
import java.io.StringReader;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;

/**
 * The sensors' places, from a CSV file or Acoular's XML.
 *
 * @param onEarth whether each is a latitude, a longitude and a height, rather than x, y and z
 * @param inMeters whether the file names its unit, which has then been converted
 */
public record PositionsFile(List<double[]> places, boolean onEarth, boolean inMeters) {
  private static final Pattern NUMBER =
      Pattern.compile("[-+]?(\\d+[.,]?\\d*|[.,]\\d+)([eE][-+]?\\d+)?");

  /** What may follow a column's name. */
  private static final String UNIT = "([ _]*[(\\[]?(m|cm|mm|meters|metres|deg|°)[)\\]]?)?";

  private static final List<String> AXES =
      List.of("x", "y", "z", "lat|latitude", "lon|long|longitude");

  /** A unit at the end of a cell, whether it can be used or not. */
  private static final Pattern UNIT_CELL =
      Pattern.compile(
          "(?:^|["
              + " _(\\[])((?:centi|milli|kilo|micro)?met(?:er|re)s?|[cdkmuµ]?m|deg(?:rees?)?|°|ft|f[eo]{2}t"
              + "|in|inch(?:es)?|yd|rad(?:ians?)?)[)\\]]?$");

  /** A line that starts as a header does is no title, even if it does not suit the table. */
  private static final Pattern HEADER_START = Pattern.compile("(?i)^\\W*(x|lat|latitude)[\\W_]");

  /** So many lines may lie above the header, and so many between it and the sensors. */
  private static final int MOST_TITLES = 20;

  private static final int MORE_HEADERS = 2;

  /** A comment that is only the names of columns. */
  private static final Pattern HEADING =
      Pattern.compile("(?i)#\\s*(\\w+[\\s,;]+)?(x|lat\\w*)[\\s,;]+(y|lon\\w*)([\\s,;]+\\w+)*");

  public static PositionsFile read(Path file) {
    String text = UserText.plain(UserText.read(file)).strip();
    try {
      PositionsFile read = text.startsWith("<") ? xml(text) : csv(text);
      if (read.places.isEmpty()) {
        throw new BadInputException(
            "it lists no sensors; give a row of x, y and z, or a <pos> element, for each");
      }
      return read;
    } catch (BadInputException e) {
      throw new BadInputException(file + ": " + e.getMessage(), e);
    } catch (XMLStreamException | IOException | UncheckedIOException e) {
      String reason = UserText.shortened(String.valueOf(e.getMessage()).replace('\n', ' '), 200);
      throw new BadInputException(file + " is malformed (" + reason + "); export it again", e);
    }
  }

  private static PositionsFile xml(String text) throws XMLStreamException {
    XMLInputFactory factory = XMLInputFactory.newDefaultFactory();
    factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
    XMLStreamReader reader = factory.createXMLStreamReader(new StringReader(text));
    List<double[]> places = new ArrayList<>();
    while (reader.hasNext()) {
      if (reader.next() == XMLStreamReader.START_ELEMENT && reader.getLocalName().equals("pos")) {
        places.add(
            Stream.of("x", "y", "z")
                .map(axis -> String.valueOf(reader.getAttributeValue(null, axis)))
                .mapToDouble(value -> number(value, places.size()))
                .toArray());
      }
    }
    return new PositionsFile(places, false, false);
  }

  private static PositionsFile csv(String text) throws IOException {
    List<List<String>> rows = new ArrayList<>(rows(text));
    if (rows.isEmpty()) {
      return new PositionsFile(List.of(), false, false);
    }
    List<String> names = new ArrayList<>(names(rows.get(0)));
    boolean headed = numbers(names) == 0;
    for (int more = 0; headed && more < MORE_HEADERS; more++) {
      if (rows.size() > 1 && numbers(rows.get(1)) == 0) {
        addUnits(names, names(rows.remove(1)));
      }
    }
    boolean onEarth = column(names, "x") < 0 && column(names, "lat|latitude") >= 0;
    int[] columns = headed ? named(names, onEarth) : unnamed(names);
    for (int m = 0; m < rows.size() && !headed; m++) {
      if (rows.get(m).size() > names.size()) {
        throw new BadInputException(
            "sensor " + m + " (from 0) has more columns than the first; give each the same");
      }
    }
    List<List<String>> sensors =
        ordered(rows.subList(headed ? 1 : 0, rows.size()), column(names, "(array[ _])?channel"));
    return new PositionsFile(
        IntStream.range(0, sensors.size())
            .mapToObj(
                m ->
                    Arrays.stream(columns)
                        .mapToDouble(
                            at ->
                                at < 0
                                    ? 0
                                    : number(cell(sensors.get(m), at), m) / perMeter(names.get(at)))
                        .toArray())
            .toList(),
        onEarth,
        headed
            && Arrays.stream(columns).anyMatch(at -> at >= 0 && names.get(at).matches("[xyz].+")));
  }

  private static double perMeter(String name) {
    return name.matches(".+mm\\W?") ? 1000 : name.matches(".+cm\\W?") ? 100 : 1;
  }

  private static List<String> names(List<String> row) {
    return row.stream()
        .map(name -> name.replace("#", "").strip().toLowerCase(Locale.ROOT))
        .toList();
  }

  private static long numbers(List<String> row) {
    return row.stream().filter(NUMBER.asMatchPredicate()).count();
  }

  /** From a row under the header. A unit that is unknown, or a second one, makes a wrong name. */
  private static void addUnits(List<String> names, List<String> row) {
    for (int i = 0; i < Math.min(names.size(), row.size()); i++) {
      Matcher found = UNIT_CELL.matcher(row.get(i));
      if (found.find()) {
        String unit =
            found
                .group(1)
                .replaceAll("^(?:(c)enti|(m)illi)?met(?:er|re)s?$", "$1$2m")
                .replaceAll("^(degrees?|°)$", "deg");
        boolean stated = names.get(i).matches(".+[ _(\\[]" + Pattern.quote(unit) + "\\W?");
        names.set(i, stated ? names.get(i) : names.get(i) + " " + unit);
      }
    }
  }

  /**
   * From the header on, or from the first sensor. Comments are left out, but for one that names the
   * columns behind a '#', as NumPy's does.
   */
  private static List<List<String>> rows(String text) throws IOException {
    List<String> lines =
        text.lines()
            .map(String::strip)
            .filter(line -> !line.matches("[\\s,;]*") && !line.matches("(?i)sep=."))
            .filter(line -> !line.startsWith("#") || HEADING.matcher(line).matches())
            .toList();
    if (lines.isEmpty()) {
      return List.of();
    }
    int first = firstOfTable(lines);
    return cells(String.join("\n", lines.subList(first, lines.size())), lines.get(first));
  }

  /** The number of the header's line, or else of the first line that is no title. */
  private static int firstOfTable(List<String> lines) {
    String last = lines.get(lines.size() - 1);
    int header = -1;
    long most = 1;
    int first = -1;
    for (int k = 0; k < Math.min(lines.size(), MOST_TITLES); k++) {
      String line = lines.get(k);
      List<String> names = words(line, separator(line));
      List<String> sensor = words(last, separator(line));
      long named = AXES.stream().filter(axis -> column(names, axis) >= 0).count();
      if (numbers(names) == 0 && numbers(sensor) >= 2 && named > most) {
        header = k;
        most = named;
      }
      boolean title =
          numbers(names) < Math.min(2, names.size())
              && (names.size() != sensor.size() || numbers(sensor) < 2)
              && !HEADER_START.matcher(line).find();
      first = first < 0 && !title ? k : first;
      if (numbers(names) >= 2 && numbers(names) == numbers(sensor)) {
        break;
      }
    }
    return header >= 0 ? header : Math.max(0, first);
  }

  /** A line's cells that are not empty, in lower case, with no regard to quotes. */
  private static List<String> words(String line, String separator) {
    return names(List.of(line.replace("\"", "").split(separator, -1))).stream()
        .filter(word -> !word.isEmpty())
        .toList();
  }

  private static String separator(String line) {
    return Stream.of(";", "\t", ",").filter(line::contains).findFirst().orElse(" ");
  }

  private static List<List<String>> cells(String lines, String first) throws IOException {
    String separator = separator(first);
    String table = lines.replaceFirst("^#\\s*", "");
    CSVFormat format =
        CSVFormat.DEFAULT.builder().setDelimiter(separator).setIgnoreSurroundingSpaces(true).get();
    try (CSVParser parser =
        CSVParser.parse(separator.equals(" ") ? table.replaceAll("[ \t]+", " ") : table, format)) {
      return parser.stream().map(CSVRecord::toList).toList();
    }
  }

  private static int column(List<String> names, String pattern) {
    return IntStream.range(0, names.size())
        .filter(i -> names.get(i).matches("(" + pattern + ")" + UNIT))
        .findFirst()
        .orElse(-1);
  }

  /** The third is −1 if there is none. */
  private static int[] named(List<String> names, boolean onEarth) {
    int[] columns =
        (onEarth
                ? Stream.of("lat|latitude", "lon|long|longitude", "height|elevation|elev|altitude")
                : Stream.of("x", "y", "z"))
            .mapToInt(pattern -> column(names, pattern))
            .toArray();
    boolean strangeHeight =
        columns[2] < 0 && names.stream().anyMatch(name -> name.matches("z[\\W_].*"));
    if (columns[0] < 0 || columns[1] < 0 || strangeHeight) {
      throw new BadInputException(
          "its columns are "
              + UserText.shortened(String.join(", ", names), 100)
              + "; name them x, y and z, or latitude, longitude and height, with no unit but m, cm,"
              + " mm or degrees");
    }
    return columns;
  }

  private static int[] unnamed(List<String> first) {
    int[] numeric =
        IntStream.range(0, first.size())
            .filter(i -> NUMBER.matcher(first.get(i)).matches())
            .toArray();
    if (numeric.length < 2 || numeric.length > 3) {
      throw new BadInputException(
          "its first row has "
              + numeric.length
              + " numbers; give x, y and z on each row, or add a header that names those columns");
    }
    return new int[] {numeric[0], numeric[1], numeric.length == 3 ? numeric[2] : -1};
  }

  /** By a column of channel numbers, if there is one. */
  private static List<List<String>> ordered(List<List<String>> rows, int column) {
    return column < 0 || !rows.stream().allMatch(row -> cell(row, column).matches("\\d{1,9}"))
        ? rows
        : rows.stream()
            .sorted(Comparator.comparingInt(row -> Integer.parseInt(cell(row, column))))
            .toList();
  }

  private static String cell(List<String> row, int column) {
    return column < row.size() ? row.get(column) : "";
  }

  private static double number(String text, int sensor) {
    if (!NUMBER.matcher(text.strip()).matches()) {
      throw new BadInputException(
          "sensor "
              + sensor
              + " (from 0) has '"
              + UserText.shortened(text, 40)
              + "' where a number belongs; correct it");
    }
    return Double.parseDouble(text.strip().replace(',', '.'));
  }
}
