package io.locsme.kafka;

import static java.util.Objects.requireNonNull;

import java.io.Closeable;
import java.io.Serializable;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Properties;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.KafkaFuture;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.AuthorizationException;
import org.jspecify.annotations.Nullable;

/**
 * A running job shows itself by a beat each second: a commit, with its name and the time, in a
 * consumer group that reads nothing. A job that dies stops beating, so no lock is ever left behind.
 */
public record Presence(Properties kafka, String group, String topic) implements Serializable {
  private static final Duration WATCH = Duration.ofSeconds(4);

  /** An older beat is from a job that is gone, even if the clocks differ a little. */
  private static final Duration STALE = Duration.ofSeconds(15);

  private static final Pattern BEAT = Pattern.compile("(\\d{1,18}) (.*)");

  private record Beat(long time, String name) {}

  public static Presence of(KafkaSettings settings) {
    return new Presence(
        settings.client(), settings.group() + ".running", settings.topics().snapshots());
  }

  /** Whether this user may beat, and see beats. */
  public boolean isAllowed(KafkaAccess access) {
    return Permissions.mayRead(access, group, topic);
  }

  /** At once, so it may still see a job that has just ended. */
  public boolean seemsThere(KafkaAccess access) {
    return recentBeat(access) != null;
  }

  /**
   * The name of the job that is beating now, or null. That takes a few seconds if one has just
   * ended.
   */
  public @Nullable String watch(KafkaAccess access) throws InterruptedException {
    Beat first = recentBeat(access);
    Instant deadline = Instant.now().plus(WATCH);
    while (first != null && Instant.now().isBefore(deadline)) {
      Thread.sleep(200);
      Beat next = recentBeat(access);
      if (next != null && !next.equals(first)) {
        return next.name();
      }
    }
    return null;
  }

  private @Nullable Beat recentBeat(KafkaAccess access) {
    KafkaFuture<Map<TopicPartition, OffsetAndMetadata>> answer =
        access.admin.listConsumerGroupOffsets(group).partitionsToOffsetAndMetadata();
    if (KafkaAccess.failure(answer) instanceof AuthorizationException) {
      return null;
    }
    return access.get(answer, "the group " + group).values().stream()
        .filter(Objects::nonNull)
        .map(commit -> BEAT.matcher(commit.metadata()))
        .filter(Matcher::matches)
        .map(text -> new Beat(Long.parseLong(text.group(1)), text.group(2)))
        .filter(beat -> beat.time() > System.currentTimeMillis() - STALE.toMillis())
        .max(Comparator.comparingLong(Beat::time))
        .orElse(null);
  }

  /** Beats under this name until it is closed. A failure to do so never harms the job. */
  public Closeable show(String name) {
    EverySecond clock = new EverySecond(kafka, "locsme-presence");
    clock.start(
        admin -> {
          // At the partition's end, so that monitoring sees no lag in this group.
          long end =
              requireNonNull(
                  KafkaAccess.offsets(admin, topic, List.of(0), OffsetSpec.latest()).get().get(0));
          OffsetAndMetadata beat =
              new OffsetAndMetadata(end, System.currentTimeMillis() + " " + name);
          admin
              .alterConsumerGroupOffsets(group, Map.of(new TopicPartition(topic, 0), beat))
              .all()
              .get();
        },
        "Other clusters cannot see that this job runs");
    return clock;
  }
}
