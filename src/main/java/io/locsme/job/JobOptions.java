package io.locsme.job;

import static java.util.Objects.requireNonNull;

import io.locsme.array.BadInputException;
import io.locsme.array.Section;
import io.locsme.array.UserText;
import io.locsme.kafka.KafkaSettings;
import io.locsme.wire.Topics;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.util.TimeUtils;

/** The job's settings. docs/operations.md describes them. */
public final class JobOptions {
  /** In Flink's configuration, each name follows this. */
  public static final String PREFIX = "locsme.";

  private static final Map<String, String> DEFAULTS =
      Map.of(
          "delivery", "exactly-once",
          "start", "committed",
          "end", "never",
          "defaults", "",
          "gap-timeout", "10s",
          "silence-timeout", "30s",
          "state-expiry", "7d");
  private static final List<String> NAMES =
      Stream.concat(KafkaSettings.NAMES.stream(), DEFAULTS.keySet().stream().sorted()).toList();

  private final Map<String, String> values = new HashMap<>();
  private long turnMillis = Timeouts.TURN_MILLIS;

  public JobOptions(Configuration flink) {
    for (String key : flink.keySet()) {
      if (key.startsWith(PREFIX)) {
        String name = key.substring(PREFIX.length());
        if (!name.startsWith(KafkaSettings.PROPERTY) && !NAMES.contains(name)) {
          throw new BadInputException(
              "unknown setting '"
                  + key
                  + "'; did you mean '"
                  + PREFIX
                  + Section.nearest(name, NAMES)
                  + "'?");
        }
        values.put(name, flink.getString(key, ""));
      }
    }
  }

  /** Flink's configuration, overridden by {@code --name value} for each {@code locsme.name}. */
  static JobOptions of(Configuration flink, String... arguments) {
    Configuration values = new Configuration(flink);
    for (int i = 0; i < arguments.length; i++) {
      if (!arguments[i].startsWith("--")) {
        throw new BadInputException(
            "argument " + (i + 1) + " is not of the form --name value; the names are " + names());
      }
      String[] parts = arguments[i].substring(2).split("=", 2);
      if (parts.length == 1 && i + 1 == arguments.length) {
        throw new BadInputException("--" + parts[0] + " needs a value; the names are " + names());
      }
      values.setString(PREFIX + parts[0], parts.length == 2 ? parts[1] : arguments[++i]);
    }
    return new JobOptions(values);
  }

  /** For arrays that may wait for each other. Their records then need not queue in the heap. */
  public JobOptions withEndlessTurns() {
    turnMillis = Integer.MAX_VALUE;
    return this;
  }

  static String names() {
    return "--" + String.join(", --", NAMES) + ", --kafka.PROPERTY";
  }

  String get(String name) {
    return values.getOrDefault(name, requireNonNull(DEFAULTS.get(name))).strip();
  }

  public KafkaSettings kafka() {
    return new KafkaSettings(values);
  }

  Timeouts timeouts() {
    return new Timeouts(
        millis("gap-timeout"), millis("silence-timeout"), millis("state-expiry"), turnMillis);
  }

  private long millis(String name) {
    try {
      Duration value = TimeUtils.parseDuration(get(name));
      if (value.toMillis() > 0 && value.toDays() <= 36_500) {
        return value.toMillis();
      }
      throw new IllegalArgumentException();
    } catch (IllegalArgumentException | ArithmeticException e) {
      throw new BadInputException(PREFIX + name + " must be a time above 0, such as 10s or 7d", e);
    }
  }

  boolean exactlyOnce() {
    return switch (get("delivery").toLowerCase(Locale.ROOT).replace('_', '-')) {
      case "exactly-once" -> true;
      case "at-least-once" -> false;
      default ->
          throw new BadInputException(
              PREFIX
                  + "delivery must be exactly-once or at-least-once, not '"
                  + get("delivery")
                  + "'");
    };
  }

  ArrayDefaults defaults() {
    return get("defaults").isEmpty()
        ? ArrayDefaults.NONE
        : ArrayDefaults.parse(UserText.read(Path.of(get("defaults"))));
  }

  /** Two jobs with one name would do the same work, and fence each other. */
  String jobName() {
    KafkaSettings kafka = kafka();
    String usualGroup = Topics.withPrefix(kafka.topicPrefix()).beams() + ".job";
    return "locsme on "
        + kafka.topicPrefix()
        + ".* at "
        + kafka.client().getProperty("bootstrap.servers")
        + (kafka.group().equals(usualGroup) ? "" : " as " + kafka.group());
  }
}
