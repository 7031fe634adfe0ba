package io.locsme.job;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.locsme.array.BadInputException;
import java.time.OffsetDateTime;
import java.time.format.DateTimeParseException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.configuration.ConfigOption;
import org.apache.flink.connector.base.DeliveryGuarantee;
import org.apache.flink.connector.kafka.lineage.DefaultKafkaDatasetFacet;
import org.apache.flink.connector.kafka.lineage.DefaultKafkaDatasetIdentifier;
import org.apache.flink.connector.kafka.lineage.KafkaDatasetFacet;
import org.apache.flink.connector.kafka.lineage.KafkaDatasetFacetProvider;
import org.apache.flink.connector.kafka.sink.KafkaRecordSerializationSchema;
import org.apache.flink.connector.kafka.sink.KafkaSink;
import org.apache.flink.connector.kafka.sink.TransactionNamingStrategy;
import org.apache.flink.connector.kafka.source.KafkaSource;
import org.apache.flink.connector.kafka.source.KafkaSourceBuilder;
import org.apache.flink.connector.kafka.source.enumerator.initializer.OffsetsInitializer;
import org.apache.flink.connector.kafka.source.reader.deserializer.KafkaRecordDeserializationSchema;
import org.apache.flink.util.Collector;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.OffsetResetStrategy;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;

/** The job's Kafka source and sinks. */
final class KafkaConnectors {
  private KafkaConnectors() {}

  static KafkaSource<InputRecord> source(JobOptions options) {
    KafkaSourceBuilder<InputRecord> builder =
        KafkaSource.<InputRecord>builder()
            .setTopics(options.topics().snapshots())
            .setProperties(
                KafkaAccess.withDefaults(
                    options.kafka(),
                    "group.id",
                    options.group(),
                    "isolation.level",
                    "read_committed",
                    "receive.buffer.bytes",
                    "-1"))
            .setStartingOffsets(offsets(options, JobOptions.START))
            .setDeserializer(new Deserializer());
    if (!options.get(JobOptions.END).equals("never")) {
      builder.setBounded(offsets(options, JobOptions.END));
    }
    return builder.build();
  }

  @SuppressWarnings("deprecation") // the connector still takes the old enum
  private static OffsetsInitializer offsets(JobOptions options, ConfigOption<String> option) {
    String value = options.get(option);
    boolean start = option.equals(JobOptions.START);
    if (value.equals("latest")) {
      return OffsetsInitializer.latest();
    }
    if (start && value.equals("earliest")) {
      return OffsetsInitializer.earliest();
    }
    if (start && value.equals("committed")) {
      return OffsetsInitializer.committedOffsets(OffsetResetStrategy.EARLIEST);
    }
    if (value.matches("\\d{1,9}=\\d{1,18}(,\\d{1,9}=\\d{1,18})*")) {
      Map<TopicPartition, Long> offsets = new HashMap<>();
      for (String entry : value.split(",", -1)) {
        String[] parts = entry.split("=", 2);
        offsets.put(
            new TopicPartition(options.topics().snapshots(), Integer.parseInt(parts[0])),
            Long.parseLong(parts[1]));
      }
      return OffsetsInitializer.offsets(offsets);
    }
    try {
      return OffsetsInitializer.timestamp(OffsetDateTime.parse(value).toInstant().toEpochMilli());
    } catch (DateTimeParseException e) {
      throw new BadInputException(
          option.key()
              + " must be "
              + (start ? "committed, earliest" : "never")
              + ", latest, a time such as 2026-01-31T12:00:00Z, or offsets by partition such as"
              + " 0=120,1=98; not '"
              + value
              + "'",
          e);
    }
  }

  static KafkaSink<OutputRecord> sink(JobOptions options, String topic, String role) {
    // Flink's own transaction timeout is an hour; brokers allow 15 minutes unless told otherwise.
    Properties properties =
        KafkaAccess.withDefaults(
            options.kafka(),
            "transaction.timeout.ms",
            "900000",
            "batch.size",
            "262144",
            "linger.ms",
            "5",
            "send.buffer.bytes",
            "-1");
    return KafkaSink.<OutputRecord>builder()
        .setKafkaProducerConfig(properties)
        .setRecordSerializer(new Serializer(topic))
        .setDeliveryGuarantee(
            options.exactlyOnce()
                ? DeliveryGuarantee.EXACTLY_ONCE
                : DeliveryGuarantee.AT_LEAST_ONCE)
        .setTransactionalIdPrefix(options.group() + "." + role)
        .setTransactionNamingStrategy(TransactionNamingStrategy.POOLING)
        .build();
  }

  private static final class Deserializer implements KafkaRecordDeserializationSchema<InputRecord> {
    private static final long serialVersionUID = 1;

    @Override
    public void deserialize(ConsumerRecord<byte[], byte[]> record, Collector<InputRecord> out) {
      out.collect(InputRecord.of(record));
    }

    @Override
    public TypeInformation<InputRecord> getProducedType() {
      return Types.POJO(InputRecord.class);
    }
  }

  /**
   * Unlike Flink's own, it does not pass on the input's timestamp, which the broker might refuse.
   */
  private static final class Serializer
      implements KafkaRecordSerializationSchema<OutputRecord>, KafkaDatasetFacetProvider {
    private static final long serialVersionUID = 1;

    private final String topic;

    Serializer(String topic) {
      this.topic = topic;
    }

    @Override
    public ProducerRecord<byte[], byte[]> serialize(
        OutputRecord record, KafkaSinkContext context, Long timestamp) {
      return new ProducerRecord<>(topic, record.arrayId.getBytes(UTF_8), record.value);
    }

    /** Pooled transactions need to know their topic. */
    @Override
    public Optional<KafkaDatasetFacet> getKafkaDatasetFacet() {
      return Optional.of(
          new DefaultKafkaDatasetFacet(DefaultKafkaDatasetIdentifier.ofTopics(List.of(topic))));
    }
  }
}
