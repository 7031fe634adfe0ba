package io.locsme.beamform.sources;

import static io.locsme.beamform.sources.FitParameters.FIT;

/** Minimises the cost, and after each step estimates the variances anew from what is left. */
final class GaussNewton {

  /** Shares of the Newton step, tried in turn until the cost falls. */
  private static final double[] STEP_LENGTHS = {1, 0.5, 0.25, 0.1, 0.03};

  private GaussNewton() {}

  /** A hypothesis with its negative log evidence, which is infinite if it could not be judged. */
  record Solution(Residuals residuals, double negativeLogEvidence, int steps) {}

  static Solution minimise(Residuals start, int mostSteps) {
    Solution best = new Solution(start, start.at().size() == 0 ? 0 : Double.POSITIVE_INFINITY, 0);
    for (int step = 0; step < mostSteps && start.at().size() > 0; step++) {
      Residuals from = best.residuals();
      Linearization linear = new Linearization(from);
      ParameterCovariance parameters =
          ParameterCovariance.of(linear.hessian(), linear.gradient().length);
      if (parameters == null) {
        break;
      }
      Residuals moved = descend(from, linear, parameters);
      Residuals next = ErrorVariances.estimated(moved, linear.fittedVariance(parameters));
      double normalizer = ErrorVariances.logNormalizer(moved);
      best =
          new Solution(
              next,
              moved.cost() + normalizer + parameters.logVolume() + moved.logScalePrior(),
              step + 1);
      if (from.cost() - moved.cost() + ErrorVariances.distance(moved, next)
          < FIT.settledEvidence()) {
        break;
      }
    }
    return best;
  }

  private static Residuals descend(
      Residuals from, Linearization linear, ParameterCovariance parameters) {
    double[] newton = parameters.step(linear.gradient());
    for (double length : STEP_LENGTHS) {
      Residuals moved = Residuals.of(from.likelihood(), linear.moved(newton, length));
      if (moved.cost() <= from.cost()) {
        return moved;
      }
    }
    return from;
  }
}
