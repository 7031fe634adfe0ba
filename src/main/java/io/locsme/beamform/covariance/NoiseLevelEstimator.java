package io.locsme.beamform.covariance;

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
 * Finds each sensor's own noise level. Uneven noise passes for faint sources, so levels are taken
 * only where they explain the covariance with fewer sources. It needs a mode for each sensor.
 */
final class NoiseLevelEstimator {
  /** A sensor with more than this many times the others' noise is nulled like a source. */
  private static final double WIDEST = 16;

  private NoiseLevelEstimator() {}

  /**
   * The covariance with the levels that leave the fewest sources; even ones, if they do as well.
   */
  static Covariance evened(Covariance known, Covariance.Prior prior) {
    int sensors = known.sensors();
    // The levels' errors, 1/√N, must stay well under the ripple.
    boolean measurable =
        known.count().ofNoise() * Covariance.RIPPLE * Covariance.RIPPLE > FalseAlarm.limit(1);
    if (!measurable
        || known.modes().length < sensors
        || Covariance.silentModes(new HermitianEigen(known.powers(), known.modes())) > 0) {
      return known;
    }
    Covariance best = known;
    for (int sources = 0;
        sources < known.sources() && best.sources() == known.sources();
        sources++) {
      double[] levels =
          known.powers()[sources] < WIDEST * known.noise() ? levels(known, sources) : null;
      if (levels != null) {
        Covariance next = withLevels(known, NoiseLevels.of(levels), prior);
        best = next.sources() < known.sources() ? next : best;
      }
    }
    if (!best.levels().isEven()) {
      Covariance plain = withLevels(known, NoiseLevels.even(sensors), prior);
      best = plain.sources() <= best.sources() ? plain : best;
    }
    return best;
  }

  /**
   * Solves P·diag(δ)·P ≈ PRP/σ² − P by least squares, where P projects away from so many sources.
   * Null unless what is left is under the ripple, and enough is left to tell.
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
      double excess = known.powers()[k] / mean - 1;
      left += excess * excess;
      addOuter(projector, 1, known.modes()[k]);
      for (int m = 0; m < sensors; m++) {
        diagonal.add(m, 0, excess * entry(known.modes()[k], m).power());
      }
    }
    DMatrixRMaj normal = new DMatrixRMaj(sensors, sensors);
    for (int m = 0; m < sensors; m++) {
      for (int n = 0; n < sensors; n++) {
        normal.set(m, n, entry(projector[m], n).power());
      }
      normal.add(m, m, 1 / known.count().ofNoise()); // a prior of variance 1 on δ
    }
    DMatrixRMaj change = new DMatrixRMaj(sensors, 1);
    if (!CommonOps_DDRM.solveSPD(normal, diagonal.copy(), change)) {
      return null;
    }
    left -= CommonOps_DDRM.dot(change, diagonal);
    if (left
        > FalseAlarm.limit(freedom) / known.count().ofNoise()
            + Covariance.RIPPLE * Covariance.RIPPLE) {
      return null;
    }
    double[] powers = new double[sensors];
    double[] old = known.levels().amplitudes();
    Arrays.setAll(powers, m -> old[m] * old[m] * (1 + change.get(m)));
    double average = Arrays.stream(powers).average().orElseThrow();
    return Arrays.stream(powers).allMatch(power -> power > average / WIDEST)
        ? Arrays.stream(powers).map(power -> Math.sqrt(power / average)).toArray()
        : null;
  }

  private static Covariance withLevels(
      Covariance known, NoiseLevels levels, Covariance.Prior prior) {
    int sensors = known.sensors();
    double[][] matrix = new double[sensors][2 * sensors];
    double trace = 0;
    for (int k = 0; k < sensors; k++) {
      double[] mode = levels.under(known.levels().times(known.modes()[k]));
      addOuter(matrix, known.powers()[k], mode);
      trace += known.powers()[k] * energy(mode);
    }
    HermitianEigen eigen = HermitianEigen.consuming(matrix, Scratch.NONE);
    double floor = Covariance.FLOOR * trace / sensors;
    Arrays.setAll(eigen.values(), k -> Math.max(eigen.values()[k], floor));
    return Covariance.of(eigen, trace, known.count(), levels, prior);
  }
}
