package io.locsme.kafka;

import io.locsme.array.BadInputException;
import io.locsme.array.UserText;
import io.locsme.wire.Topics;
import java.io.IOException;
import java.io.StringReader;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;

/** Which Kafka, which topics and which group, from the settings that the job and the tool share. */
public final class KafkaSettings {
  public static final String BROKERS = "brokers";
  public static final String TOPIC_PREFIX = "topic-prefix";
  public static final String CONFIG_FILE = "kafka-config";

  /** Any Kafka client property may follow this. */
  public static final String PROPERTY = "kafka.";

  public static final List<String> NAMES =
      List.of(
          BROKERS,
          TOPIC_PREFIX,
          "snapshots-topic",
          "beams-topic",
          "status-topic",
          "rejects-topic",
          "group",
          CONFIG_FILE);

  private final Map<String, String> values;

  /** Takes those of the settings that it knows, by their names without {@code locsme.} */
  public KafkaSettings(Map<String, String> values) {
    this.values = Map.copyOf(values);
  }

  private String or(String name, String fallback) {
    String value = values.getOrDefault(name, "").strip();
    return value.isEmpty() ? fallback : value;
  }

  public String topicPrefix() {
    return values.getOrDefault(TOPIC_PREFIX, Topics.DEFAULT_PREFIX).strip();
  }

  public Topics topics() {
    Topics usual = Topics.withPrefix(topicPrefix());
    Topics topics =
        new Topics(
            or("snapshots-topic", usual.snapshots()),
            or("beams-topic", usual.beams()),
            or("status-topic", usual.status()),
            or("rejects-topic", usual.rejects()));
    if (new HashSet<>(topics.all()).size() < topics.all().size()) {
      throw new BadInputException("the four topics must differ, but are " + topics.all());
    }
    return topics;
  }

  /**
   * The consumer group, which also starts the transactional ids. Jobs with other beams differ in
   * it.
   */
  public String group() {
    return or("group", topics().beams() + ".job");
  }

  /** The client properties: the file's, then the single ones, then the brokers. */
  public Properties client() {
    Properties properties = new Properties();
    if (!or(CONFIG_FILE, "").isEmpty()) {
      properties.putAll(readProperties(Path.of(or(CONFIG_FILE, ""))));
    }
    values.forEach(
        (name, value) -> {
          if (name.startsWith(PROPERTY)) {
            properties.setProperty(name.substring(PROPERTY.length()), value);
          }
        });
    if (values.containsKey(BROKERS) || !properties.containsKey("bootstrap.servers")) {
      properties.setProperty("bootstrap.servers", or(BROKERS, "localhost:9092"));
    }
    return properties;
  }

  private static Properties readProperties(Path file) {
    Properties properties = new Properties();
    try {
      properties.load(new StringReader(UserText.read(file)));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } catch (IllegalArgumentException e) {
      throw new BadInputException(file + " has a malformed \\u escape; double each backslash", e);
    }
    return properties;
  }

  /** The user's properties over these defaults, given as key, value, key, value. */
  public static Properties withDefaults(Properties user, String... defaults) {
    Properties properties = overridden(new Properties(), defaults);
    properties.putAll(user);
    return properties;
  }

  /** The user's properties, but for these, given as key, value, key, value. */
  public static Properties overridden(Properties user, String... fixed) {
    Properties properties = new Properties();
    properties.putAll(user);
    for (int i = 0; i < fixed.length; i += 2) {
      properties.setProperty(fixed[i], fixed[i + 1]);
    }
    return properties;
  }

  public static KafkaConsumer<byte[], byte[]> consumer(Properties properties) {
    return new KafkaConsumer<>(
        properties, new ByteArrayDeserializer(), new ByteArrayDeserializer());
  }
}
