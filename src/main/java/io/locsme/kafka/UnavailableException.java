package io.locsme.kafka;

/** Kafka or the cluster cannot be reached, refuses this user, or lacks a topic. */
public final class UnavailableException extends RuntimeException {
  private static final long serialVersionUID = 1;

  public UnavailableException(String message) {
    super(message, null, false, false);
  }
}
