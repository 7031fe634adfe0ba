package io.locsme.array;

import org.jspecify.annotations.Nullable;

/**
 * The value of {@code band_hz} or {@code band_offset_hz}. Internal.
 *
 * @param key where it stands in the array file, for messages
 * @param fromTuning whether the edges count from the receiver's tuning
 */
public record Passband(String key, double lowHz, double highHz, boolean fromTuning) {
  static final String ABSOLUTE = "band_hz";
  static final String OFFSET = "band_offset_hz";

  /** Between these two offsets from the tuning. */
  public static Passband ofOffsets(double lowHz, double highHz) {
    return new Passband(OFFSET, lowHz, highHz, true);
  }

  /** Null if the section has neither key. The prefix is the section's own, as in "beams.near.". */
  static @Nullable Passband read(Section section, String prefix) {
    boolean fromTuning = section.has(OFFSET);
    if (fromTuning && section.has(ABSOLUTE)) {
      throw new BadInputException(
          prefix + ABSOLUTE + " and " + OFFSET + " both give the band; leave one out");
    }
    String key = fromTuning ? OFFSET : ABSOLUTE;
    if (!section.has(key)) {
      return null;
    }
    double[] edges = section.numbers(key, 2, Units.HERTZ);
    if (edges[1] <= edges[0] || (!fromTuning && edges[0] < 0)) {
      throw section.wrong(
          key,
          fromTuning
              ? "[low, high], in Hz from the tuning"
              : "[low, high], in Hz from 0"
                  + (edges[0] < 0 ? " (" + OFFSET + " counts from the tuning)" : ""));
    }
    return new Passband(prefix + key, edges[0], edges[1], fromTuning);
  }
}
