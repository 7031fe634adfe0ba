package io.locsme.cli;

import io.locsme.job.JobOptions;
import io.locsme.job.KafkaAccess;
import io.locsme.wire.Topics;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import org.apache.flink.configuration.Configuration;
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

  private JobOptions options() {
    Configuration settings = new Configuration().set(JobOptions.TOPIC_PREFIX, prefix);
    names.forEach((role, name) -> settings.setString("locsme." + role + "-topic", name));
    if (brokers != null) {
      settings.set(JobOptions.BROKERS, brokers);
    }
    if (configFile != null) {
      settings.set(JobOptions.KAFKA_CONFIG, configFile.toString());
    }
    return new JobOptions(settings);
  }

  Topics topics() {
    return options().topics();
  }

  /** The client properties, once the broker has answered and has these topics. */
  Properties connect(List<String> topics) {
    Properties properties = options().kafka();
    KafkaAccess.check(properties, topics);
    return properties;
  }
}
