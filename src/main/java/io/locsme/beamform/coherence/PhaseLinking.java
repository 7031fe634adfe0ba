package io.locsme.beamform.coherence;

import static io.locsme.linalg.ComplexVectors.combine;
import static io.locsme.linalg.ComplexVectors.conjugateProduct;
import static io.locsme.linalg.ComplexVectors.entry;
import static io.locsme.linalg.ComplexVectors.realDot;

import io.locsme.linalg.HermitianEigen;
import io.locsme.linalg.Phasors;
import java.util.Arrays;

/**
 * Finds the phases by which the sensors have turned between two covariances of one scene, so that R
 * = DR₀Dᴴ. The negative log likelihood is tr(R₀⁻¹DᴴRD) = dᴴ(conj(R₀⁻¹)∘R)d, which that matrix's
 * last eigenvector makes least. This is EMI (Ansari, De Zan and Bamler, "Efficient phase estimation
 * for interferogram stacks", 2018). It holds for any number of sources.
 */
final class PhaseLinking {
  private final double[][] product;

  PhaseLinking(double[][] earlierInverse, Coherences later) {
    product = new double[later.sensors()][];
    Arrays.setAll(product, n -> conjugateProduct(earlierInverse[n], later.columns()[n]));
  }

  /** For each sensor, if these turns are undone. It is near 1 if the two then agree. */
  double cost(double[] turns) {
    double[] d = Phasors.ofTurns(turns);
    return realDot(d, combine(product, d)) / turns.length;
  }

  /** The likeliest turns, unwrapped so that they span as little as they can. */
  double[] turns() {
    double[] d = HermitianEigen.of(product).vectors()[product.length - 1];
    double[] turns = new double[product.length];
    Arrays.setAll(turns, m -> entry(d, m).angle() / (2 * Math.PI));
    double[] sorted = Arrays.stream(turns).sorted().toArray();
    double lowest = sorted[0];
    double widest = 1 + sorted[0] - sorted[sorted.length - 1];
    for (int k = 1; k < sorted.length; k++) {
      if (sorted[k] - sorted[k - 1] > widest) {
        widest = sorted[k] - sorted[k - 1];
        lowest = sorted[k];
      }
    }
    for (int m = 0; m < turns.length; m++) {
      turns[m] += (turns[m] < lowest ? 1 : 0) - lowest;
    }
    return turns;
  }
}
