package io.locsme.beamform.weights;

import static io.locsme.linalg.ComplexVectors.dot;
import static io.locsme.linalg.ComplexVectors.energy;
import static io.locsme.linalg.ComplexVectors.scaled;

import io.locsme.array.Manifold;
import io.locsme.array.Tuning;
import io.locsme.beamform.Algorithm;
import io.locsme.beamform.covariance.Adaptation;
import io.locsme.beamform.covariance.Covariance;
import io.locsme.beamform.covariance.Innovation;
import io.locsme.linalg.Complex;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One algorithm's weights. They have unit gain on a steering vector of unit length. They are fixed,
 * or they learn from each snapshot as a {@link SnapshotRule}, or after each update interval: {@link
 * PowerInversion} from the covariance, and {@link LocsmeSg} from the sources.
 */
public interface WeightRule {
  /** Each algorithm has a record of its own. */
  interface State {}

  /** The weights that filter the next snapshot. */
  double[] weights();

  /** What is taken off each wᴴx: the output for the sensors' DC offsets. */
  default Complex offset() {
    return Complex.ZERO;
  }

  /** The output for a snapshot that holds a new source, without it if the rule can cancel it. */
  default Complex cancel(Complex output, Innovation innovation, Covariance known) {
    return output;
  }

  /** The algorithm's own variables, by their names in the status. */
  default Map<String, Double> variables() {
    return Map.of();
  }

  /** Null if the algorithm learns nothing. */
  @Nullable State state();

  void restore(State state);

  static WeightRule of(
      Algorithm algorithm, Manifold manifold, Tuning tuning, Adaptation adaptation) {
    return switch (algorithm) {
      case LOCSME_SG, RECONSTRUCT -> new LocsmeSg(manifold);
      case LOCSME -> new PaperLocsme(manifold, adaptation);
      case LOCSME_SG_PAPER -> new PaperLocsmeSg(manifold, tuning, adaptation);
      case SMI -> new SampleMatrixInversion(manifold, tuning, adaptation);
      case SG -> new ConstrainedLms(manifold, tuning);
      case WORST_CASE -> new WorstCase(manifold, tuning);
      case DAS -> new DelayAndSum(manifold);
      case POWER_INVERSION -> new PowerInversion(manifold);
    };
  }

  /** w scaled so that wᴴa = 1, or a itself where w has no usable gain on it. */
  static double[] withUnitGain(double[] w, double[] a) {
    Complex gain = dot(a, w);
    boolean usable = gain.power() > 1e-8 * energy(w) && Double.isFinite(gain.power());
    return usable ? scaled(w, gain.conjugate().times(1 / gain.power())) : a.clone();
  }
}
