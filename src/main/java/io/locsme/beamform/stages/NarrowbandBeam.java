package io.locsme.beamform.stages;

import static io.locsme.linalg.ComplexVectors.dot;
import static io.locsme.linalg.ComplexVectors.energy;
import static io.locsme.linalg.ComplexVectors.scaled;

import io.locsme.array.Manifold;
import io.locsme.beamform.covariance.Covariance;
import io.locsme.beamform.covariance.Innovation;
import io.locsme.beamform.filterbank.Snapshots;
import io.locsme.beamform.weights.WeightRule;
import io.locsme.linalg.Complex;
import io.locsme.linalg.ComplexVectors;
import org.jspecify.annotations.Nullable;

/**
 * One beam of a {@link NarrowbandBeamformer}.
 *
 * @param gain the factor from the rule's weights, which suit a steering vector of unit length, to
 *     the beam's
 */
public record NarrowbandBeam(Manifold manifold, WeightRule rule, double gain) {
  public record State(WeightRule.@Nullable State rule) {}

  NarrowbandBeam(Manifold manifold, WeightRule rule) {
    this(manifold, rule, gainOf(manifold));
  }

  static double gainOf(Manifold manifold) {
    return 1 / Math.sqrt(energy(manifold.steering(manifold.sector().centre())));
  }

  /** The weights w of y = wᴴx − offset. */
  public double[] weights() {
    return scaled(rule.weights(), gain);
  }

  Complex offset() {
    return rule.offset().times(gain);
  }

  /** An output without the new source in it, if the rule can cancel that. */
  Complex cancel(Complex output, Innovation innovation, Covariance known) {
    return rule.cancel(output.times(1 / gain), innovation, known).times(gain);
  }

  /** Filters snapshots from which nothing is to be learnt. */
  void apply(Snapshots run, float[] output) {
    double[] w = weights();
    double[] x = new double[w.length];
    for (int t = 0; t < run.count(); t++) {
      if (ComplexVectors.load(run.samples(), run.first() + t, x)) {
        Complex y = dot(w, x).minus(offset());
        output[2 * t] = (float) y.re();
        output[2 * t + 1] = (float) y.im();
      }
    }
  }
}
