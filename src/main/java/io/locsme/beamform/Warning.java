package io.locsme.beamform;

import java.util.List;
import java.util.Locale;

/** Something that the user should look into. The code is stable; the message is for people. */
public record Warning(String code, String message) {
  /** The codes that this release gives. docs/warnings.md explains each. Internal. */
  public enum Code {
    NO_SOURCE,
    SOURCE_OUTSIDE_SECTOR,
    POOR_FIT,
    INTERFERENCE_LEAK,
    AMBIGUOUS_SOURCES,
    CROWDED_BAND,
    TOO_MANY_SOURCES,
    DC_OFFSET,
    DEAD_CHANNEL,
    CLIPPED_CHANNEL,
    NOISY_CHANNEL,
    COPIED_CHANNEL,
    IQ_IMBALANCE,
    GAIN_STEP,
    MISALIGNED_CHANNEL,
    REVERSED_CHANNEL,
    PHASE_STEP,
    CLOCK_DRIFT,
    CONTRADICTED,
    AMBIGUOUS_GEOMETRY,
    SHORT_FRAME,
    FAR_ORIGIN,
    INVALID_SAMPLES,
    GAP,
    SENSOR_GAP,
    DUPLICATES,
    SILENT,
    STREAM_ABANDONED;

    private final String text = name().toLowerCase(Locale.ROOT);

    public Warning warning(String format, Object... values) {
      return of(text, format, values);
    }

    /** A status may come from a later release, and so hold codes that are not listed here. */
    public boolean matches(Warning warning) {
      return text.equals(warning.code());
    }

    public boolean isAmong(List<Warning> warnings) {
      return warnings.stream().anyMatch(this::matches);
    }

    @Override
    public String toString() {
      return text;
    }
  }

  /** A warning whose message is formatted the same way in every locale. */
  public static Warning of(String code, String format, Object... values) {
    return new Warning(code, String.format(Locale.ROOT, format, values));
  }
}
