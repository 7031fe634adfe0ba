package io.locsme.wire;

import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** A record of the rejects topic: where a refused record is, and why it was refused. */
public record Reject(
    @Nullable String arrayId,
    String topic,
    int partition,
    long offset,
    String code,
    String reason) {

  /** The stable values of {@code code}. */
  public enum Code {
    BAD_KEY,
    BAD_RECORD,
    BAD_CONFIG,
    WRONG_SHAPE,
    UNKNOWN_ARRAY,
    TOO_LATE,
    TOO_FAR_BEHIND,
    INTERNAL_ERROR;

    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT);
    }
  }
}
