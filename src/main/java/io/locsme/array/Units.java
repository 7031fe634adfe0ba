package io.locsme.array;

import java.math.BigDecimal;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The units that may follow a number of one kind.
 *
 * @param powers each unit's power of ten, by its name in lower case; "" is for a bare number
 * @param form what to type, for a refusal
 */
record Units(Map<String, Integer> powers, String form) {
  private static final Pattern QUANTITY =
      Pattern.compile("([-+]?(?:\\d++(?:\\.\\d*+)?|\\.\\d++)(?:[eE][-+]?\\d++)?)\\s*+(.*)");

  static final Units NONE =
      new Units(Map.of("", 0), "plain numbers such as 0.5 or 1.2e9, with no unit");

  static final Units HERTZ =
      new Units(Map.of(), "numbers in Hz, or with a unit as in 48 kHz or 433.92 MHz")
          .and(0, "", "hz", "sps", "s/s")
          .and(3, "k", "khz", "ksps", "ks/s")
          .and(6, "m", "mhz", "msps", "ms/s")
          .and(9, "g", "ghz", "gsps", "gs/s");

  static final Units DEGREES =
      new Units(Map.of(), "numbers in degrees").and(0, "", "°", "º", "deg", "degrees");

  static final Units DECIBELS = new Units(Map.of(), "numbers in dB").and(0, "", "db");

  static final Units SAMPLES =
      new Units(Map.of(), "numbers of samples").and(0, "", "sample", "samples");

  static final Units SPEED = new Units(Map.of(), "numbers in m/s").and(0, "", "m/s");

  /** Lengths that name their unit, as meters. */
  static final Units LENGTHS =
      new Units(Map.of(), "lengths such as 0.2 m, 20 cm or 200 mm")
          .and(0, "m", "meter", "meters", "metre", "metres")
          .and(-2, "cm", "centimeter", "centimeters", "centimetre", "centimetres")
          .and(-3, "mm", "millimeter", "millimeters", "millimetre", "millimetres");

  Units and(int power, String... names) {
    Map<String, Integer> more = new HashMap<>(powers);
    for (String name : names) {
      more.put(name, power);
    }
    return new Units(Map.copyOf(more), form);
  }

  /** NaN unless the text is a finite number in one of these units. */
  double parse(String text) {
    Matcher parts = QUANTITY.matcher(text.strip());
    if (!parts.matches()) {
      return Double.NaN;
    }
    String unit = parts.group(2);
    Integer power = powers.get(unit.toLowerCase(Locale.ROOT));
    double number = Double.parseDouble(parts.group(1));
    boolean milliOrMega = power != null && power == 6 && unit.matches("m|mH.|mS.*");
    if (power == null || milliOrMega || !Double.isFinite(number)) {
      return Double.NaN;
    }
    // In decimal, so that 5 cm is the same number as 0.05.
    return power == 0 ? number : BigDecimal.valueOf(number).scaleByPowerOfTen(power).doubleValue();
  }
}
