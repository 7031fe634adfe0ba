package io.locsme.client;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.locsme.kafka.KafkaAccess;
import io.locsme.kafka.KafkaSettings;
import io.locsme.kafka.Presence;
import io.locsme.kafka.UnavailableException;
import io.locsme.wire.Json;
import io.locsme.wire.Status;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.AuthorizationException;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Listens on the status topic for what the job makes of the configurations of one request. */
public final class Answers implements AutoCloseable {
  private static final Duration WAIT_FOR_JOB = Duration.ofSeconds(30);

  /** A job under another group, or of an earlier release, does not show that it runs. */
  private static final Duration WAIT_UNSEEN = Duration.ofSeconds(3);

  private final String requestId = UUID.randomUUID().toString();
  private final boolean jobSeen;
  private final @Nullable TopicReader reader;

  /** Make it before the request is sent. */
  public Answers(KafkaSettings settings) {
    boolean seen = false;
    TopicReader opened = null;
    try (KafkaAccess access = new KafkaAccess(settings.client())) {
      seen = Presence.of(settings).seemsThere(access);
      List<String> topic = List.of(settings.topics().status());
      access.describe(topic);
      // A committed answer would take until the next checkpoint.
      opened =
          new TopicReader(
              KafkaSettings.overridden(settings.client(), "isolation.level", "read_uncommitted"),
              topic,
              false);
    } catch (UnavailableException | KafkaException e) {
      LoggerFactory.getLogger(Answers.class)
          .warn("The status topic cannot be read: {}", e.getMessage());
    }
    jobSeen = seen;
    reader = opened;
  }

  public String requestId() {
    return requestId;
  }

  public boolean jobSeen() {
    return jobSeen;
  }

  /** The answers that come in time, by array id. Null if this user cannot read them. */
  public @Nullable Map<String, Status.Answer> await(Set<String> arrayIds) throws IOException {
    if (reader == null) {
      return null;
    }
    Map<String, Status.Answer> answers = new HashMap<>();
    Instant deadline = Instant.now().plus(jobSeen ? WAIT_FOR_JOB : WAIT_UNSEEN);
    try {
      while (!answers.keySet().containsAll(arrayIds) && Instant.now().isBefore(deadline)) {
        for (ConsumerRecord<byte[], byte[]> record : reader.poll()) {
          if (record.value() != null && new String(record.value(), UTF_8).contains(requestId)) {
            Status status = Json.MAPPER.readValue(record.value(), Status.class);
            answers.put(status.arrayId(), requireNonNull(status.answer()));
          }
        }
      }
    } catch (AuthorizationException e) {
      return null;
    }
    return answers;
  }

  @Override
  public void close() {
    if (reader != null) {
      reader.close();
    }
  }
}
