package io.locsme.page;

import com.fasterxml.jackson.annotation.JsonValue;
import java.util.Locale;

/** How a beam is doing, in a word. The page gives each its label and its sign. */
public enum Health {
  SILENT,
  /** The job has yet to filter the latest samples. */
  BEHIND,
  POOR,
  /** It has a warning, which may also put its SINR in doubt. */
  CHECK,
  NO_SOURCE,
  WEAK,
  GOOD,
  /** Power inversion has jammers to null. */
  NULLING,
  /** It wants no source, and so has no SINR. */
  LISTENING,
  UNKNOWN;

  /** Above this SINR, most signals can be understood or decoded. */
  private static final double GOOD_DB = 10;

  /** Under 0 dB, the beam holds more interference and noise than signal. */
  static Health of(double sinrDb) {
    return sinrDb < 0 ? POOR : sinrDb < GOOD_DB ? WEAK : GOOD;
  }

  @JsonValue
  String word() {
    return name().toLowerCase(Locale.ROOT);
  }
}
