package io.locsme.beamform.covariance;

import static io.locsme.beamform.covariance.SubspaceParameters.SUBSPACE;
import static io.locsme.linalg.ComplexVectors.addOuter;
import static io.locsme.linalg.ComplexVectors.energy;
import static io.locsme.linalg.ComplexVectors.entry;

import io.locsme.linalg.HermitianEigen;
import io.locsme.linalg.Scratch;
import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.jspecify.annotations.Nullable;

/**
 * Estimates each sensor's own noise level. Unequal noise passes for faint sources, so unequal
 * levels are adopted only where they explain the covariance with fewer sources. It needs all
 * eigenvectors.
 */
final class NoiseLevelEstimator {

  private NoiseLevelEstimator() {}

  /** The covariance with the levels that leave the fewest sources. Equal levels win a tie. */
  static Covariance whitened(Covariance known, SourceCount.Prior prior) {
    int sensors = known.sensors();
    // The levels' errors, 1/√N, must stay well within the noise's tolerance.
    boolean measurable =
        known.sampleSize().independentNoise()
                * Covariance.NOISE_TOLERANCE
                * Covariance.NOISE_TOLERANCE
            > FalseAlarm.threshold(1);
    if (!measurable
        || known.eigenvectors().length < sensors
        || SourceCount.silentEigenvalues(
                new HermitianEigen(known.eigenvalues(), known.eigenvectors()))
            > 0) {
      return known;
    }
    Covariance best = known;
    for (int sources = 0;
        sources < known.sources() && best.sources() == known.sources();
        sources++) {
      double[] levels =
          known.eigenvalues()[sources] < SUBSPACE.widestNoiseRatio() * known.noise()
              ? levels(known, sources)
              : null;
      if (levels != null) {
        Covariance next = withLevels(known, NoiseLevels.of(levels), prior);
        best = next.sources() < known.sources() ? next : best;
      }
    }
    if (!best.levels().equal()) {
      Covariance plain = withLevels(known, NoiseLevels.equal(sensors), prior);
      best = plain.sources() <= best.sources() ? plain : best;
    }
    return best;
  }

  /**
   * Solves P·diag(δ)·P ≈ PRP/σ² − P for the relative changes δ of the noise powers, by least
   * squares. P projects away from this many sources. Returns null if the residual is more than
   * noise, or if too few equations are left to tell.
   */
  private static double @Nullable [] levels(Covariance known, int sources) {
    int sensors = known.sensors();
    int freedom = (sensors - sources) * (sensors - sources) - sensors;
    if (2 * freedom < sensors) {
      return null;
    }
    double mean = known.powerBeyond(sources) / (sensors - sources);
    double[][] projector = new double[sensors][2 * sensors];
    DMatrixRMaj diagonal = new DMatrixRMaj(sensors, 1);
    double left = 0;
    for (int k = sources; k < sensors; k++) {
      double excess = known.eigenvalues()[k] / mean - 1;
      left += excess * excess;
      addOuter(projector, 1, known.eigenvectors()[k]);
      for (int m = 0; m < sensors; m++) {
        diagonal.add(m, 0, excess * entry(known.eigenvectors()[k], m).power());
      }
    }
    DMatrixRMaj normal = new DMatrixRMaj(sensors, sensors);
    for (int m = 0; m < sensors; m++) {
      for (int n = 0; n < sensors; n++) {
        normal.set(m, n, entry(projector[m], n).power());
      }
      normal.add(m, m, 1 / known.sampleSize().independentNoise()); // a prior of variance 1 on δ
    }
    DMatrixRMaj change = new DMatrixRMaj(sensors, 1);
    if (!CommonOps_DDRM.solveSPD(normal, diagonal.copy(), change)) {
      return null;
    }
    left -= CommonOps_DDRM.dot(change, diagonal);
    if (left
        > FalseAlarm.threshold(freedom) / known.sampleSize().independentNoise()
            + Covariance.NOISE_TOLERANCE * Covariance.NOISE_TOLERANCE) {
      return null;
    }
    double[] powers = new double[sensors];
    double[] old = known.levels().amplitudes();
    Arrays.setAll(powers, m -> old[m] * old[m] * (1 + change.get(m)));
    double average = Arrays.stream(powers).average().orElseThrow();
    return Arrays.stream(powers).allMatch(power -> power > average / SUBSPACE.widestNoiseRatio())
        ? Arrays.stream(powers).map(power -> Math.sqrt(power / average)).toArray()
        : null;
  }

  private static Covariance withLevels(
      Covariance known, NoiseLevels levels, SourceCount.Prior prior) {
    int sensors = known.sensors();
    double[][] matrix = new double[sensors][2 * sensors];
    double trace = 0;
    for (int k = 0; k < sensors; k++) {
      double[] vector = levels.whiten(known.levels().color(known.eigenvectors()[k]));
      addOuter(matrix, known.eigenvalues()[k], vector);
      trace += known.eigenvalues()[k] * energy(vector);
    }
    HermitianEigen eigen = HermitianEigen.consuming(matrix, Scratch.NONE);
    double floor = Covariance.ROUNDING_FLOOR * trace / sensors;
    Arrays.setAll(eigen.values(), k -> Math.max(eigen.values()[k], floor));
    return Covariance.of(eigen, trace, known.sampleSize(), levels, prior);
  }
}
