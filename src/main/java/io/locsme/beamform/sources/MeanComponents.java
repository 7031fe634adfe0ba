package io.locsme.beamform.sources;

import static io.locsme.beamform.sources.SelectionParameters.SELECTION;
import static io.locsme.linalg.ComplexVectors.addScaled;
import static io.locsme.linalg.ComplexVectors.dot;

import io.locsme.array.Manifold;
import io.locsme.array.Wave;
import java.util.List;

/**
 * The snapshots' mean, split into a wanted carrier at 0 Hz and an offset.
 *
 * @param carrier what belongs in the beam
 * @param offset what does not: DC offsets, and interferers' carriers
 * @param isSource whether the carrier is all that is heard from the sector
 */
public record MeanComponents(double[] carrier, double[] offset, boolean isSource) {
  static MeanComponents of(double[] mean, BeamSources beamSources, Manifold manifold) {

    if (!beamSources.covariance().isDistinct(mean)) {
      return new MeanComponents(
          partOf(beamSources.wanted(), mean), partOf(beamSources.interferers(), mean), false);
    }
    double[] none = new double[mean.length];
    if (beamSources.wanted().isEmpty() && isWaveFromSector(mean, manifold)) {
      return new MeanComponents(mean.clone(), none, true);
    }
    return new MeanComponents(none, mean.clone(), false);
  }

  private static double[] partOf(List<SourceComponent> sources, double[] mean) {
    double[] sum = new double[mean.length];
    for (SourceComponent source : sources) {
      addScaled(sum, dot(source.filter(), mean), source.signature());
    }
    return sum;
  }

  /** Offsets may be any vector, so being nearer to the sector than to elsewhere is not enough. */
  private static boolean isWaveFromSector(double[] mean, Manifold manifold) {
    // A random vector leaves a misfit under m with the probability m^(M−1).
    double left = manifold.subspace().nearest(mean).misfit();
    if (StrictMath.pow(Math.max(0, left), manifold.sensors() - 1)
        > StrictMath.exp(-2 * SELECTION.sectorPrior())) {
      return false;
    }
    Wave wave = manifold.grid().locate(mean);
    return SectorOdds.of(manifold, mean, wave.direction(), Math.max(0, wave.misfit())) > 0;
  }
}
