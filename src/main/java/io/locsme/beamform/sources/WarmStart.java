package io.locsme.beamform.sources;

import static io.locsme.linalg.ComplexVectors.combine;
import static io.locsme.linalg.ComplexVectors.dot;
import static io.locsme.linalg.ComplexVectors.energy;
import static io.locsme.linalg.ComplexVectors.product;
import static io.locsme.linalg.ComplexVectors.scaled;

import io.locsme.linalg.Bases;
import io.locsme.linalg.Order;
import io.locsme.linalg.Scratch;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Carries the sources of the last answer over to the next covariance. */
final class WarmStart {

  private WarmStart() {}

  static Residuals from(Residuals last, Likelihood next, Sectors sectors, Scratch scratch) {
    Hypothesis at = last.at();
    int size = next.fitted();
    if (size == 0) {
      return Residuals.of(next, Hypothesis.NONE);
    }
    double[][] vectors = new double[at.size()][];

    for (int k = 0; k < vectors.length; k++) {
      vectors[k] = product(last.phasors(k), last.aligned(k), scratch.vector(2 * next.sensors()));
    }
    int[] kept = survivors(vectors, at, next);
    double[][] mixing = new double[kept.length][];
    double[] uncertainties = new double[kept.length];
    for (int k = 0; k < kept.length; k++) {
      mixing[k] = next.mixingOf(vectors[kept[k]]);
      uncertainties[k] = Math.sqrt(at.own()[kept[k]]) / energy(mixing[k]);
    }
    if (size != at.size()) {
      return InitialGuesses.located(
          next, Orthogonalization.orthogonal(mixing, uncertainties, size, next.rank()), sectors);
    }
    Residuals plain = last.withMixing(next, mixing);
    if (plain.dependence() < Math.max(last.dependence(), plain.dependenceThreshold())) {
      return plain; // it keeps the chance correlation that the last step found
    }
    double[][] rotation = Orthogonalization.orthogonal(mixing, uncertainties, size, next.rank());
    double[][] apart = new double[size][];
    for (int k = 0; k < size; k++) {
      apart[k] = scaled(rotation[k], dot(rotation[k], mixing[k]));
    }
    Residuals orthogonal = last.withMixing(next, apart);
    if (plain.cost() < orthogonal.cost()) {
      return plain;
    }
    return Double.isFinite(orthogonal.cost())
        ? orthogonal
        : InitialGuesses.aligned(next, rotation, at.directions());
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
