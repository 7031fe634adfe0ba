package io.locsme.beamform.sources;

import static io.locsme.linalg.ComplexVectors.combine;
import static io.locsme.linalg.ComplexVectors.dot;
import static io.locsme.linalg.ComplexVectors.energy;
import static io.locsme.linalg.ComplexVectors.misfit;
import static io.locsme.linalg.ComplexVectors.product;
import static io.locsme.linalg.ComplexVectors.realDot;
import static io.locsme.linalg.ComplexVectors.scaled;
import static io.locsme.linalg.ComplexVectors.turning;

import io.locsme.array.Direction;
import io.locsme.linalg.Bases;
import io.locsme.linalg.Order;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Carries the sources of the last answer over to the next covariance. */
final class WarmStart {
  /** Within this misfit a source keeps its direction, and the grid is not scanned for it. */
  private static final double UNCHANGED = 0.02;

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
      if (turns && last.misfitOf(k) < BeamSources.POOR_FIT) {
        toward[k] = turned(vectors[k], toward[k], next);
        vectors[k] = product(next.model().phasors(toward[k]), last.aligned(k));
      }
    }
    int[] kept = survivors(vectors, at, next);
    double[][] mixing = new double[kept.length][];
    double[] uncertainties = new double[kept.length];
    for (int k = 0; k < kept.length; k++) {
      mixing[k] = next.mixingOf(vectors[kept[k]]);
      uncertainties[k] = Math.sqrt(at.own()[kept[k]]) / energy(mixing[k]);
    }
    double[][] rotation = Orthogonalization.orthogonal(mixing, uncertainties, size, next.rank());
    if (size != at.size()) {
      Direction[] directions = new Direction[size];
      for (int k = 0; k < size; k++) {
        double[] column = combine(next.factor(), rotation[k]);
        boolean projected = k < kept.length && misfit(vectors[kept[k]], column) < UNCHANGED;
        directions[k] =
            projected ? toward[kept[k]] : sectors.array().grid().locate(column).direction();
      }
      return InitialGuesses.aligned(next, rotation, directions);
    }
    Residuals plain = Residuals.of(next, new Hypothesis(mixing, toward, at.own(), at.shared()));
    if (plain.dependence() < Math.max(last.dependence(), plain.dependenceThreshold())) {
      return plain; // it keeps the chance correlation that the last step found
    }
    double[][] apart = new double[size][];
    for (int k = 0; k < size; k++) {
      apart[k] = scaled(rotation[k], dot(rotation[k], mixing[k]));
    }
    Residuals orthogonal = Residuals.of(next, new Hypothesis(apart, toward, at.own(), at.shared()));
    if (!turns && plain.cost() < orthogonal.cost()) {
      return plain;
    }
    return Double.isFinite(orthogonal.cost())
        ? orthogonal
        : InitialGuesses.aligned(next, rotation, toward);
  }

  /** One Newton step on bᴴR⁻¹b for each angle, at a cost of O(MK). */
  private static Direction turned(double[] b, Direction from, Likelihood next) {
    double[] solved = next.covariance().solve(b);
    double[][] slopes = next.model().slopes(from);
    double[] turns = new double[2];
    for (int angle = 0; angle < slopes.length; angle++) {
      double[] change = turning(b, slopes[angle], 1);
      // At endfire b does not change with the angle, so the step is damped as the solver's is.
      double damping = Linearization.DAMPING * realDot(b, solved);
      turns[angle] =
          -realDot(change, solved) / (realDot(change, next.covariance().solve(change)) + damping);
    }
    return new Direction(from.azimuth() + turns[0], from.elevation() + turns[1]).normalized();
  }

  /**
   * If there is no room for all, those that add the most power to what the others explain. So of
   * two that have become one the fainter goes, and never a faint one that stands alone.
   */
  private static int[] survivors(double[][] vectors, Hypothesis at, Likelihood next) {
    int[] kept = new int[Math.min(vectors.length, next.fitted())];
    Arrays.setAll(kept, k -> k);
    if (kept.length == vectors.length) {
      return kept;
    }
    double[][] held = new double[vectors.length][];
    for (int k = 0; k < held.length; k++) {
      double[] t = next.mixingOf(vectors[k]);
      double inverseSnr = Math.max(energy(t), energy(at.mixing()[k]));
      held[k] = scaled(combine(next.factor(), t), 1 / Math.sqrt(inverseSnr));
    }
    List<double[]> basis = new ArrayList<>();
    boolean[] taken = new boolean[held.length];
    for (int i = 0; i < kept.length; i++) {
      double[] losses = new double[held.length];
      Arrays.setAll(losses, k -> taken[k] ? 1 : -energy(Bases.beyond(basis, held[k])));
      kept[i] = Order.ascending(losses)[0];
      taken[kept[i]] = true;
      Bases.add(basis, held[kept[i]]);
    }
    return kept;
  }
}
