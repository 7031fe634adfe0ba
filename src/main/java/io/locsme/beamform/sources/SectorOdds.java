package io.locsme.beamform.sources;

import static io.locsme.beamform.sources.SelectionParameters.SELECTION;

import io.locsme.array.Direction;
import io.locsme.array.Manifold;
import io.locsme.array.Wave;
import java.util.List;

/**
 * The log odds that a source lies in the sector. With errors of unknown size, a direction that
 * leaves the misfit m has the likelihood (m + m₀)^(1−M).
 */
final class SectorOdds {

  /**
   * At these log odds against, how far the sector is makes no difference, and is not worked out.
   */
  private static final double HOPELESS = 4 * SELECTION.sectorPrior();

  /** The odds of what is no source at all. */
  static final double NONE = -HOPELESS;

  private SectorOdds() {}

  /** For a source whose own direction leaves {@code least}. */
  static double of(Manifold manifold, double[] signature, Direction direction, double least) {
    int exponent = exponent(manifold);
    double inside = leastInside(manifold, signature, direction, least);
    double anywhere = Math.min(least, inside);
    // A vector that is no wave leaves 1 − 1/M everywhere, whose likelihood is e.
    double outside =
        logSum(
            -SELECTION.sectorPrior()
                - exponent * StrictMath.log(anywhere + SELECTION.leastMisfit()),
            1);
    return -exponent * StrictMath.log(inside + SELECTION.leastMisfit()) - outside;
  }

  /** One beam's odds, without the sources that lie in another beam's sector and not in its own. */
  static double[] unclaimed(List<double[]> all, int beam) {
    double[] own = all.get(beam).clone();
    for (double[] other : all) {
      for (int k = 0; k < own.length; k++) {
        if (other[k] > Math.max(0, all.get(beam)[k]) + SELECTION.likelyOdds()) {
          own[k] = Math.min(own[k], -HOPELESS);
        }
      }
    }
    return own;
  }

  /** Two sensors count as three, or no misfit at all could outweigh the prior. */
  private static int exponent(Manifold manifold) {
    return Math.max(2, manifold.sensors() - 1);
  }

  private static double leastInside(
      Manifold manifold, double[] signature, Direction direction, double least) {
    if (manifold.sector().contains(direction)) {
      return least;
    }
    double bound = manifold.subspace().misfitBound(signature);
    if (exponent(manifold)
            * StrictMath.log((bound + SELECTION.leastMisfit()) / (least + SELECTION.leastMisfit()))
        > HOPELESS) {
      return bound;
    }
    Wave sample = manifold.subspace().nearest(signature);
    boolean close = sample.misfit() < least + SELECTION.betweenSamples();
    return Math.max(0, close ? manifold.grid().leastInSector(sample, signature) : sample.misfit());
  }

  /** log(eᵃ + eᵇ). */
  static double logSum(double a, double b) {
    return Math.max(a, b) + StrictMath.log1p(StrictMath.exp(-Math.abs(a - b)));
  }
}
