package io.locsme.beamform.sources;

import static io.locsme.beamform.sources.FitParameters.FIT;

import io.locsme.array.Direction;
import java.util.Arrays;

/**
 * Estimates the variances νₖ and ν_g from the residuals and their degrees of freedom (MacKay,
 * "Bayesian interpolation", 1992). They decide how far the geometry is trusted.
 */
final class ErrorVariances {

  private ErrorVariances() {}

  /** A hypothesis whose variances are a first guess. */
  static Residuals guessed(
      Likelihood likelihood,
      double[][] mixing,
      Direction[] directions,
      SteeringModel.Phases[] phases) {
    double[] own = new double[mixing.length];
    Arrays.fill(own, 1);
    Residuals plain =
        Residuals.of(
            likelihood, new Hypothesis(mixing, directions, own, FIT.firstShared()), phases);
    double[] guess = new double[mixing.length];
    Arrays.setAll(guess, k -> Math.max(FIT.firstOwn(), plain.misfitOf(k)));
    return plain.withVariances(guess, FIT.firstShared());
  }

  /** {@code fittedVariance} is how much of the residuals the other unknowns can absorb. */
  static Residuals estimated(Residuals residuals, double[][] fittedVariance) {
    Hypothesis at = residuals.at();
    int sensors = residuals.likelihood().sensors();
    double[] weights = new double[at.size()];
    for (int k = 0; k < weights.length; k++) {
      weights[k] = residuals.weightInShared(k);
    }
    double[] freedom = new double[at.size()];
    double[] samplingVariance = new double[at.size()];
    double logSum = 0;
    double allFreedom = 0;
    for (int k = 0; k < at.size(); k++) {
      double[] shares = weights.clone();
      shares[k] -= 1;
      freedom[k] =
          Math.max(
              FIT.negligibleVariance(),
              sensors * (1 - weights[k]) - quadratic(fittedVariance, shares) / at.own()[k]);
      samplingVariance[k] = residuals.likelihood().samplingVariance(at.mixing()[k]);
      logSum +=
          freedom[k]
              * StrictMath.log(Math.max(residuals.ownEnergy(k) / freedom[k], samplingVariance[k]));
      allFreedom += freedom[k];
    }
    // The sources' mean counts as one more degree of freedom, for a source that has few.
    double pooled = StrictMath.exp(logSum / allFreedom);
    double[] own = new double[at.size()];
    double least = FIT.mostOwn();
    for (int k = 0; k < own.length; k++) {
      double left = residuals.ownEnergy(k);
      double prior = Math.min(pooled, FIT.mostPooling() * Math.max(samplingVariance[k], left));
      own[k] =
          Math.min(FIT.mostOwn(), Math.max(samplingVariance[k], (left + prior) / (freedom[k] + 1)));
      least = Math.min(least, own[k]);
    }
    double sharedFreedom =
        sensors
            - (sensors / residuals.precision() + quadratic(fittedVariance, weights)) / at.shared();
    double shared =
        Math.min(
            FIT.mostShared(),
            residuals.sharedEnergy() / Math.max(FIT.negligibleVariance(), sharedFreedom));
    return residuals.withVariances(own, Math.max(shared, FIT.negligibleVariance() * least));
  }

  private static double quadratic(double[][] matrix, double[] v) {
    double sum = 0;
    for (int k = 0; k < v.length; k++) {
      for (int l = 0; l < v.length; l++) {
        sum += v[k] * matrix[k][l] * v[l];
      }
    }
    return sum;
  }

  /** M·log det(diag(ν) + ν_g·11ᵀ), which the evidence pays for wide variances. */
  static double logNormalizer(Residuals residuals) {
    double determinant = residuals.at().shared() * residuals.precision();
    for (double variance : residuals.at().own()) {
      determinant *= variance;
    }
    return residuals.likelihood().sensors() * StrictMath.log(determinant);
  }

  /** About how much evidence lies between two sets of variances: M/2·Σ(Δν/ν)². */
  static double distance(Residuals before, Residuals after) {
    double floor = 1 / before.precision();
    double sum = change(before.at().shared() + floor, after.at().shared() + floor);
    for (int k = 0; k < before.at().size(); k++) {
      sum += change(before.at().own()[k], after.at().own()[k]);
    }
    return before.likelihood().sensors() * sum / 2;
  }

  private static double change(double before, double after) {
    return (after - before) * (after - before) / (after * before);
  }
}
