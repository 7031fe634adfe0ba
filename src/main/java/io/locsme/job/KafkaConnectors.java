package io.locsme.job;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.locsme.connect.ResumingSink;
import io.locsme.connect.SnapshotSource;
import io.locsme.kafka.KafkaSettings;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Properties;
import java.util.stream.Stream;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.connector.base.DeliveryGuarantee;
import org.apache.flink.connector.kafka.lineage.DefaultKafkaDatasetFacet;
import org.apache.flink.connector.kafka.lineage.DefaultKafkaDatasetIdentifier;
import org.apache.flink.connector.kafka.lineage.KafkaDatasetFacet;
import org.apache.flink.connector.kafka.lineage.KafkaDatasetFacetProvider;
import org.apache.flink.connector.kafka.sink.KafkaRecordSerializationSchema;
import org.apache.flink.connector.kafka.sink.KafkaSink;
import org.apache.flink.connector.kafka.sink.TransactionNamingStrategy;
import org.apache.flink.connector.kafka.source.reader.deserializer.KafkaRecordDeserializationSchema;
import org.apache.flink.util.Collector;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;

/** The job's Kafka source and sinks. */
final class KafkaConnectors {
  /** As long as a producer goes on trying to send, unless it is told otherwise. */
  private static final long LONGEST_GRACE_MILLIS = 120_000;

  private KafkaConnectors() {}

  static SnapshotSource<InputRecord> source(
      JobOptions options, SnapshotSource.Companion companion) {
    KafkaSettings kafka = options.kafka();
    InputRange range = new InputRange(options);
    return new SnapshotSource<>(
        new SnapshotSource.Input<>(
            SnapshotSource.consumer(kafka.client(), kafka.group()),
            kafka.topics().snapshots(),
            range.end(),
            Duration.ofMillis(Math.min(options.timeouts().gap(), LONGEST_GRACE_MILLIS)),
            new Deserializer()),
        range.start(),
        companion);
  }

  static Properties producer(KafkaSettings kafka) {
    // Flink's own transaction timeout is an hour; brokers allow 15 minutes unless told otherwise.
    return KafkaSettings.withDefaults(
        kafka.client(),
        "transaction.timeout.ms",
        "900000",
        "batch.size",
        "262144",
        "linger.ms",
        "5",
        "send.buffer.bytes",
        "-1");
  }

  /** The id with this number in the pool of each sink's first subtask. */
  static List<String> transactionalIds(KafkaSettings kafka, int number) {
    return Stream.of("beams", "status", "rejects")
        .map(role -> kafka.group() + "." + role + "-0-" + number)
        .toList();
  }

  static ResumingSink<OutputRecord> sink(JobOptions options, String topic, String role) {
    KafkaSettings kafka = options.kafka();
    return new ResumingSink<>(
        KafkaSink.<OutputRecord>builder()
            .setKafkaProducerConfig(producer(kafka))
            .setRecordSerializer(new Serializer(topic))
            .setDeliveryGuarantee(
                options.exactlyOnce()
                    ? DeliveryGuarantee.EXACTLY_ONCE
                    : DeliveryGuarantee.AT_LEAST_ONCE)
            .setTransactionalIdPrefix(kafka.group() + "." + role)
            .setTransactionNamingStrategy(TransactionNamingStrategy.POOLING)
            .build(),
        kafka.client(),
        topic,
        options.exactlyOnce());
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
