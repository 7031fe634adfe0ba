package io.locsme.beamform;

import static io.locsme.array.ComplexVectors.addScaled;
import static io.locsme.array.ComplexVectors.combine;
import static io.locsme.array.ComplexVectors.dot;
import static io.locsme.array.ComplexVectors.realDot;
import static io.locsme.array.ComplexVectors.scaled;

import io.locsme.array.ComplexVectors;
import io.locsme.array.HermitianEigen;
import io.locsme.array.Manifold;
import io.locsme.array.Wave;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/**
 * The sources of a covariance, split into the wanted ones and the interferers, strongest first.
 *
 * <p>The sources' covariance FFᴴ fixes them only up to a rotation of F's columns. The rotation
 * taken diagonalises FᴴΦF, where Φ scores energy inside the sector as positive and evidence from
 * outside as negative. The sign of a component's score then says which kind it is.
 */
record Separation(
    Covariance covariance, List<Component> wanted, List<Component> interferers, List<Wave> waves) {
  /** Energy outside the sector's subspace may be calibration error, so it counts for less. */
  private static final double OUTSIDE_WEIGHT = 0.7;

  /**
   * The most that a plane wave's evidence counts, and the most that it may cost a sector source.
   */
  private static final double WAVE_WEIGHT = 30;

  private static final double WAVE_COST = 0.1;

  /**
   * One of the uncorrelated parts of the snapshots.
   *
   * @param signature its steering vector times its amplitude
   * @param filter passes it with unit power, and nulls the other components
   */
  record Component(double[] signature, double[] filter) {}

  static Separation of(Covariance covariance, Manifold manifold) {
    int count = covariance.sources();
    List<Component> wanted = new ArrayList<>();
    List<Component> interferers = new ArrayList<>();
    List<Wave> waves = new ArrayList<>();
    if (count > 0) {
      double[][] factor = new double[count][];
      double[][] inverse = new double[count][];
      for (int k = 0; k < count; k++) {
        double amplitude = Math.sqrt(covariance.excess(k));
        factor[k] = scaled(covariance.modes()[k], amplitude);
        inverse[k] = scaled(covariance.modes()[k], 1 / amplitude);
      }
      HermitianEigen scores = score(covariance, manifold, factor, waves);
      for (int k = 0; k < count; k++) {
        double[] rotation = scores.vectors()[k];
        (scores.values()[k] > 0 ? wanted : interferers)
            .add(new Component(combine(factor, rotation), combine(inverse, rotation)));
      }
      Collections.reverse(interferers);
    }
    return new Separation(covariance, wanted, interferers, waves);
  }

  /** Adds the plane waves that it used as evidence to {@code counted}. */
  private static HermitianEigen score(
      Covariance covariance, Manifold manifold, double[][] factor, List<Wave> counted) {
    // Φ = UUᴴ − OUTSIDE_WEIGHT·(I − UUᴴ)
    double[][] form = new double[factor.length][2 * factor.length];
    for (double[] u : manifold.subspace().basis()) {
      ComplexVectors.addOuter(form, 1 + OUTSIDE_WEIGHT, ComplexVectors.coordinates(factor, u));
    }
    for (int k = 0; k < factor.length; k++) {
      form[k][2 * k] -= OUTSIDE_WEIGHT * covariance.excess(k);
    }
    HermitianEigen scores = HermitianEigen.of(form);
    // A near interferer lies mostly inside the subspace. If a plane wave from outside is as strong
    // as
    // the best candidate, Φ −= κttᴴ with a filter t that passes that wave and blocks the sector.

    double scanned = Double.POSITIVE_INFINITY;
    while (scores.values()[0] > 0 && scores.values()[0] < scanned / 2) {
      scanned = scores.values()[0];
      for (Wave wave : PlaneWaves.outside(covariance, manifold, scanned / 30, 1)) {
        if (counted.stream()
            .noneMatch(other -> dot(other.vector(), wave.vector()).power() > 0.95)) {
          counted.add(wave);
          double[] t =
              manifold.subspace().block(wave.vector(), 1e-5 + wave.misfit() / covariance.sensors());
          double gain = realDot(t, wave.vector()); // 1/gain of a sector source gets through t/gain
          double weight = Math.min(WAVE_WEIGHT, Math.max(1.5, WAVE_COST * gain));
          ComplexVectors.addOuter(
              form, -weight / (gain * gain), ComplexVectors.coordinates(factor, t));
        }
      }
      scores = HermitianEigen.of(form);
    }
    return preferInside(manifold, factor, form, scores);
  }

  /**
   * On a badly calibrated array no plane wave fits well enough to count. If the best candidate
   * peaks outside the sector, and turning away from it reveals a source that peaks inside, that one
   * wins.
   */
  private static HermitianEigen preferInside(
      Manifold manifold, double[][] factor, double[][] form, HermitianEigen scores) {
    if (factor.length < 2 || scores.values()[0] <= 0) {
      return scores;
    }
    double[] candidate = combine(factor, scores.vectors()[0]);
    if (!manifold.subspace().peaksAtEdge(candidate)) {
      return scores;
    }
    Wave peak = manifold.grid().locate(candidate);
    if (manifold.subspace().contains(peak)) {
      return scores;
    }
    ComplexVectors.addOuter(
        form, 1, ComplexVectors.coordinates(factor, manifold.subspace().presumed()));
    ComplexVectors.addOuter(form, -2, ComplexVectors.coordinates(factor, peak.vector()));
    HermitianEigen turned = HermitianEigen.of(form);
    Wave revealed = manifold.grid().locate(combine(factor, turned.vectors()[0]));
    boolean convincing = turned.values()[0] > scores.values()[0] / 100 && revealed.misfit() < 0.6;
    return convincing && manifold.subspace().contains(revealed) ? turned : scores;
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
