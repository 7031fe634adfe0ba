package io.locsme.beamform.covariance;

import static io.locsme.linalg.ComplexVectors.energy;

import io.locsme.linalg.Ldl;
import io.locsme.linalg.Products;
import io.locsme.linalg.Scratch;
import java.util.Arrays;

/**
 * A hop's power outside the leading modes that is in step with their outputs. A source that moves
 * leaves such power; one that only fades does not.
 */
final class SubspaceLeakage {
  private SubspaceLeakage() {}

  /** For each number of leading modes, up to that of the sources. */
  static double[] of(IntervalStatistics hop, int sources, Scratch scratch) {
    double[] beyond = new double[sources + 1];
    if (sources == 0) {
      return beyond;
    }
    // The outputs are made uncorrelated first, or two modes would both claim one source's spill.
    double floor = Covariance.FLOOR * hop.energy();
    Ldl apart = Ldl.of(hop.leading(sources, scratch), floor, scratch);
    double[][] products =
        Products.times(Arrays.copyOf(hop.products(), sources), apart.columns(), scratch);
    double[][] inner = Products.times(hop.leading(sources, scratch), apart.columns(), scratch);
    for (int j = 0; j < sources; j++) {
      double output = hop.count().snapshots() * Math.max(floor, apart.pivots()[j]);
      double rest = energy(products[j]);
      for (int k = j; k < sources; k++) {
        rest -= inner[j][2 * k] * inner[j][2 * k] + inner[j][2 * k + 1] * inner[j][2 * k + 1];
        beyond[k + 1] += Math.max(0, rest) / output;
      }
    }
    return beyond;
  }
}
