package io.locsme.beamform.covariance;

import static io.locsme.beamform.covariance.SubspaceParameters.SUBSPACE;
import static io.locsme.linalg.ComplexVectors.entry;

import io.locsme.linalg.HermitianEigen;
import java.util.Arrays;

/**
 * The number of sources in a covariance, and the power of its noise. An eigenvalue belongs to a
 * source if it exceeds the largest that white noise would have. For M sensors and N snapshots that
 * is (1 + √(M/N))² times the mean: the edge of the Marchenko-Pastur distribution.
 *
 * @param noise σ², the mean of the other eigenvalues
 */
public record SourceCount(int sources, double noise) {

  /**
   * What is known beforehand.
   *
   * @param noise its power, or 0 if that is unknown
   * @param margin the further noise powers that an eigenvalue needs, for what movement or echoes
   *     leave in it
   */
  public record Prior(double noise, double margin) {
    public static final Prior NONE = new Prior(0, 0);
  }

  /**
   * The eigenvalues are the largest ones, in order, and need not be all. The snapshots are the
   * independent ones.
   */
  public static SourceCount of(HermitianEigen eigen, double trace, double snapshots, Prior prior) {
    double[] values = eigen.values();
    int sensors = eigen.vectors()[0].length / 2;
    double floor = Covariance.ROUNDING_FLOOR * trace;
    boolean fullRank = snapshots > 2 * sensors;
    int live = sensors - (fullRank ? silentEigenvalues(eigen) : 0);
    int sources = 0;
    double beyondSources = trace;
    double rest = trace;
    for (int k = 0; k < Math.min(values.length, live - 1); k++) {
      rest -= values[k];
      double edge = 1 + Math.sqrt((live - k) / snapshots);
      double gap = (1 + Covariance.NOISE_TOLERANCE) * edge * edge + prior.margin();
      double mean = Math.max(Math.max(rest / (live - k - 1), floor), prior.noise());
      // Sources of like power hide one another. Only a gap twice as wide, in dB, counts after a
      // miss.
      if (k == sources ? values[k] > gap * mean : fullRank && values[k] > gap * gap * mean) {
        sources = k + 1;
        beyondSources = rest;
      }
    }
    double noise = prior.noise() > 0 ? prior.noise() : beyondSources / (live - sources);
    return new SourceCount(sources, Math.max(noise, floor));
  }

  /**
   * How many of the smallest eigenvalues belong to faulty channels, which may be a third of all.
   * Their eigenvectors lie on one or two sensors each, unlike those of the noise that many strong
   * sources leave over.
   */
  static int silentEigenvalues(HermitianEigen eigen) {
    double[] values = eigen.values();
    double[] shares = new double[eigen.vectors()[0].length / 2];
    int silent = 0;
    int faulty = 0;
    while (silent < Math.min(values.length, shares.length / 3)
        && values[values.length - 1 - silent]
            < SUBSPACE.silentEigenvalue() * values[values.length / 2]) {
      double[] vector = eigen.vectors()[values.length - ++silent];
      Arrays.setAll(shares, m -> shares[m] + entry(vector, m).power());
      double elsewhere = Arrays.stream(shares).sorted().limit(shares.length - 2L * silent).sum();
      faulty =
          elsewhere < SUBSPACE.silentEigenvalue()
                  || values[values.length - silent] < Covariance.ROUNDING_FLOOR * values[0]
              ? silent
              : faulty;
    }
    return faulty;
  }
}
