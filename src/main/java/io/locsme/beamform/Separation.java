package io.locsme.beamform;

import static io.locsme.linalg.ComplexVectors.addScaled;
import static io.locsme.linalg.ComplexVectors.combine;
import static io.locsme.linalg.ComplexVectors.dot;
import static io.locsme.linalg.ComplexVectors.scaled;

import io.locsme.linalg.HermitianEigen;
import io.locsme.array.Manifold;
import io.locsme.array.Wave;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/**
 * The sources of a covariance, split into the wanted ones and the interferers, strongest first.
 *
 * <p>The sources' covariance FFᴴ fixes them only up to a rotation of F's columns. The rotation
 * taken diagonalises their {@link SectorScore}, and the sign of a component's score says which kind
 * it is.
 *
 * @param waves the plane waves from outside the sector that were found on the way
 */
record Separation(
    Covariance covariance, List<Component> wanted, List<Component> interferers, List<Wave> waves) {

  /**
   * One of the uncorrelated parts of the snapshots.
   *
   * @param signature its steering vector times its amplitude
   * @param filter passes it with unit power, and nulls the other components
   */
  record Component(double[] signature, double[] filter) {}

  static Separation of(Covariance covariance, Manifold manifold) {
    int count = covariance.sources();
    if (count == 0) {
      return new Separation(covariance, List.of(), List.of(), List.of());
    }
    double[][] factor = new double[count][];
    double[][] inverse = new double[count][];
    for (int k = 0; k < count; k++) {
      double amplitude = Math.sqrt(covariance.excess(k));
      factor[k] = scaled(covariance.modes()[k], amplitude);
      inverse[k] = scaled(covariance.modes()[k], 1 / amplitude);
    }
    SectorScore score = new SectorScore(covariance, manifold, factor);
    HermitianEigen scores = score.solve();
    List<Component> wanted = new ArrayList<>();
    List<Component> interferers = new ArrayList<>();
    for (int k = 0; k < count; k++) {
      double[] rotation = scores.vectors()[k];
      (scores.values()[k] > 0 ? wanted : interferers)
          .add(new Component(combine(factor, rotation), combine(inverse, rotation)));
    }
    Collections.reverse(interferers);
    return new Separation(covariance, wanted, interferers, score.waves());
  }

  /** v without its part along the interferers. A wanted component passes unchanged. */
  double[] clean(double[] v) {
    double[] result = v.clone();
    for (Component interferer : interferers) {
      addScaled(result, dot(interferer.filter(), v).times(-1), interferer.signature());
    }
    return result;
  }
}
