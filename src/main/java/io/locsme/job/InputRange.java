package io.locsme.job;

import io.locsme.array.BadInputException;
import io.locsme.connect.InputEnd;
import io.locsme.kafka.KafkaAccess;
import java.time.Duration;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.format.DateTimeParseException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Collectors;
import org.apache.flink.connector.kafka.source.enumerator.initializer.OffsetsInitializer;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.consumer.OffsetResetStrategy;
import org.apache.kafka.common.TopicPartition;

/**
 * The settings {@code start} and {@code end}. Where they name places in the topic, it asks the
 * broker.
 */
final class InputRange {
  private static final Duration CLOCK_ERROR = Duration.ofMinutes(1);

  private final JobOptions options;
  private final String topic;

  InputRange(JobOptions options) {
    this.options = options;
    this.topic = options.kafka().topics().snapshots();
  }

  @SuppressWarnings("deprecation") // the connector still takes the old enum
  OffsetsInitializer start() {
    String value = options.get("start");
    if (namesOffsets(value)) {
      return OffsetsInitializer.offsets(
          offsets("start", lookUp(OffsetSpec.latest())).entrySet().stream()
              .collect(
                  Collectors.toMap(
                      entry -> new TopicPartition(topic, entry.getKey()), Map.Entry::getValue)));
    }
    return switch (value) {
      case "committed" -> OffsetsInitializer.committedOffsets(OffsetResetStrategy.EARLIEST);
      case "earliest" -> OffsetsInitializer.earliest();
      case "latest" -> OffsetsInitializer.latest();
      default -> {
        Instant time = time("start", "committed, earliest");
        if (time.isAfter(Instant.now().plus(CLOCK_ERROR))) {
          throw new BadInputException(
              "locsme.start is in the future; check its time zone, or use latest");
        }
        yield OffsetsInitializer.timestamp(time.toEpochMilli());
      }
    };
  }

  /** Partitions for which the setting finds no offset are read to where they end now. */
  InputEnd end() {
    String value = options.get("end");
    if (value.equals("never")) {
      return new InputEnd.Never();
    }
    Instant time = value.equals("latest") || namesOffsets(value) ? null : time("end", "never");
    if (time != null && time.isAfter(Instant.now())) {
      return new InputEnd.AtTime(time.toEpochMilli());
    }
    Map<Integer, Long> ends = new HashMap<>(lookUp(OffsetSpec.latest()));
    if (time != null) {
      lookUp(OffsetSpec.forTimestamp(time.toEpochMilli()))
          .forEach(
              (partition, offset) ->
                  ends.computeIfPresent(partition, (same, end) -> offset < 0 ? end : offset));
    } else if (namesOffsets(value)) {
      ends.putAll(offsets("end", ends));
    }
    return new InputEnd.AtOffsets(ends);
  }

  private Map<Integer, Long> lookUp(OffsetSpec wanted) {
    try (KafkaAccess access = new KafkaAccess(options.kafka().client())) {
      return access.offsets(topic, wanted);
    }
  }

  private static boolean namesOffsets(String value) {
    return Arrays.stream(value.split(",", -1))
        .allMatch(entry -> entry.matches("\\d{1,9}=\\d{1,18}"));
  }

  private Map<Integer, Long> offsets(String name, Map<Integer, Long> ends) {
    Map<Integer, Long> offsets = new HashMap<>();
    for (String entry : options.get(name).split(",", -1)) {
      String[] parts = entry.split("=", 2);
      int partition = Integer.parseInt(parts[0]);
      long offset = Long.parseLong(parts[1]);
      Long end = ends.get(partition);
      if (end == null) {
        throw new BadInputException(
            JobOptions.PREFIX
                + name
                + " names partition "
                + partition
                + ", but "
                + topic
                + " has only 0 to "
                + (ends.size() - 1));
      }
      // The consumer would fall back to the partition's beginning.
      if (name.equals("start") && offset > end) {
        throw new BadInputException(
            "locsme.start is past the end of partition "
                + partition
                + "; give an offset up to "
                + end);
      }
      offsets.put(partition, offset);
    }
    return offsets;
  }

  private Instant time(String name, String words) {
    try {
      return Instant.ofEpochMilli(
          Math.max(0, OffsetDateTime.parse(options.get(name)).toInstant().toEpochMilli()));
    } catch (DateTimeParseException | ArithmeticException e) {
      throw new BadInputException(
          JobOptions.PREFIX
              + name
              + " must be "
              + words
              + ", latest, a time such as 2026-01-31T12:00:00Z, or offsets by partition such as"
              + " 0=120,1=98; not '"
              + options.get(name)
              + "'",
          e);
    }
  }
}
