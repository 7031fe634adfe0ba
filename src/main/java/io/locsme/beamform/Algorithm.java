package io.locsme.beamform;

import io.locsme.array.BadInputException;
import java.util.Arrays;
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
  DAS;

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

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
