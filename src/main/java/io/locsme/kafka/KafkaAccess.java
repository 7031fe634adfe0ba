package io.locsme.kafka;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.ExecutionException;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.DescribeTopicsOptions;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.KafkaFuture;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.SaslAuthenticationException;
import org.apache.kafka.common.errors.SslAuthenticationException;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.errors.TransactionalIdNotFoundException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.apache.kafka.common.utils.Utils;
import org.jspecify.annotations.Nullable;

/** A short connection for checks and look-ups, whose failures say what to do. */
public final class KafkaAccess implements AutoCloseable {
  private static final int QUICK_MILLIS = 6000;

  /** For a broker that accepts connections, and may only be busy. */
  static final int PATIENT_MILLIS = 30_000;

  private static final String HOW_TO_ADD_JARS =
      "name its jar in LOCSME_CLASSPATH for a command, or with 'flink run -C file:///PATH.jar' for"
          + " the job";

  final Admin admin;
  private final String brokers;

  public KafkaAccess(Properties kafka) {
    brokers = kafka.getProperty("bootstrap.servers");
    try {
      admin =
          Admin.create(
              KafkaSettings.overridden(
                  kafka,
                  "default.api.timeout.ms",
                  Integer.toString(PATIENT_MILLIS),
                  "request.timeout.ms",
                  Integer.toString(PATIENT_MILLIS)));
    } catch (KafkaException e) {
      // A parser's message about the JAAS line may quote the password.
      boolean secret =
          root(e) instanceof IllegalArgumentException && kafka.containsKey("sasl.jaas.config");
      throw new UnavailableException(
          "the Kafka settings for "
              + brokers
              + " are unusable: "
              + (secret ? "sasl.jaas.config is malformed" : root(e).getMessage())
              + (lacksClass(root(e)) ? "; " + HOW_TO_ADD_JARS : ""));
    }
  }

  /** As Kafka words it for a class that a setting names, and as Java does for a login module. */
  private static boolean lacksClass(Throwable cause) {
    String message = String.valueOf(cause.getMessage());
    return cause instanceof ClassNotFoundException
        || cause instanceof NoClassDefFoundError
        || message.contains("could not be found")
        || message.contains("No LoginModule found");
  }

  /** Checks that the broker answers and has these topics. */
  public static void check(Properties kafka, List<String> topics) {
    try (KafkaAccess access = new KafkaAccess(kafka)) {
      access.describe(topics);
    }
  }

  /** The topics, each with what this user may do to it. */
  public List<TopicDescription> describe(List<String> topics) {
    Map<String, KafkaFuture<TopicDescription>> answers = ask(topics, QUICK_MILLIS);
    if (failure(requireNonNull(answers.get(topics.get(0)))) instanceof TimeoutException) {
      if (Arrays.stream(brokers.split(",", -1)).noneMatch(KafkaAccess::listens)) {
        throw new UnavailableException(
            "no Kafka broker answered at "
                + brokers
                + "; check the address, and that the broker runs");
      }
      answers = ask(topics, PATIENT_MILLIS);
    }
    List<TopicDescription> found = new ArrayList<>();
    List<String> missing = new ArrayList<>();
    for (String topic : topics) {
      KafkaFuture<TopicDescription> answer = requireNonNull(answers.get(topic));
      if (failure(answer) instanceof UnknownTopicOrPartitionException) {
        missing.add(topic);
      } else {
        found.add(get(answer, "the topic " + topic));
      }
    }
    if (!missing.isEmpty()) {
      throw new UnavailableException(
          "Kafka at "
              + brokers
              + " has no topic "
              + String.join(", ", missing)
              + "; create it with kafka-topics.sh, or correct the topic prefix");
    }
    return found;
  }

  private Map<String, KafkaFuture<TopicDescription>> ask(List<String> topics, int millis) {
    return admin
        .describeTopics(
            topics, new DescribeTopicsOptions().timeoutMs(millis).includeAuthorizedOperations(true))
        .topicNameValues();
  }

  /** Whether something accepts connections at {@code host:port}. */
  public static boolean listens(String address) {
    String host = Utils.getHost(address.strip());
    Integer port = Utils.getPort(address.strip());
    try (Socket socket = new Socket()) {
      socket.connect(new InetSocketAddress(host, port), 2000);
      // TCP lets a socket connect to itself, if it is given the very port that it asks for.
      return !socket.getLocalSocketAddress().equals(socket.getRemoteSocketAddress());
    } catch (IOException | RuntimeException refused) {
      return false;
    }
  }

  /** For each partition, the offset that the specification finds; -1 where it finds none. */
  public Map<Integer, Long> offsets(String topic, OffsetSpec wanted) {
    int partitions = describe(List.of(topic)).get(0).partitions().size();
    List<Integer> all = IntStream.range(0, partitions).boxed().toList();
    return get(offsets(admin, topic, all, wanted), "the topic " + topic);
  }

  /** Records of open transactions count too. */
  public static KafkaFuture<Map<Integer, Long>> offsets(
      Admin admin, String topic, Collection<Integer> partitions, OffsetSpec wanted) {
    return admin
        .listOffsets(
            partitions.stream()
                .collect(
                    Collectors.toMap(
                        number -> new TopicPartition(topic, number), number -> wanted)))
        .all()
        .thenApply(
            found ->
                found.entrySet().stream()
                    .collect(
                        Collectors.toMap(
                            entry -> entry.getKey().partition(),
                            entry -> entry.getValue().offset())));
  }

  public void commit(String group, Map<TopicPartition, OffsetAndMetadata> offsets) {
    get(admin.alterConsumerGroupOffsets(group, offsets).all(), "the group " + group);
  }

  /** Whether the broker has never heard of this transactional id, or has forgotten it. */
  public boolean isUnknownTransaction(String id) {
    return failure(admin.describeTransactions(List.of(id)).description(id))
        instanceof TransactionalIdNotFoundException;
  }

  /** Waits for the answer. Null if it is no failure. */
  static @Nullable Throwable failure(KafkaFuture<?> answer) {
    try {
      answer.get();
      return null;
    } catch (ExecutionException e) {
      return e.getCause();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new UnavailableException("interrupted while reaching Kafka");
    }
  }

  <T> T get(KafkaFuture<T> answer, String subject) {
    Throwable failure = failure(answer);
    if (failure != null) {
      throw new UnavailableException(explain(failure, subject));
    }
    return answer.toCompletionStage().toCompletableFuture().join();
  }

  private String explain(Throwable cause, String subject) {
    if (cause instanceof SaslAuthenticationException) {
      return "Kafka at "
          + brokers
          + " refused the login; check the user name and password in sasl.jaas.config";
    }
    if (cause instanceof SslAuthenticationException) {
      return "the TLS handshake with "
          + brokers
          + " failed ("
          + root(cause).getMessage()
          + "); check the trust store and the host name";
    }
    if (cause instanceof AuthorizationException) {
      return "this user may not use " + subject + "; grant it in Kafka's ACLs";
    }
    if (cause instanceof TimeoutException) {
      return "no Kafka broker answered at "
          + brokers
          + " within "
          + PATIENT_MILLIS / 1000
          + " s, though the port is open; check security.protocol, and the broker's"
          + " advertised.listeners";
    }
    return "Kafka at " + brokers + " cannot be used for " + subject + ": " + cause.getMessage();
  }

  static Throwable root(Throwable error) {
    return error.getCause() == null ? error : root(error.getCause());
  }

  @Override
  public void close() {
    admin.close(Duration.ZERO);
  }
}
