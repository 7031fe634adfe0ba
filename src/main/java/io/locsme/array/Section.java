package io.locsme.array;

import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A mapping of a YAML or JSON file, whose errors name the key and what it takes. Internal. */
public final class Section {
  private static final ObjectMapper YAML =
      new YAMLMapper()
          .enable(JsonParser.Feature.STRICT_DUPLICATE_DETECTION)
          .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS);
  static final String NO_COMMAS = " (a decimal comma splits a number in two; write a point)";

  private static final Pattern LEADING_ZERO =
      Pattern.compile("(?<=[\\s\\[,])([-+]?)0+(?=\\d+\\s*([,\\]}#]|$))", Pattern.MULTILINE);

  /** As in [0, 0,05], which would else pass for three numbers. */
  private static final Pattern SPLIT_IN_LIST =
      Pattern.compile("\\[(?=[^\\[\\]]{0,60}, )[-\\d, ]{0,60}(?<![\\d.])0,0\\d[-\\d, ]{0,60}]");

  private static final String SPLIT_IN_BRACES =
      "a decimal comma inside braces, where a comma ends the value; write a point, as in 0.5";

  private final JsonNode node;
  private final String prefix;

  /** Refuses any key but the known ones, and names the nearest. */
  public Section(JsonNode node, String name, String... known) {
    this.node = node;
    this.prefix = name.isEmpty() ? "" : name + ".";
    if (!node.isObject()) {
      throw new BadInputException(
          (name.isEmpty() ? "the text" : name)
              + " must be 'key: value' pairs, with a space after each colon; the keys are "
              + String.join(", ", known));
    }
    for (Map.Entry<String, JsonNode> entry : node.properties()) {
      if (!Arrays.asList(known).contains(entry.getKey())) {
        String key = UserText.shortened(entry.getKey(), 60);
        if (key.matches("\\d.*") && entry.getValue().isNull()) {
          throw new BadInputException(name + " has " + SPLIT_IN_BRACES);
        }
        throw new BadInputException(
            "unknown key '"
                + prefix
                + key
                + "'; did you mean '"
                + nearest(key, List.of(known))
                + "'? The keys here are "
                + String.join(", ", known));
      }
    }
  }

  public static JsonNode parse(String text) {
    Matcher split = SPLIT_IN_LIST.matcher(text.replaceAll("#.*", ""));
    if (split.find()) {
      throw new BadInputException(
          UserText.shortened(split.group(), 60)
              + " has a decimal comma; write a point, as in 0.05");
    }
    // YAML forbids tabs as indentation, and reads an azimuth of 045 as octal.
    String cleaned =
        LEADING_ZERO.matcher(UserText.plain(text).replace("\t", "    ")).replaceAll("$1");
    try {
      return YAML.readTree(cleaned);
    } catch (JsonProcessingException e) {
      JsonLocation at = e.getLocation();
      if (e.getOriginalMessage().matches("Duplicate field '\\d.*")
          && cleaned.matches("(?s).*\\d,\\d.*")) {
        throw new BadInputException("the text has " + SPLIT_IN_BRACES, e);
      }
      String reason =
          e.getOriginalMessage()
              .lines()
              .filter(line -> !line.startsWith(" "))
              .collect(Collectors.joining(", "));
      throw new BadInputException(
          "not valid YAML or JSON"
              + (at == null ? "" : " near line " + at.getLineNr())
              + " ("
              + UserText.shortened(reason, 200)
              + "); check the indentation and brackets",
          e);
    }
  }

  /** The same with every key in lower case, but for the names of beams. */
  public static JsonNode lowerCased(JsonNode tree) {
    return lowerCased(tree, false);
  }

  private static JsonNode lowerCased(JsonNode tree, boolean keysAreNames) {
    if (!(tree instanceof ObjectNode mapping)) {
      return tree;
    }
    ObjectNode result = mapping.objectNode();
    for (Map.Entry<String, JsonNode> entry : mapping.properties()) {
      String key = keysAreNames ? entry.getKey() : entry.getKey().toLowerCase(Locale.ROOT);
      JsonNode value = lowerCased(entry.getValue(), !keysAreNames && key.equals("beams"));
      if (result.replace(key, value) != null) {
        throw new BadInputException(
            "the key '" + UserText.shortened(key, 60) + "' is given twice; remove one");
      }
    }
    return result;
  }

  /** The candidate with the least edit distance. */
  public static String nearest(String word, Collection<String> candidates) {
    return Collections.min(
        candidates,
        Comparator.comparingInt(other -> distance(word.toLowerCase(Locale.ROOT), other)));
  }

  private static int distance(String a, String b) {
    int[] row = IntStream.rangeClosed(0, b.length()).toArray();
    for (int i = 0; i < a.length(); i++) {
      int diagonal = row[0]++;
      for (int j = 1; j < row.length; j++) {
        int replaced = diagonal + (a.charAt(i) == b.charAt(j - 1) ? 0 : 1);
        diagonal = row[j];
        row[j] = Math.min(replaced, Math.min(row[j], row[j - 1]) + 1);
      }
    }
    return row[b.length()] - (b.startsWith(a) || a.startsWith(b) ? 100 : 0);
  }

  public boolean has(String key) {
    return node.hasNonNull(key);
  }

  /** Whether the key is there, if only without a value. */
  boolean names(String key) {
    return node.has(key);
  }

  public JsonNode get(String key) {
    if (!has(key)) {
      throw new BadInputException("'" + prefix + key + "' is missing; see docs/array-file.md");
    }
    return node.get(key);
  }

  Section section(String key, String... known) {
    return new Section(get(key), prefix + key, known);
  }

  /** A word, in lower case. */
  String word(String key) {
    if (!get(key).isValueNode()) {
      throw wrong(key, "one word");
    }
    return get(key).asText().strip().toLowerCase(Locale.ROOT);
  }

  boolean flag(String key) {
    if (!word(key).matches("true|false|yes|no")) {
      throw wrong(key, "true or false");
    }
    return word(key).matches("true|yes");
  }

  public double number(String key) {
    return number(key, Units.NONE);
  }

  double number(String key, Units units) {
    return number(get(key), key, units);
  }

  private double number(JsonNode value, String key, Units units) {
    double number = units.parse(value.asText());
    if (!Double.isFinite(number)) {
      throw wrong(
          key,
          value.asText().matches("[^,]*\\d,\\d.*")
              ? "written with a decimal point, and with no decimal comma or separator of thousands"
              : "made of " + units.form());
    }
    return number;
  }

  double positive(String key, Units units) {
    double number = number(key, units);
    if (!(number > 0)) {
      throw wrong(key, "above 0");
    }
    return number;
  }

  public int whole(String key, int least, int most) {
    double value = number(key);
    if (value != Math.rint(value) || value < least || value > most) {
      throw wrong(key, "a whole number from " + least + " to " + most);
    }
    return (int) value;
  }

  /** A list of numbers of this length, or of any length for 0. */
  double[] numbers(String key, int length, Units units) {
    JsonNode list = get(key);
    if (!list.isArray() || (length > 0 && list.size() != length)) {
      throw wrong(
          key,
          "a list of "
              + (length > 0 ? length + " " : "")
              + "numbers in [brackets]"
              + (list.isArray() && list.size() > length ? NO_COMMAS : ""));
    }
    return numbers(list, key, units);
  }

  /** The numbers of a list within this key's value. */
  double[] numbers(JsonNode list, String key, Units units) {
    return IntStream.range(0, list.size())
        .mapToDouble(i -> number(list.get(i), key, units))
        .toArray();
  }

  public BadInputException wrong(String key, String expected) {
    return new BadInputException(
        prefix
            + key
            + " must be "
            + expected
            + ", not "
            + UserText.shortened(String.valueOf(node.get(key)), 60));
  }
}
