package io.locsme.beamform.sources;

import static io.locsme.linalg.ComplexVectors.addScaled;
import static io.locsme.linalg.ComplexVectors.combine;
import static io.locsme.linalg.ComplexVectors.conjugateProduct;
import static io.locsme.linalg.ComplexVectors.dot;
import static io.locsme.linalg.ComplexVectors.energy;
import static io.locsme.linalg.ComplexVectors.misfit;
import static io.locsme.linalg.ComplexVectors.scale;
import static io.locsme.linalg.ComplexVectors.scaled;
import static io.locsme.linalg.ComplexVectors.squaredDistance;

import io.locsme.beamform.covariance.FalseAlarm;
import io.locsme.linalg.Bases;
import io.locsme.linalg.Complex;

/** What a hypothesis leaves unexplained. The sensors' errors g follow from it in closed form. */
final class Residuals {
  private final Likelihood likelihood;
  private final Hypothesis at;
  private final SteeringModel.Phases[] phases;
  private final double[][] aligned;
  private final double[] ownEnergies;
  private final double[] responses;
  private final double sharedEnergy;
  private final double precision;
  private final double dependence;
  private final double separation;
  private final double cost;

  static Residuals of(Likelihood likelihood, Hypothesis at) {
    return of(likelihood, at, likelihood.model().at(at.directions()));
  }

  /** Those of other columns of T, with the same directions and variances. */
  Residuals withMixing(Likelihood next, double[][] mixing) {
    Hypothesis other = new Hypothesis(mixing, at.directions(), at.own(), at.shared());
    return next.model().equals(likelihood.model()) ? of(next, other, phases) : of(next, other);
  }

  /** The phases are those of the hypothesis's directions. */
  static Residuals of(Likelihood likelihood, Hypothesis at, SteeringModel.Phases[] phases) {
    double[][] aligned = new double[at.size()][];
    for (int k = 0; k != aligned.length; k++) {
      aligned[k] = combine(likelihood.factor(), at.mixing()[k]);
      conjugateProduct(phases[k].phasors(), aligned[k], aligned[k]);
    }
    return new Residuals(
        likelihood,
        at,
        phases,
        aligned,
        dependence(likelihood, at.mixing()),
        likelihood.separation().cost(at.mixing()));
  }

  private Residuals(
      Likelihood likelihood,
      Hypothesis at,
      SteeringModel.Phases[] phases,
      double[][] aligned,
      double dependence,
      double separation) {
    this.separation = separation;
    this.dependence = dependence;

    this.likelihood = likelihood;
    this.at = at;
    this.phases = phases;
    this.aligned = aligned;
    double sum = 1 / at.shared();
    for (double variance : at.own()) {
      sum += 1 / variance;
    }
    precision = sum;
    double[] gains = likelihood.model().gains();
    responses = scaled(gains, 1 / (at.shared() * precision));
    for (int k = 0; k < aligned.length; k++) {
      addScaled(responses, weightInShared(k), aligned[k]); // g = Σ dₖ/νₖ / A
    }
    sharedEnergy = squaredDistance(responses, gains);
    ownEnergies = new double[aligned.length];
    double total = sharedEnergy / at.shared();
    double inverseSnr = 1;
    for (int k = 0; k < aligned.length; k++) {
      ownEnergies[k] = squaredDistance(aligned[k], responses);
      total += ownEnergies[k] / at.own()[k];
      inverseSnr *= energy(at.mixing()[k]);
    }
    cost = total - likelihood.powerWeight() * StrictMath.log(inverseSnr) + dependence + separation;
  }

  /** −N·log det of the cosines between T's columns. While they are small, it is N·Σ|cos|². */
  double dependence() {
    return dependence;
  }

  private static double dependence(Likelihood likelihood, double[][] mixing) {
    double[][] basis = new double[mixing.length][];
    double determinant = 1;
    for (int k = 0; k < mixing.length; k++) {
      double[] rest = Bases.beyond(basis, k, mixing[k]);
      determinant *= energy(rest) / energy(mixing[k]);
      basis[k] = scale(rest, 1 / Math.sqrt(energy(rest)));
    }
    return determinant > 0
        ? -likelihood.count() * StrictMath.log(determinant)
        : Double.POSITIVE_INFINITY;
  }

  Residuals withVariances(double[] nextOwn, double nextShared) {
    return new Residuals(
        likelihood, at.withVariances(nextOwn, nextShared), phases, aligned, dependence, separation);
  }

  Likelihood likelihood() {
    return likelihood;
  }

  Hypothesis at() {
    return at;
  }

  double cost() {
    return cost;
  }

  /** K·Σ log ‖tₖ‖²: the cost of a prior on each t that favours no power and no rotation. */
  double logScalePrior() {
    double sum = 0;
    for (double[] t : at.mixing()) {
      sum += StrictMath.log(energy(t));
    }
    return likelihood.rank() * sum;
  }

  /** uₖ. */
  double[] phasors(int k) {
    return phases[k].phasors();
  }

  /** For each angle, the radians by which a degree turns each entry of uₖ. */
  double[][] slopes(int k) {
    return phases[k].slopes();
  }

  /** conj(uₖ)∘Ftₖ. */
  double[] aligned(int k) {
    return aligned[k];
  }

  /** h + g. What it leaves of a source's aligned vector is eₖ. */
  double[] responses() {
    return responses;
  }

  /** ‖eₖ‖². */
  double ownEnergy(int k) {
    return ownEnergies[k];
  }

  /** ‖g‖². */
  double sharedEnergy() {
    return sharedEnergy;
  }

  /** A = 1/ν_g + Σ 1/νₖ, the precision of g. */
  double precision() {
    return precision;
  }

  /** The weight of source k in g. */
  double weightInShared(int k) {
    return 1 / (at.own()[k] * precision);
  }

  Complex cosine(int k, int l) {
    double[][] t = at.mixing();
    return dot(t[k], t[l]).times(1 / Math.sqrt(energy(t[k]) * energy(t[l])));
  }

  /** The share of a source that its plane wave leaves unexplained. */
  double misfitOf(int k) {
    return misfit(aligned[k], likelihood.model().gains());
  }

  /** Whether noise explains all that is left, so that no other hypothesis can do better. */
  boolean isExact() {
    int freedom = likelihood.covariance().noiseDimensions();
    if (!likelihood.fitsAll() || freedom < 2) {
      return false; // within one dimension of noise, some wave always fits
    }
    for (int k = 0; k < at.size(); k++) {
      if (misfitOf(k) * likelihood.sensors()
          > likelihood.samplingVariance(at.mixing()[k]) * FalseAlarm.threshold(freedom)) {
        return false;
      }
    }
    return dependence() < dependenceThreshold();
  }

  /** The largest dependence that sampling errors give to uncorrelated sources. */
  double dependenceThreshold() {
    return FalseAlarm.threshold(at.size() * (at.size() - 1) / 2.0);
  }
}
