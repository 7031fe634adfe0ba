package io.locsme.beamform.weights;

import static io.locsme.linalg.ComplexVectors.addScaled;
import static io.locsme.linalg.ComplexVectors.dot;
import static io.locsme.linalg.ComplexVectors.energy;

import io.locsme.beamform.covariance.FalseAlarm;
import io.locsme.beamform.covariance.IntervalStatistics;
import io.locsme.beamform.sources.BeamSources;
import io.locsme.beamform.sources.SourceComponent;
import io.locsme.beamform.state.StateIo;
import io.locsme.linalg.Complex;
import java.io.IOException;
import java.util.Arrays;

/**
 * (32), a hop at a time, kept as the gap from the steady weights to the fast ones. It steps only
 * along the interferers' filters, each normalised by its own power, so all converge alike.
 */
class GradientStep {
  /** μ. Chance adds μ/2 of one hop's error to the fast weights, for each interferer. */
  private static final double STEP = 0.25;

  /** A null that has to move this far, as a share of the weights, is the fit's to find anew. */
  private static final double REACH = 0.2;

  private double[] gap;

  GradientStep(int sensors) {
    gap = new double[2 * sensors];
  }

  double[] gap() {
    return gap;
  }

  /** {@code last} were the steady weights during the hop; the new ones have unit gain on a. */
  void update(
      IntervalStatistics hop, double[] last, BeamSources explanation, double[] steady, double[] a) {
    double[] next = new double[gap.length];
    if (!hop.abrupt() && !hop.isGlimpse()) {
      double[] fast = last.clone();
      addScaled(fast, 1, gap);
      double[] correlation = hop.times(fast); // E[x·ŷ*]
      for (SourceComponent interferer : explanation.interferers()) {
        double[] filter = interferer.filter().clone();
        addScaled(filter, dot(a, filter).times(-1), steady); // blocks the source
        double power = Math.max(explanation.covariance().power(filter), hop.power(filter));
        Complex gain =
            dot(interferer.signature(), gap).minus(dot(filter, correlation).times(STEP / power));
        double reach = REACH * REACH * energy(steady) / energy(filter);
        addScaled(next, gain.times(Math.sqrt(FalseAlarm.share(reach, gain.power()))), filter);
      }
    }
    gap = next;
  }

  final void transfer(StateIo io) throws IOException {
    io.fill(gap);
    if (io.version() == 1) { // its gap lay between two other beams
      Arrays.fill(gap, 0);
    }
  }
}
