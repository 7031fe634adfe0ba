package io.locsme.beamform.fit;

import static io.locsme.linalg.ComplexVectors.addScaled;
import static io.locsme.linalg.ComplexVectors.combine;
import static io.locsme.linalg.ComplexVectors.conjugateProduct;
import static io.locsme.linalg.ComplexVectors.difference;
import static io.locsme.linalg.ComplexVectors.dot;
import static io.locsme.linalg.ComplexVectors.energy;
import static io.locsme.linalg.ComplexVectors.misfit;
import static io.locsme.linalg.ComplexVectors.unit;

import io.locsme.beamform.track.Chance;
import io.locsme.linalg.Bases;
import io.locsme.linalg.Complex;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** What a hypothesis leaves unexplained. The sensors' errors g follow from it in closed form. */
final class Residuals {
  private final Likelihood likelihood;
  private final Hypothesis at;
  private final double[][] phasors;
  private final double[][] aligned;
  private final double[][] own;
  private final double[] shared;
  private final double precision;
  private final double cost;

  static Residuals of(Likelihood likelihood, Hypothesis at) {
    double[][] phasors = new double[at.size()][];
    double[][] aligned = new double[at.size()][];
    for (int k = 0; k < at.size(); k++) {
      phasors[k] = likelihood.fronts().phasors(at.directions()[k]);
      aligned[k] = conjugateProduct(phasors[k], combine(likelihood.factor(), at.mixing()[k]));
    }
    return new Residuals(likelihood, at, phasors, aligned);
  }

  private Residuals(Likelihood likelihood, Hypothesis at, double[][] phasors, double[][] aligned) {
    this.likelihood = likelihood;
    this.at = at;
    this.phasors = phasors;
    this.aligned = aligned;
    double sum = 1 / at.shared();
    for (double variance : at.own()) {
      sum += 1 / variance;
    }
    precision = sum;
    own = new double[at.size()][];
    shared = new double[2 * likelihood.sensors()];
    for (int k = 0; k < own.length; k++) {
      own[k] = difference(aligned[k], likelihood.fronts().gains());
      addScaled(shared, pull(k), own[k]); // g = Σ dₖ/νₖ / A
    }
    double total = energy(shared) / at.shared();
    double weakness = 1;
    for (int k = 0; k < own.length; k++) {
      addScaled(own[k], -1, shared);
      total += energy(own[k]) / at.own()[k];
      weakness *= energy(at.mixing()[k]);
    }
    cost = total - likelihood.powerWeight() * StrictMath.log(weakness) + dependence();
  }

  /** −N·log det of the cosines between T's columns. While they are small, it is N·Σ|cos|². */
  double dependence() {
    List<double[]> basis = new ArrayList<>();
    double determinant = 1;
    for (double[] t : at.mixing()) {
      double[] rest = Bases.beyond(basis, t);
      determinant *= energy(rest) / energy(t);
      basis.add(unit(rest));
    }
    return determinant > 0
        ? -likelihood.count() * StrictMath.log(determinant)
        : Double.POSITIVE_INFINITY;
  }

  Residuals withVariances(double[] nextOwn, double nextShared) {
    return new Residuals(likelihood, at.withVariances(nextOwn, nextShared), phasors, aligned);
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
    return likelihood.rank()
        * Arrays.stream(at.mixing()).mapToDouble(t -> StrictMath.log(energy(t))).sum();
  }

  /** uₖ. */
  double[] phasors(int k) {
    return phasors[k];
  }

  /** conj(uₖ)∘Ftₖ. */
  double[] aligned(int k) {
    return aligned[k];
  }

  /** eₖ. */
  double[] own(int k) {
    return own[k];
  }

  /** g. */
  double[] shared() {
    return shared;
  }

  /** A = 1/ν_g + Σ 1/νₖ, the precision of g. */
  double precision() {
    return precision;
  }

  /** The weight of source k in g. */
  double pull(int k) {
    return 1 / (at.own()[k] * precision);
  }

  Complex cosine(int k, int l) {
    double[][] t = at.mixing();
    return dot(t[k], t[l]).times(1 / Math.sqrt(energy(t[k]) * energy(t[l])));
  }

  /** The share of a source that its plane wave leaves unexplained. */
  double misfitOf(int k) {
    return misfit(aligned[k], likelihood.fronts().gains());
  }

  /** Whether noise explains all that is left, so that no other hypothesis can do better. */
  boolean isExact() {
    int freedom = likelihood.covariance().freedom();
    if (!likelihood.fitsAll() || freedom < 2) {
      return false; // within one dimension of noise, some wave always fits
    }
    for (int k = 0; k < at.size(); k++) {
      if (misfitOf(k) * likelihood.sensors()
          > likelihood.chance(at.mixing()[k]) * Chance.limit(freedom)) {
        return false;
      }
    }
    return dependence() < chanceDependence();
  }

  /** The most dependence that chance gives to uncorrelated sources. */
  double chanceDependence() {
    return Chance.limit(at.size() * (at.size() - 1) / 2.0);
  }
}
