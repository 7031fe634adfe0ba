package io.locsme.job;

import io.locsme.array.BadInputException;
import io.locsme.array.Section;
import io.locsme.array.UserText;
import io.locsme.wire.Topics;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Properties;
import java.util.stream.Stream;
import org.apache.flink.configuration.ConfigOption;
import org.apache.flink.configuration.ConfigOptions;
import org.apache.flink.configuration.Configuration;

/** The job's settings, as Flink options. docs/operations.md describes them. */
public final class JobOptions {
  static final String PREFIX = "locsme.";

  /** Any Kafka client property may follow this. */
  public static final String KAFKA_PREFIX = PREFIX + "kafka.";

  public static final ConfigOption<String> BROKERS = text("brokers", "localhost:9092");
  public static final ConfigOption<String> TOPIC_PREFIX =
      text("topic-prefix", Topics.DEFAULT_PREFIX);
  public static final ConfigOption<String> DELIVERY = text("delivery", "exactly-once");
  static final ConfigOption<String> SNAPSHOTS_TOPIC = text("snapshots-topic", "");
  static final ConfigOption<String> BEAMS_TOPIC = text("beams-topic", "");
  static final ConfigOption<String> STATUS_TOPIC = text("status-topic", "");
  static final ConfigOption<String> REJECTS_TOPIC = text("rejects-topic", "");
  static final ConfigOption<String> START = text("start", "committed");
  static final ConfigOption<String> END = text("end", "never");
  static final ConfigOption<String> GROUP = text("group", "");
  static final ConfigOption<String> DEFAULTS = text("defaults", "");
  public static final ConfigOption<String> KAFKA_CONFIG = text("kafka-config", "");
  static final ConfigOption<Duration> GAP_TIMEOUT =
      ConfigOptions.key(PREFIX + "gap-timeout").durationType().defaultValue(Duration.ofSeconds(10));
  static final ConfigOption<Duration> STATE_EXPIRY =
      ConfigOptions.key(PREFIX + "state-expiry").durationType().defaultValue(Duration.ofDays(7));

  private static final List<String> KEYS =
      Stream.of(
              BROKERS,
              TOPIC_PREFIX,
              DELIVERY,
              SNAPSHOTS_TOPIC,
              BEAMS_TOPIC,
              STATUS_TOPIC,
              REJECTS_TOPIC,
              START,
              END,
              GROUP,
              DEFAULTS,
              KAFKA_CONFIG,
              GAP_TIMEOUT,
              STATE_EXPIRY)
          .map(ConfigOption::key)
          .toList();

  private final Configuration values;

  public JobOptions(Configuration values) {
    this.values = values;
    for (String key : values.keySet()) {
      if (key.startsWith(PREFIX) && !key.startsWith(KAFKA_PREFIX) && !KEYS.contains(key)) {
        throw new BadInputException(
            "unknown setting '" + key + "'; did you mean '" + Section.nearest(key, KEYS) + "'?");
      }
    }
  }

  private static ConfigOption<String> text(String name, String fallback) {
    return ConfigOptions.key(PREFIX + name).stringType().defaultValue(fallback);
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

  static String names() {
    return String.join(", ", KEYS).replace(PREFIX, "--") + ", --kafka.PROPERTY";
  }

  String get(ConfigOption<String> option) {
    return values.get(option).strip();
  }

  Duration duration(ConfigOption<Duration> option) {
    try {
      Duration value = values.get(option);
      if (value.toMillis() > 0 && value.toDays() <= 36_500) {
        return value;
      }
      throw new IllegalArgumentException();
    } catch (IllegalArgumentException | ArithmeticException e) {
      throw new BadInputException(option.key() + " must be a time above 0, such as 10s or 7d", e);
    }
  }

  public Topics topics() {
    Topics usual = Topics.withPrefix(get(TOPIC_PREFIX));
    Topics topics =
        new Topics(
            or(SNAPSHOTS_TOPIC, usual.snapshots()),
            or(BEAMS_TOPIC, usual.beams()),
            or(STATUS_TOPIC, usual.status()),
            or(REJECTS_TOPIC, usual.rejects()));
    if (new HashSet<>(topics.all()).size() < topics.all().size()) {
      throw new BadInputException("the four topics must differ, but are " + topics.all());
    }
    return topics;
  }

  /**
   * The consumer group, which also starts the transactional ids. Jobs with other beams differ in
   * it.
   */
  String group() {
    return or(GROUP, topics().beams() + ".job");
  }

  private String or(ConfigOption<String> option, String fallback) {
    return get(option).isEmpty() ? fallback : get(option);
  }

  boolean exactlyOnce() {
    return switch (get(DELIVERY).toLowerCase(Locale.ROOT).replace('_', '-')) {
      case "exactly-once" -> true;
      case "at-least-once" -> false;
      default ->
          throw new BadInputException(
              DELIVERY.key()
                  + " must be exactly-once or at-least-once, not '"
                  + get(DELIVERY)
                  + "'");
    };
  }

  ArrayDefaults defaults() {
    return get(DEFAULTS).isEmpty()
        ? ArrayDefaults.NONE
        : ArrayDefaults.parse(UserText.read(Path.of(get(DEFAULTS))));
  }

  /** The client properties: the file's, then the single ones, then the brokers. */
  public Properties kafka() {
    Properties properties = new Properties();
    if (!get(KAFKA_CONFIG).isEmpty()) {
      properties.putAll(KafkaAccess.readProperties(Path.of(get(KAFKA_CONFIG))));
    }
    for (String key : values.keySet()) {
      if (key.startsWith(KAFKA_PREFIX)) {
        properties.setProperty(key.substring(KAFKA_PREFIX.length()), values.getString(key, ""));
      }
    }
    if (values.contains(BROKERS) || !properties.containsKey("bootstrap.servers")) {
      properties.setProperty("bootstrap.servers", get(BROKERS));
    }
    return properties;
  }
}
