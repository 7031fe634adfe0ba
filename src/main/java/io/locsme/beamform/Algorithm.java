package io.locsme.beamform;

import io.locsme.array.BadInputException;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/** The ways to choose weights. docs/internals/algorithms.md gives each recursion. */
public enum Algorithm {
  LOCSME_SG,
  RECONSTRUCT,
  LOCSME,
  LOCSME_SG_PAPER,
  SMI,
  SG,
  WORST_CASE,
  DAS,
  POWER_INVERSION;

  /** The algorithm with this name, as array files spell it. */
  public static Algorithm named(String name) {
    for (Algorithm algorithm : values()) {
      if (algorithm.toString().equalsIgnoreCase(name.strip().replace('_', '-'))) {
        return algorithm;
      }
    }
    throw new BadInputException(
        "unknown algorithm '"
            + name
            + "'; choose from "
            + Arrays.toString(values())
            + ", or extract for sound");
  }

  /** Those that form a beam toward a source in a sector. Internal. */
  public static List<Algorithm> followingSource() {
    return Arrays.stream(values()).filter(one -> one != POWER_INVERSION).toList();
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
