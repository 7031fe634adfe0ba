package io.locsme.cli;

import io.locsme.array.BadInputException;
import io.locsme.kafka.KafkaAccess;
import io.locsme.kafka.KafkaSettings;
import io.locsme.wire.Topics;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Which Kafka, and which topics. */
final class KafkaOptions {
  @Option(names = "--brokers", paramLabel = "HOST:PORT", description = "Default: localhost:9092.")
  @Nullable String brokers;

  @Option(
      names = "--topic-prefix",
      paramLabel = "NAME",
      description = "The topics are NAME.snapshots, .beams, .status and .rejects. Default: locsme.")
  String prefix = Topics.DEFAULT_PREFIX;

  @Option(
      names = "--topic",
      paramLabel = "ROLE=NAME",
      description = "Another name for one topic, as in snapshots=iq.")
  Map<String, String> names = new HashMap<>();

  @Option(
      names = "--kafka-config",
      paramLabel = "FILE",
      description = "Kafka client properties, as for SASL and TLS.")
  @Nullable Path configFile;

  KafkaSettings settings() {
    Map<String, String> settings = new HashMap<>(Map.of(KafkaSettings.TOPIC_PREFIX, prefix));
    names.forEach(
        (role, name) -> {
          if (!KafkaSettings.NAMES.contains(role + "-topic")) {
            throw new BadInputException(
                "--topic has no role '"
                    + role
                    + "'; choose from snapshots, beams, status and rejects");
          }
          settings.put(role + "-topic", name);
        });
    if (brokers != null) {
      settings.put(KafkaSettings.BROKERS, brokers);
    }
    if (configFile != null) {
      settings.put(KafkaSettings.CONFIG_FILE, configFile.toString());
    }
    return new KafkaSettings(settings);
  }

  Topics topics() {
    return settings().topics();
  }

  /** The client properties, once the broker has answered and has these topics. */
  Properties connect(List<String> topics) {
    Properties properties = settings().client();
    KafkaAccess.check(properties, topics);
    return properties;
  }
}
