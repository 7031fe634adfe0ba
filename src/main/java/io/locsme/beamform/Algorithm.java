package io.locsme.beamform;

import io.locsme.array.ArraySpec;
import io.locsme.array.BadInputException;
import io.locsme.array.Manifold;
import io.locsme.array.Tuning;
import io.locsme.beamform.covariance.Adaptation;
import io.locsme.beamform.weights.ConstrainedLms;
import io.locsme.beamform.weights.DelayAndSum;
import io.locsme.beamform.weights.LocsmeSg;
import io.locsme.beamform.weights.PaperLocsme;
import io.locsme.beamform.weights.PaperLocsmeSg;
import io.locsme.beamform.weights.SampleMatrixInversion;
import io.locsme.beamform.weights.WeightRule;
import io.locsme.beamform.weights.WorstCase;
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
  public static Algorithm of(ArraySpec spec) {
    String name = spec.algorithm();
    return name != null ? named(name) : LOCSME_SG;
  }

  public WeightRule rule(Manifold manifold, Tuning tuning, Adaptation pace) {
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
