package io.locsme.beamform.covariance;

import static io.locsme.beamform.covariance.SubspaceParameters.SUBSPACE;
import static io.locsme.linalg.ComplexVectors.energy;
import static io.locsme.linalg.ComplexVectors.scale;

import io.locsme.linalg.Bases;
import io.locsme.linalg.HermitianEigen;
import io.locsme.linalg.Ldl;
import io.locsme.linalg.Products;
import io.locsme.linalg.Scratch;
import java.util.Arrays;

/**
 * One step of subspace iteration on the tracked eigenvectors. They always span the sector, in p
 * dimensions, and the strongest other directions. So a snapshot costs O(M(p + K)) for M sensors and
 * K sources.
 *
 * @param previous V, the old eigenvectors
 * @param trace that of the new covariance R
 */
record SubspaceUpdate(double[][] previous, double trace, Scratch scratch) {

  /**
   * The basis before anything is known: the sector, and then single sensors, which receive every
   * source.
   */
  static double[][] firstBasis(double[][] sector) {
    return Bases.extend(sector, new double[0][], size(sector, SUBSPACE.spareEigenvectors()));
  }

  private static int size(double[][] sector, int sources) {
    int sensors = sector[0].length / 2;
    return sensors <= SUBSPACE.mostFullyTracked()
        ? sensors
        : Math.min(
            sensors,
            sector.length
                + Math.min(sources, SUBSPACE.mostTrackedSources())
                + SUBSPACE.spareEigenvectors());
  }

  /** The new decomposition where all eigenvectors are tracked, given VᴴRV. */
  HermitianEigen complete(double[][] inner) {
    return inSensorSpace(inner, previous);
  }

  /**
   * The new decomposition where only some are, given B = RV and VᴴB. With {@code warm}, the old
   * eigenvectors are nearly right and in order, which saves two decompositions of three.
   */
  HermitianEigen partial(
      double[][] sector, double[][] products, double[][] inner, int sources, boolean warm) {
    // R ≈ FFᴴ + rest·(I − VVᴴ), where FFᴴ = B(VᴴB)⁻¹Bᴴ is all that the outputs Vᴴx predict.
    double[][] factor = Products.times(products, whitening(inner, warm), scratch);
    double rest = trace;
    for (double[] column : factor) {
      rest -= energy(column);
    }
    rest = Math.max(0, rest) / (previous[0].length / 2 - previous.length);
    double[][] basis =
        Bases.extend(sector, warm ? factor : byPower(factor), size(sector, sources), scratch);
    double[][] both = Arrays.copyOf(factor, 2 * factor.length);
    System.arraycopy(previous, 0, both, factor.length, previous.length);
    return inSensorSpace(covariance(Products.adjointTimes(basis, both, scratch), rest), basis);
  }

  /** Another factor of FFᴴ, whose columns are orthogonal, the strongest first. */
  private double[][] byPower(double[][] factor) {
    double[][] gram = Products.adjointTimes(factor, factor, scratch);
    return Products.times(factor, HermitianEigen.consuming(gram, scratch).vectors(), scratch);
  }

  /** A matrix T with TᴴAT = I, apart from what rounding hides. */
  private double[][] whitening(double[][] matrix, boolean warm) {
    double floor = Covariance.ROUNDING_FLOOR * trace;
    double[] powers;
    double[][] columns;
    if (warm) {
      Ldl ldl = Ldl.of(matrix, floor, scratch);
      powers = ldl.pivots();
      columns = ldl.columns();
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
      values[k] = Math.max(eigen.values()[k], Covariance.ROUNDING_FLOOR * trace / basis.length);
    }
    return new HermitianEigen(values, Products.times(basis, eigen.vectors(), Scratch.NONE));
  }
}
