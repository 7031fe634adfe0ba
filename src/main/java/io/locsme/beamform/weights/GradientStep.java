package io.locsme.beamform.weights;

import static io.locsme.beamform.weights.LocsmeParameters.LOCSME;
import static io.locsme.linalg.ComplexVectors.addScaled;
import static io.locsme.linalg.ComplexVectors.dot;
import static io.locsme.linalg.ComplexVectors.energy;

import io.locsme.beamform.covariance.Covariance;
import io.locsme.beamform.covariance.FalseAlarm;
import io.locsme.beamform.covariance.IntervalStatistics;
import io.locsme.beamform.sources.SourceComponent;
import io.locsme.linalg.Buffers;
import io.locsme.linalg.Complex;
import java.util.List;

/**
 * The gradient step (32), once in each interval. It is kept as the gap from the steady weights to
 * the fast ones. It steps only along the interferers' filters, as a transform-domain LMS filter
 * does. Each is normalised by its own power, so that all converge equally fast.
 */
class GradientStep {

  private final double[] gap;

  GradientStep(int sensors) {
    gap = new double[2 * sensors];
  }

  double[] gap() {
    return gap;
  }

  /** {@code last} were the steady weights during the interval; the new ones have unit gain on a. */
  void update(
      IntervalStatistics interval,
      double[] last,
      Covariance covariance,
      List<SourceComponent> interferers,
      double[] steady,
      double[] a) {
    double[] next = interval.scratch().vector(gap.length);
    if (!interval.abrupt() && !interval.coversEndOnly()) {
      double[] fast = interval.scratch().copy(last);
      addScaled(fast, 1, gap);
      double[] correlation = interval.correlation(fast); // E[x·ŷ*]
      for (SourceComponent interferer : interferers) {
        double[] filter = interval.scratch().copy(interferer.filter());
        addScaled(filter, dot(a, filter).times(-1), steady); // blocks the source
        double power = Math.max(covariance.power(filter), interval.power(filter));
        Complex gain =
            dot(interferer.signature(), gap)
                .minus(dot(filter, correlation).times(LOCSME.stepSize() / power));
        double largest =
            LOCSME.largestGap() * LOCSME.largestGap() * energy(steady) / energy(filter);
        addScaled(next, gain.times(Math.sqrt(FalseAlarm.shrinkage(largest, gain.power()))), filter);
      }
    }
    Buffers.fill(gap, next);
  }

  final void restore(double[] stored) {
    Buffers.fill(gap, stored);
  }
}
