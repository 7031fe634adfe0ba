package io.locsme.kafka;

import io.locsme.wire.Topics;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.errors.GroupAuthorizationException;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.errors.TransactionalIdAuthorizationException;
import org.apache.kafka.common.serialization.ByteArraySerializer;

/** Finds out before submission what the job would be refused later, again and again. */
public final class Permissions {
  private final KafkaAccess access;
  private final List<String> missing = new ArrayList<>();

  private Permissions(KafkaAccess access) {
    this.access = access;
  }

  /** {@code transactionalIds} is empty for a job without transactions. Nothing is changed. */
  public static void check(
      KafkaAccess access,
      KafkaSettings settings,
      Properties producer,
      List<String> transactionalIds) {
    Permissions permissions = new Permissions(access);
    permissions.checkTopics(settings.topics(), !transactionalIds.isEmpty());
    permissions.checkGroup(settings.group(), settings.topics().snapshots());
    if (!transactionalIds.stream().allMatch(id -> mayUse(id, producer))) {
      permissions.missing.add("Write on the transactional ids with the prefix " + settings.group());
    }
    if (!permissions.missing.isEmpty()) {
      throw new UnavailableException(
          "this Kafka user lacks "
              + String.join("; ", permissions.missing)
              + ". Grant that with kafka-acls.sh");
    }
  }

  /**
   * A sink finds its open transactions by listing its topic's producers, which counts as reading.
   */
  private void checkTopics(Topics topics, boolean transactional) {
    for (TopicDescription topic : access.describe(topics.all())) {
      Set<AclOperation> allowed = topic.authorizedOperations();
      if (allowed == null || allowed.isEmpty()) {
        continue; // the broker does not say
      }
      boolean output = topics.outputs().contains(topic.name());
      if (output && !allowed.contains(AclOperation.WRITE)) {
        missing.add("Write on the topic " + topic.name());
      }
      if ((!output || transactional) && !allowed.contains(AclOperation.READ)) {
        missing.add("Read on the topic " + topic.name());
      }
    }
  }

  private void checkGroup(String group, String topic) {
    if (!mayRead(access, group, topic)) {
      missing.add("Read on the groups with the prefix " + group);
    }
  }

  /** By a commit for a partition that cannot exist. */
  static boolean mayRead(KafkaAccess access, String group, String topic) {
    TopicPartition nowhere = new TopicPartition(topic, Integer.MAX_VALUE);
    return !(KafkaAccess.failure(
            access
                .admin
                .alterConsumerGroupOffsets(group, Map.of(nowhere, new OffsetAndMetadata(0)))
                .partitionResult(nowhere))
        instanceof GroupAuthorizationException);
  }

  private static boolean mayUse(String transactionalId, Properties properties) {
    try (KafkaProducer<byte[], byte[]> producer =
        new KafkaProducer<>(
            KafkaSettings.overridden(
                properties,
                "transactional.id",
                transactionalId,
                "max.block.ms",
                Integer.toString(KafkaAccess.PATIENT_MILLIS)),
            new ByteArraySerializer(),
            new ByteArraySerializer())) {
      try {
        producer.initTransactions();
        return true;
      } finally {
        producer.close(Duration.ZERO);
      }
    } catch (TransactionalIdAuthorizationException e) {
      return false;
    } catch (TimeoutException e) {
      throw new UnavailableException(
          "Kafka starts no transactions; check that transaction.state.log.replication.factor is no"
              + " more than the number of brokers, or pass --delivery at-least-once");
    } catch (KafkaException e) {
      throw new UnavailableException(
          "Kafka refuses the job's transactions ("
              + KafkaAccess.root(e).getMessage()
              + "); correct the producer's settings, such as --kafka.transaction.timeout.ms");
    }
  }
}
