package io.locsme.beamform.sources;

import static io.locsme.beamform.sources.FitParameters.FIT;
import static io.locsme.linalg.ComplexVectors.combine;
import static io.locsme.linalg.ComplexVectors.coordinates;
import static io.locsme.linalg.ComplexVectors.energy;

import io.locsme.beamform.covariance.Covariance;
import io.locsme.linalg.ComplexVectors;
import io.locsme.linalg.Scratch;
import java.util.List;

/**
 * The problem that the fit solves. With R = σ²(FFᴴ + I), each source is a plane wave through
 * imperfect sensors, conj(uₖ)∘Ftₖ = h + g + eₖ, and the sources are uncorrelated:
 *
 * <pre>cost = Σ‖eₖ‖²/νₖ + ‖g‖²/ν_g − N·log det[cos(tᵢ, tⱼ)] − M·Σ log ‖tₖ‖²</pre>
 *
 * <p>What the sources send adds the {@link SeparationTerm}.
 */
final class Likelihood {

  /** Under this variance, rounding would spoil the normal equations. */
  private static final double LEAST_VARIANCE = 1e-9;

  private final Covariance covariance;
  private final SteeringModel model;
  private final double[][] factor;
  private final double[][] filters;
  private final double[] scales;
  private final int fitted;
  private final SeparationTerm separation;

  Likelihood(
      Covariance covariance,
      SteeringModel model,
      int beams,
      List<SeparatedSource> separated,
      Scratch scratch) {
    int rank = Math.max(1, covariance.sources());
    int usual = Math.min(FIT.mostSources(), Math.max(1, FIT.mostEntries() / rank));
    int forBeams = Math.min(Math.min(beams, FIT.mostForBeams()), FIT.mostEntriesForBeams() / rank);
    fitted = Math.min(covariance.sources(), Math.max(usual, forBeams));
    this.covariance = covariance;
    this.model = model;

    factor = covariance.factor();
    filters = covariance.filters();
    separation =
        fitted < rank
            ? SeparationTerm.NONE
            : SeparationTerm.of(separated, covariance, filters, scratch);
    scales = new double[factor.length];
    for (int j = 0; j < factor.length; j++) {
      scales[j] = Math.sqrt(sensors() / energy(factor[j]));
    }
  }

  Covariance covariance() {
    return covariance;
  }

  SteeringModel model() {
    return model;
  }

  SeparationTerm separation() {
    return separation;
  }

  /** F. Callers must not change it. */
  double[][] factor() {
    return factor;
  }

  /** The size of t's entry j that makes a steering vector of F's column j alone. */
  double scale(int j) {
    return scales[j];
  }

  int sensors() {
    return covariance.sensors();
  }

  /** K, the length of each t. */
  int rank() {
    return factor.length;
  }

  /** How many sources are fitted. What is uncorrelated with them all is nulled without a fit. */
  int fitted() {
    return fitted;
  }

  boolean fitsAll() {
    return fitted() == rank();
  }

  /**
   * The M of the last term. Where sources are left out of the fit, they gain whatever power the
   * fitted ones lose, so the term is constant.
   */
  int powerWeight() {
    return fitsAll() ? sensors() : 0;
  }

  /**
   * About how many multiplications a Gauss-Newton step takes: the inverse, and the products JᴴJ.
   */
  double stepCost() {
    return stepCost(fitted(), rank());
  }

  /** The same for the most sources that are all fitted. */
  double costliestStep() {
    int most = Math.max(1, Math.min(FIT.mostSources(), sensors() - 1));
    return stepCost(most, most);
  }

  private double stepCost(int sources, int rank) {
    double unknowns = sources * (2.0 * rank + model.angles());
    return unknowns * unknowns * (unknowns + sensors());
  }

  /** N: the independent snapshots, and M more for the Jacobian, so that T stays regular. */
  double count() {
    return covariance.sampleSize().independentSignal() + sensors();
  }

  /** The t whose Ft is nearest to a steering vector. */
  double[] mixingOf(double[] steering) {
    return coordinates(filters, steering);
  }

  /** The filter that passes the source t with unit power, and blocks all that are uncorrelated. */
  double[] filterOf(double[] t) {
    return ComplexVectors.scale(combine(filters, t), 1 / Math.sqrt(covariance.noise() * energy(t)));
  }

  /** The variance that noise alone gives each entry of Ft. */
  double samplingVariance(double[] t) {
    double inverseSnr = energy(t);
    return Math.max(
        LEAST_VARIANCE,
        inverseSnr * (1 + inverseSnr / sensors()) / covariance.sampleSize().independentNoise());
  }
}
