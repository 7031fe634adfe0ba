package io.locsme.beamform.filterbank;

import io.locsme.linalg.Phasors;
import java.util.ArrayList;
import java.util.List;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.jspecify.annotations.Nullable;

/**
 * Designs low-pass FIR filters with linear phase. Frequencies are in cycles a sample. Each result c
 * holds half of the taps, and has the gain Σ cₖ·cos(2πfk).
 */
final class LowPass {
  /**
   * In dB. It leaves a neighbour that is 60 dB up well under the noise, even where several aliases
   * add.
   */
  private static final double ATTENUATION = 86;

  /** The passband may be this many times less exact than the stopband. That is 0.03 dB. */
  private static final double RIPPLE_RATIO = 64;

  /**
   * Over this first share of the transition of Kaiser's filter, the gain falls by under 0.05 dB.
   */
  private static final double FLAT_SHARE = 0.1;

  /** The frequencies at which each band is fitted. */
  private static final int POINTS = 12;

  private LowPass() {}

  /**
   * A sinc under Kaiser's window, with his formulas for β and the length. The gain is within 0.05
   * dB of 1 up to the first frequency, and the stopband starts at the second.
   */
  static double[] sharp(double passed, double stopped) {
    double transition = (stopped - passed) / (1 - FLAT_SHARE);
    double cutoff = stopped - transition / 2;
    int reach = (int) Math.ceil((ATTENUATION - 8) / (2.285 * 2 * Math.PI * transition) / 2);
    double[] half = new double[reach + 1];
    half[0] = 2 * cutoff;
    for (int k = 1; k <= reach; k++) {
      double sinc = StrictMath.sin(2 * Math.PI * cutoff * k) / (Math.PI * k);
      half[k] = 2 * sinc * Windows.kaiser((double) k / reach, 0.1102 * (ATTENUATION - 8.7));
    }
    return half;
  }

  /**
   * The shortest filter that passes frequencies up to the edge, and stops those that decimation
   * would alias onto them. It is fitted by weighted least squares. What lies between those bands is
   * left to later filters, which saves a third of the taps.
   */
  static double[] antiAliasing(double edge, int decimation) {
    List<Double> frequencies = new ArrayList<>();
    for (int band = 0; 2 * band <= decimation; band++) {
      for (int i = 0; i < POINTS; i++) {
        // Chebyshev's points crowd toward the edges, which evens out the ripple.
        frequencies.add(
            (double) band / decimation + edge * StrictMath.cos(Math.PI * i / (POINTS - 1)));
      }
    }
    for (int reach = decimation; ; reach += Math.max(1, decimation / 8)) {
      double[] half = fitted(frequencies, reach);
      if (half != null) {
        return half;
      }
    }
  }

  /**
   * The first frequencies are the passband's. Null if a filter of this reach is not good enough.
   */
  private static double @Nullable [] fitted(List<Double> frequencies, int reach) {
    double tolerance = StrictMath.pow(10, -ATTENUATION / 20);
    int rows = frequencies.size();
    DMatrixRMaj cosines = new DMatrixRMaj(rows + reach + 1, reach + 1);
    DMatrixRMaj wanted = new DMatrixRMaj(rows + reach + 1, 1);
    for (int k = 0; k <= reach; k++) {
      for (int i = 0; i < rows; i++) {
        double weight = i < POINTS ? 1 / RIPPLE_RATIO : 1;
        cosines.set(i, k, weight * Phasors.ofTurns(frequencies.get(i) * k).re());
        wanted.set(i, 0, i < POINTS ? weight : 0);
      }
      cosines.set(rows + k, k, tolerance); // small taps keep the gain between the bands under 1
    }
    DMatrixRMaj half = new DMatrixRMaj(reach + 1, 1);
    CommonOps_DDRM.solve(cosines, wanted, half);
    CommonOps_DDRM.multAdd(-1, cosines, half, wanted);
    return CommonOps_DDRM.elementMaxAbs(wanted) < tolerance ? half.getData() : null;
  }
}
