package io.locsme.beamform.detection;

import static io.locsme.beamform.detection.DetectionParameters.DETECTION;

import io.locsme.array.Direction;
import java.util.Arrays;
import java.util.function.UnaryOperator;

/**
 * The variance of an azimuth at the peak of a log likelihood that is a sum over bins. It is Huber's
 * sandwich estimate H⁻¹(Σggᵀ)H⁻¹, where H is the curvature and g is one bin's gradient. So it grows
 * if the bins disagree, as they do with echoes. With few bins it tends to H⁻¹.
 */
final class AzimuthVariance {
  /**
   * The curvature that keeps an elevation finite where the array cannot measure it, per radian².
   */
  private static final double ELEVATION_PRIOR = 4;

  /** The peak takes up the scatter of this many bins, and the curvature stands in for it. */
  private static final double PRIOR_BINS = 2;

  /** The differences are taken over this share of the grid's step. */
  private static final double NUDGE = 0.05;

  /** The peak is found to this share of the grid's step. */
  private static final double PRECISION = 0.01;

  private AzimuthVariance() {}

  /** In square degrees. The function gives each bin's term for a wave's advances. */
  static double at(Direction peak, SoundLayout layout, UnaryOperator<double[]> terms) {
    double step = NUDGE * layout.grid().step();
    double stretch = 1 / Math.max(step, StrictMath.cos(Math.toRadians(peak.elevation())));
    double degrees = Math.toDegrees(step);
    double rise = layout.searchGrid().isLine() ? 0 : degrees;
    double[][][] around = new double[3][3][];
    double[][] sums = new double[3][3];
    for (int i = 0; i < 3; i++) {
      for (int j = 0; j < 3; j++) {
        around[i][j] =
            terms.apply(
                layout.advances(
                    new Direction(
                        peak.azimuth() + (i - 1) * degrees * stretch,
                        peak.elevation() + (j - 1) * rise)));
        sums[i][j] = Arrays.stream(around[i][j]).sum();
      }
    }
    double across = 2 * sums[1][1] - sums[0][1] - sums[2][1];
    double up =
        Math.max(0, 2 * sums[1][1] - sums[1][0] - sums[1][2]) + ELEVATION_PRIOR * step * step;
    double coupling = (sums[0][2] + sums[2][0] - sums[0][0] - sums[2][2]) / 4;
    double curvature = across - coupling * coupling / up;
    double scatter = 0;
    for (int k = 0; k < around[1][1].length; k++) {
      double gradient =
          (around[2][1][k] - around[0][1][k] - coupling / up * (around[1][2][k] - around[1][0][k]))
              / 2;
      scatter += gradient * gradient;
    }
    double steps =
        DETECTION.correlation()
                * (scatter + PRIOR_BINS * curvature / around[1][1].length)
                / (curvature * curvature)
            + PRECISION * PRECISION / (NUDGE * NUDGE);
    return curvature > 0
        ? Math.min(Measurement.UNKNOWN, steps * degrees * degrees * stretch * stretch)
        : Measurement.UNKNOWN;
  }
}
