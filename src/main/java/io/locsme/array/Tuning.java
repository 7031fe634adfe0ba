package io.locsme.array;

import java.util.HashMap;
import java.util.Map;

/** Optional settings. The defaults suit most arrays; docs/array-file.md explains each. */
public final class Tuning {
  public static final Tuning DEFAULT = new Tuning(Map.of());

  private final Map<String, Double> values;

  private Tuning(Map<String, Double> values) {
    this.values = values;
  }

  /**
   * These settings with one more: {@code noise_power}, {@code memory}, {@code loading}, {@code
   * step} or {@code error_bound}.
   */
  public Tuning with(String name, double value) {
    double[] limits =
        switch (name) {
          case "noise_power" -> new double[] {1e-60, 1e60};
          case "memory" -> new double[] {64, 1e9};
          case "loading" -> new double[] {0, 1e9};
          case "step" -> new double[] {1e-9, 1};
          case "error_bound" -> new double[] {0, 0.99};
          default -> throw new BadInputException("there is no setting called " + name);
        };
    if (!(value >= limits[0] && value <= limits[1])) {
      throw new BadInputException(
          name + " must be from " + limits[0] + " to " + limits[1] + ", not " + value);
    }
    Map<String, Double> more = new HashMap<>(values);
    more.put(name, value);
    return new Tuning(more);
  }

  public double get(String name, double fallback) {
    return values.getOrDefault(name, fallback);
  }

  /** From an array file. */
  static Tuning read(Section root) {
    Tuning result =
        root.has("noise_power")
            ? DEFAULT.with("noise_power", root.positive("noise_power", Units.NONE))
            : DEFAULT;
    if (root.has("tuning")) {
      String[] names = {"memory", "loading", "step", "error_bound"};
      Section section = root.section("tuning", names);
      for (String name : names) {
        result = section.has(name) ? result.with(name, section.number(name)) : result;
      }
    }
    return result;
  }
}
