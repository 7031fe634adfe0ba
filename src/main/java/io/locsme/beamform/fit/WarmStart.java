package io.locsme.beamform.fit;

import static io.locsme.linalg.ComplexVectors.combine;
import static io.locsme.linalg.ComplexVectors.dot;
import static io.locsme.linalg.ComplexVectors.energy;
import static io.locsme.linalg.ComplexVectors.misfit;
import static io.locsme.linalg.ComplexVectors.multiplied;
import static io.locsme.linalg.ComplexVectors.product;
import static io.locsme.linalg.ComplexVectors.realDot;
import static io.locsme.linalg.ComplexVectors.scaled;

import io.locsme.array.Direction;
import io.locsme.linalg.Complex;
import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;

/** Carries the sources of the last answer over to the next covariance. */
final class WarmStart {
  private WarmStart() {}

  /** With {@code turns}, each source first turns toward the nearest peak of Capon's spectrum. */
  static Residuals from(Residuals last, Likelihood next, Sectors sectors, boolean turns) {
    Hypothesis at = last.at();
    int size = next.fitted();
    if (size == 0) {
      return Residuals.of(next, Hypothesis.NONE);
    }
    double[][] vectors = new double[at.size()][];
    Direction[] toward = at.directions().clone();
    for (int k = 0; k < vectors.length; k++) {
      vectors[k] = product(last.phasors(k), last.aligned(k));
      if (turns && last.misfitOf(k) < Explanation.POOR_FIT) {
        toward[k] = turned(vectors[k], toward[k], next);
        vectors[k] = product(next.fronts().phasors(toward[k]), last.aligned(k));
      }
    }
    int[] kept = survivors(vectors, next);
    double[][] mixing =
        Arrays.stream(kept).mapToObj(k -> next.mixingOf(vectors[k])).toArray(double[][]::new);
    double[][] rotation =
        Rotations.orthogonal(
            mixing, k -> Math.sqrt(at.own()[kept[k]]) / energy(mixing[k]), size, next.rank());
    Direction[] directions = new Direction[size];
    if (size != at.size()) {
      Starts starts = new Starts(next, sectors);
      Arrays.setAll(
          directions, k -> starts.nearest(combine(next.factor(), rotation[k])).direction());
      return Starts.aligned(next, rotation, directions);
    }
    Residuals plain = Residuals.of(next, new Hypothesis(mixing, toward, at.own(), at.shared()));
    if (plain.dependence() < Math.max(last.dependence(), plain.chanceDependence())) {
      return plain; // it keeps the chance correlation that the last step found
    }
    double[][] apart = new double[size][];
    Arrays.setAll(apart, k -> scaled(rotation[k], dot(rotation[k], mixing[k])));
    Residuals orthogonal = Residuals.of(next, new Hypothesis(apart, toward, at.own(), at.shared()));
    if (!turns && plain.cost() < orthogonal.cost()) {
      return plain;
    }
    return Double.isFinite(orthogonal.cost()) ? orthogonal : Starts.aligned(next, rotation, toward);
  }

  /** One Newton step on bᴴR⁻¹b for each angle, at a cost of O(MK). */
  private static Direction turned(double[] b, Direction from, Likelihood next) {
    double[] solved = next.covariance().solve(b);
    double[][] slopes = next.fronts().slopes(from);
    double[] turns = new double[2];
    for (int angle = 0; angle < slopes.length; angle++) {
      double[] change = scaled(multiplied(b, slopes[angle]), new Complex(0, 1));
      // At endfire b does not change with the angle, so the step is damped as the solver's is.
      double damping = Linearization.DAMPING * realDot(b, solved);
      turns[angle] =
          -realDot(change, solved) / (realDot(change, next.covariance().solve(change)) + damping);
    }
    return new Direction(from.azimuth() + turns[0], from.elevation() + turns[1]).normalized();
  }

  /** If there is no room for all, those that the next covariance still holds best. */
  private static int[] survivors(double[][] vectors, Likelihood next) {
    IntStream all = IntStream.range(0, vectors.length);
    return vectors.length <= next.fitted()
        ? all.toArray()
        : all.boxed()
            .sorted(
                Comparator.comparingDouble(
                    k -> misfit(vectors[k], combine(next.factor(), next.mixingOf(vectors[k])))))
            .limit(next.fitted())
            .mapToInt(k -> k)
            .toArray();
  }
}
