package io.locsme.beamform;

import io.locsme.array.ArraySpec;
import io.locsme.array.BadInputException;
import io.locsme.array.Manifold;
import io.locsme.array.Tuning;
import io.locsme.beamform.rule.ConstrainedLms;
import io.locsme.beamform.rule.DelayAndSum;
import io.locsme.beamform.rule.LocsmeSg;
import io.locsme.beamform.rule.PaperLocsme;
import io.locsme.beamform.rule.PaperLocsmeSg;
import io.locsme.beamform.rule.SampleMatrixInversion;
import io.locsme.beamform.rule.WeightRule;
import io.locsme.beamform.rule.WorstCase;
import io.locsme.beamform.track.Pace;
import java.util.Arrays;
import java.util.Locale;

/** The ways to choose weights. docs/algorithms.md gives each recursion. */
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

  /** The stated one, or the default for narrowband arrays. */
  static Algorithm of(ArraySpec spec) {
    String name = spec.algorithm();
    return name != null ? named(name) : LOCSME_SG;
  }

  WeightRule rule(Manifold manifold, Tuning tuning, Pace pace) {
    return switch (this) {
      case LOCSME_SG, RECONSTRUCT -> new LocsmeSg(manifold);
      case LOCSME -> new PaperLocsme(manifold, pace);
      case LOCSME_SG_PAPER -> new PaperLocsmeSg(manifold, tuning, pace);
      case SMI -> new SampleMatrixInversion(manifold, tuning, pace);
      case SG -> new ConstrainedLms(manifold, tuning);
      case WORST_CASE -> new WorstCase(manifold, tuning);
      case DAS -> new DelayAndSum(manifold);
    };
  }
}
