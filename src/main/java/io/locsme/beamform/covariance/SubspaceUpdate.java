package io.locsme.beamform.covariance;

import static io.locsme.linalg.ComplexVectors.energy;
import static io.locsme.linalg.ComplexVectors.scale;

import io.locsme.linalg.Bases;
import io.locsme.linalg.HermitianEigen;
import io.locsme.linalg.Ldl;
import io.locsme.linalg.Products;
import io.locsme.linalg.Scratch;
import java.util.Arrays;

/**
 * One stochastic-gradient (Oja) step of the tracked modes. They always span the sector, and the
 * strongest other directions, so a snapshot costs O(M(p + K)) for K sources.
 *
 * @param probes the old modes V
 * @param trace that of the new covariance R
 */
record SubspaceUpdate(double[][] probes, double trace, Scratch scratch) {
  static final int SPARE_MODES = 3;
  private static final int MOST_SOURCES = 32;
  private static final int ALWAYS_COMPLETE = 16;

  /**
   * The probes before anything is known: the sector, and single sensors, which hear every source.
   */
  static double[][] first(double[][] sector) {
    return Bases.extend(sector, new double[0][], size(sector, SPARE_MODES));
  }

  private static int size(double[][] sector, int sources) {
    int sensors = sector[0].length / 2;
    return sensors <= ALWAYS_COMPLETE
        ? sensors
        : Math.min(sensors, sector.length + Math.min(sources, MOST_SOURCES) + SPARE_MODES);
  }

  /** The new modes where there is one for each sensor, given VᴴRV for the old ones. */
  HermitianEigen complete(double[][] inner) {
    return inSensorSpace(inner, probes);
  }

  /**
   * So many new modes that span the sector, given B = RV and VᴴB. With {@code warm} the old modes
   * are nearly right and in order, which saves two decompositions of three.
   */
  HermitianEigen partial(
      double[][] sector, double[][] products, double[][] inner, int sources, boolean warm) {
    // R ≈ FFᴴ + rest·(I − VVᴴ), where FFᴴ = B(VᴴB)⁻¹Bᴴ is all that the probes' outputs predict.
    double[][] factor = Products.times(products, whitening(inner, warm), scratch);
    double rest = trace;
    for (double[] column : factor) {
      rest -= energy(column);
    }
    rest = Math.max(0, rest) / (probes[0].length / 2 - probes.length);
    double[][] basis = Bases.extend(sector, warm ? factor : byPower(factor), size(sector, sources));
    double[][] both = Arrays.copyOf(factor, 2 * factor.length);
    System.arraycopy(probes, 0, both, factor.length, probes.length);
    return inSensorSpace(covariance(Products.adjointTimes(basis, both, scratch), rest), basis);
  }

  /** Another factor of FFᴴ, whose columns are orthogonal, the strongest first. */
  private double[][] byPower(double[][] factor) {
    double[][] gram = Products.adjointTimes(factor, factor, scratch);
    return Products.times(factor, HermitianEigen.consuming(gram, scratch).vectors(), scratch);
  }

  /** A matrix T with TᴴAT = I, but for what is under the floor. */
  private double[][] whitening(double[][] matrix, boolean warm) {
    double floor = Covariance.FLOOR * trace;
    double[] powers;
    double[][] columns;
    if (warm) {
      Ldl elimination = Ldl.of(matrix, floor, scratch);
      powers = elimination.pivots();
      columns = elimination.columns();
    } else {
      HermitianEigen eigen = HermitianEigen.consuming(matrix, scratch);
      powers = eigen.values();
      columns = eigen.vectors();
    }
    for (int k = 0; k < columns.length; k++) {
      scale(columns[k], 1 / Math.sqrt(Math.max(powers[k], floor)));
    }
    return columns;
  }

  /** FFᴴ + rest·(I − VVᴴ), from the columns of F and then those of V. */
  private double[][] covariance(double[][] both, double rest) {
    double[][] weights = scratch.columns(both[0].length / 2, 2 * both.length);
    for (int k = 0; k < both.length; k++) {
      double weight = 2 * k < both.length ? 1 : -rest;
      for (int j = 0; j < weights.length; j++) {
        weights[j][2 * k] = weight * both[k][2 * j];
        weights[j][2 * k + 1] = -weight * both[k][2 * j + 1];
      }
    }
    double[][] covariance = Products.times(both, weights, scratch);
    for (int j = 0; j < covariance.length; j++) {
      covariance[j][2 * j] += rest;
    }
    return covariance;
  }

  private HermitianEigen inSensorSpace(double[][] covariance, double[][] basis) {
    HermitianEigen eigen = HermitianEigen.consuming(covariance, scratch);
    double[] values = new double[basis.length];
    for (int k = 0; k < basis.length; k++) {
      values[k] = Math.max(eigen.values()[k], Covariance.FLOOR * trace / basis.length);
    }
    return new HermitianEigen(values, Products.times(basis, eigen.vectors(), Scratch.NONE));
  }
}
