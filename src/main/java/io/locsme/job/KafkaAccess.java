package io.locsme.job;

import static java.util.Objects.requireNonNull;

import io.locsme.array.UserText;
import java.io.IOException;
import java.io.StringReader;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.ExecutionException;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.DescribeTopicsOptions;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.KafkaFuture;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.SaslAuthenticationException;
import org.apache.kafka.common.errors.SslAuthenticationException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;

/** Checks, within seconds, that Kafka can be used, and says why not. */
public final class KafkaAccess {
  private static final int TIMEOUT_MILLIS = 6000;

  /** Kafka cannot be reached, refuses the login, or lacks a topic. */
  public static final class UnavailableException extends RuntimeException {
    private static final long serialVersionUID = 1;

    public UnavailableException(String message) {
      super(message, null, false, false);
    }
  }

  private KafkaAccess() {}

  public static Properties readProperties(Path file) {
    Properties properties = new Properties();
    try {
      properties.load(new StringReader(UserText.read(file)));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return properties;
  }

  /** The user's properties over these defaults, given as key, value, key, value. */
  public static Properties withDefaults(Properties user, String... defaults) {
    Properties properties = new Properties();
    for (int i = 0; i < defaults.length; i += 2) {
      properties.setProperty(defaults[i], defaults[i + 1]);
    }
    properties.putAll(user);
    return properties;
  }

  public static void check(Properties kafka, List<String> topics) {
    String brokers = kafka.getProperty("bootstrap.servers");
    Admin admin;
    try {
      admin = Admin.create(kafka);
    } catch (KafkaException e) {
      // A parser's message about the JAAS line may quote the password.
      boolean secret =
          root(e) instanceof IllegalArgumentException && kafka.containsKey("sasl.jaas.config");
      throw new UnavailableException(
          "the Kafka settings for "
              + brokers
              + " are unusable: "
              + (secret ? "sasl.jaas.config is malformed" : root(e).getMessage()));
    }
    try {
      List<String> missing = new ArrayList<>();
      Map<String, ? extends KafkaFuture<?>> answers =
          admin
              .describeTopics(topics, new DescribeTopicsOptions().timeoutMs(TIMEOUT_MILLIS))
              .topicNameValues();
      for (String topic : topics) {
        try {
          requireNonNull(answers.get(topic)).get();
        } catch (ExecutionException e) {
          if (!(e.getCause() instanceof UnknownTopicOrPartitionException)) {
            throw new UnavailableException(explain(requireNonNull(e.getCause()), brokers, topic));
          }
          missing.add(topic);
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
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new UnavailableException("interrupted while reaching Kafka");
    } finally {
      admin.close(Duration.ZERO);
    }
  }

  private static String explain(Throwable cause, String brokers, String topic) {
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
      return "this user may not use the topic " + topic + "; grant it in Kafka's ACLs";
    }
    if (cause instanceof org.apache.kafka.common.errors.TimeoutException) {
      return "no Kafka broker answered at "
          + brokers
          + " within "
          + TIMEOUT_MILLIS / 1000
          + " s; check the address, that the broker runs, and security.protocol";
    }
    return "Kafka at "
        + brokers
        + " cannot be used for the topic "
        + topic
        + ": "
        + cause.getMessage();
  }

  private static Throwable root(Throwable error) {
    return error.getCause() == null ? error : root(error.getCause());
  }
}
