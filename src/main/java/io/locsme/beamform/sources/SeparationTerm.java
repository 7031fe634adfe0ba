package io.locsme.beamform.sources;

import static io.locsme.linalg.ComplexVectors.addOuter;
import static io.locsme.linalg.ComplexVectors.combine;
import static io.locsme.linalg.ComplexVectors.coordinates;
import static io.locsme.linalg.ComplexVectors.dotPower;
import static io.locsme.linalg.ComplexVectors.energy;
import static io.locsme.linalg.ComplexVectors.scale;
import static io.locsme.linalg.ComplexVectors.unit;

import io.locsme.beamform.covariance.Covariance;
import io.locsme.linalg.Bases;
import io.locsme.linalg.Ldl;
import io.locsme.linalg.Scratch;
import java.util.Arrays;
import java.util.List;

/**
 * The term of the fit's cost that draws each source toward a {@link SeparatedSource}: Σ
 * ‖Lₖᴴtₖ‖²/‖tₖ‖², where LₖLₖᴴ is the inverse covariance of that one's errors. So the signals'
 * structure and the geometry each count by their information.
 */
final class SeparationTerm {
  static final SeparationTerm NONE = new SeparationTerm(new double[0][], new double[0][][]);

  private static final double[][] UNCONSTRAINED = {};

  /** The unit t of each separated source. */
  private final double[][] targets;

  /** The columns of each one's L. */
  private final double[][][] roots;

  private SeparationTerm(double[][] targets, double[][][] roots) {
    this.targets = targets;
    this.roots = roots;
  }

  /** The filters are the covariance's. */
  static SeparationTerm of(
      List<SeparatedSource> sources, Covariance covariance, double[][] filters, Scratch scratch) {
    if (sources.isEmpty() || covariance.sources() < 2) {
      return NONE;
    }

    double[][] targets = new double[sources.size()][];
    double[][][] roots = new double[sources.size()][][];
    for (int j = 0; j < targets.length; j++) {
      double[] t =
          coordinates(filters, sources.get(j).signature(), scratch.vector(2 * filters.length));
      targets[j] = unit(t);
      roots[j] = root(sources.get(j), t, covariance, filters, scratch);
    }
    return new SeparationTerm(targets, roots);
  }

  private static double[][] root(
      SeparatedSource source,
      double[] t,
      Covariance covariance,
      double[][] filters,
      Scratch scratch) {
    int rank = filters.length;
    double[][] across =
        Arrays.copyOfRange(
            Bases.extend(new double[][] {unit(t)}, new double[0][], rank, scratch), 1, rank);
    double[][] errors = scratch.columns(rank - 1, 2 * (rank - 1));
    double[] within = scratch.vector(2 * rank);
    double[] aside = scratch.vector(2 * (rank - 1));
    for (double[] error : source.errors()) {
      addOuter(
          errors, 1 / energy(t), coordinates(across, coordinates(filters, error, within), aside));
    }
    // What has left the signal subspace shows how far the vector has changed within it too.
    double drift =
        covariance.outsideSources(source.signature(), scratch) / covariance.noiseDimensions()
            + 1 / source.snapshots();
    for (int k = 0; k < rank; k++) {
      addOuter(
          errors,
          drift * covariance.noisePower(filters[k]) / energy(t),
          coordinates(across, Bases.axis(2 * rank, k), aside));
    }
    Ldl apart = Ldl.of(errors, 0, scratch);
    double[][] root = new double[rank - 1][];
    Arrays.setAll(
        root,
        i ->
            scale(
                combine(across, apart.columns()[i]),
                apart.pivots()[i] > 0 ? 1 / Math.sqrt(apart.pivots()[i]) : 0));
    return root;
  }

  /** The t of each separated source. Callers must not change them. */
  double[][] targets() {
    return targets;
  }

  /**
   * L for each column of T. The columns and the separated sources are paired, the nearest first.
   */
  double[][][] rootsFor(double[][] mixing) {
    double[][][] paired = new double[mixing.length][][];
    Arrays.fill(paired, UNCONSTRAINED);
    boolean[] taken = new boolean[targets.length];
    for (int left = Math.min(mixing.length, targets.length); left > 0; left--) {
      int column = 0;
      int target = 0;
      double nearest = -1;
      for (int k = 0; k < mixing.length; k++) {
        for (int j = 0; j < targets.length && paired[k].length == 0; j++) {
          double match = taken[j] ? -1 : dotPower(targets[j], mixing[k]) / energy(mixing[k]);
          if (match > nearest) {
            nearest = match;
            column = k;
            target = j;
          }
        }
      }
      taken[target] = true;
      paired[column] = roots[target];
    }
    return paired;
  }

  double cost(double[][] mixing) {
    if (targets.length == 0) {
      return 0;
    }
    double[][][] paired = rootsFor(mixing);
    double cost = 0;
    for (int k = 0; k < mixing.length; k++) {
      cost += energy(coordinates(paired[k], mixing[k])) / energy(mixing[k]);
    }
    return cost;
  }
}
