package io.locsme.beamform.weights;

import static io.locsme.linalg.ComplexVectors.dot;
import static io.locsme.linalg.ComplexVectors.energy;
import static io.locsme.linalg.ComplexVectors.scaled;

import io.locsme.beamform.covariance.Covariance;
import io.locsme.beamform.covariance.CovarianceTracker;
import io.locsme.beamform.covariance.Innovation;
import io.locsme.beamform.covariance.IntervalStatistics;
import io.locsme.beamform.sources.BeamSources;
import io.locsme.beamform.state.StateIo;
import io.locsme.linalg.Complex;
import java.io.IOException;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One algorithm's way to choose weights. They have unit gain on a steering vector of unit length.
 */
public interface WeightRule {
  /** The weights that filter the next snapshot. */
  double[] weights();

  /** Whether {@link #adapt} wants every snapshot. */
  default boolean adaptsEachSnapshot() {
    return false;
  }

  /** Learns from a finite snapshot that is not all zero. The noise power is 0 while unknown. */
  default void adapt(double[] x, double noise) {}

  /** Offers a better presumed steering vector, found from other frequencies. */
  default void steer(double[] steering) {}

  /** Learns at the end of a hop. */
  default void update(IntervalStatistics hop, Covariance covariance, CovarianceTracker scene) {}

  /** What is taken off each wᴴx: the output for the sensors' DC offsets. */
  default Complex offset() {
    return Complex.ZERO;
  }

  /** The output for a snapshot that holds something new, given wᴴx less the offset. */
  default Complex guarded(Complex output, Innovation novelty, Covariance known) {
    return output;
  }

  /** Whether the weights come from a fit, through {@link #follow}. */
  default boolean followsFit() {
    return false;
  }

  /**
   * Learns from the fit at the end of a hop. The hop is null where a beam joins a scene that is
   * already known.
   */
  default void follow(
      @Nullable IntervalStatistics hop, BeamSources explanation, CovarianceTracker scene) {}

  /** The algorithm's own variables, by their names in the status. */
  default Map<String, Double> variables() {
    return Map.of();
  }

  void transfer(StateIo io) throws IOException;

  /** w scaled so that wᴴa = 1, or a itself where w has no usable gain on it. */
  static double[] withUnitGain(double[] w, double[] a) {
    Complex gain = dot(a, w);
    boolean usable = gain.power() > 1e-8 * energy(w) && Double.isFinite(gain.power());
    return usable ? scaled(w, gain.conjugate().times(1 / gain.power())) : a.clone();
  }
}
