package io.locsme.beamform;

import java.util.Locale;

/** Something that the user should look into. The code is stable; the message is for people. */
public record Warning(String code, String message) {
  /** A warning whose message is formatted the same way in every locale. */
  public static Warning of(String code, String format, Object... values) {
    return new Warning(code, String.format(Locale.ROOT, format, values));
  }
}
