package io.locsme.connect;

import static java.util.Objects.requireNonNull;

import io.locsme.kafka.KafkaAccess;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.admin.TopicDescription;

/**
 * All that the broker held at {@code time} lies below {@code ends}, on {@code partitions}
 * partitions.
 *
 * @param steadyFor for how long the broker had been answering without a break
 */
record Fence(long time, int partitions, Map<Integer, Long> ends, long steadyFor) {
  /** With the ends of these partitions only. */
  static Fence measure(Admin admin, String topic, Set<Integer> wanted, long steadySince)
      throws ExecutionException, InterruptedException {
    long time = System.currentTimeMillis();
    TopicDescription description =
        requireNonNull(admin.describeTopics(List.of(topic)).allTopicNames().get().get(topic));
    return new Fence(
        time,
        description.partitions().size(),
        KafkaAccess.offsets(admin, topic, wanted, OffsetSpec.latest()).get(),
        time - steadySince);
  }
}
