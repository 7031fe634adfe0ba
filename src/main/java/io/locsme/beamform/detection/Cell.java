package io.locsme.beamform.detection;

import static io.locsme.beamform.detection.DetectionParameters.DETECTION;
import static io.locsme.linalg.ComplexVectors.dotPower;
import static io.locsme.linalg.ComplexVectors.scaled;

import io.locsme.linalg.ComplexVectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * One bin of one frame, whitened by the background. Without an arrival its direction z/‖z‖ is
 * uniform, whatever the noise's colour and level are. The test is the adaptive coherence estimator
 * c = |bᴴz|²/(‖b‖²‖z‖²) of Kraut and Scharf (1999), for a whitened steering vector b.
 *
 * @param z of unit length
 * @param energy what it had before that, over the usual energy in one dimension
 * @param share β, the share of a beam that a signal of that energy would have
 */
record Cell(int bin, double[] z, double energy, double share) {
  /** The loudest cells of a whitened frame. The choice says nothing of their directions. */
  static List<Cell> loudest(double[][] whitened, double[] energies, double level) {
    int sensors = whitened[0].length / 2;
    double least = DETECTION.leastEnergy() * sensors * level;
    if (energies.length > DETECTION.mostCells()) {
      double[] sorted = energies.clone();
      Arrays.sort(sorted);
      least = Math.max(least, sorted[sorted.length - 1 - DETECTION.mostCells()]);
    }
    double most =
        Math.min(
            DETECTION.mostShare(), 1 - StrictMath.pow(DETECTION.mostOdds(), -1.0 / (sensors - 1)));
    List<Cell> cells = new ArrayList<>();
    for (int k = 0; k < energies.length; k++) {
      if (energies[k] > least) {
        double snr = Math.max(DETECTION.leastSnr(), energies[k] / level - sensors + 1);
        cells.add(
            new Cell(
                k,
                scaled(whitened[k], 1 / Math.sqrt(energies[k])),
                energies[k] / level,
                Math.min(most, snr / (1 + snr))));
      }
    }
    return cells;
  }

  /** c, from 0 to 1. */
  double coherence(double[] wave) {
    return dotPower(wave, z) / ComplexVectors.energy(wave);
  }

  /** The likelihood ratio (1 − β)/(1 − βc)^M of the angular Gaussian. In noise its mean is 1. */
  double odds(double coherence) {
    double base = 1 / (1 - share * coherence);
    double odds = 1 - share;
    for (int m = z.length / 2; m > 0; m >>= 1, base *= base) {
      odds *= (m & 1) == 1 ? base : 1;
    }
    return odds;
  }

  /**
   * The odds against what explains the cell so far. An arrival is taken to fill half of the cells,
   * so one that it leaves empty says little against it.
   */
  static double mixed(double odds, double explained) {
    return 0.5 + 0.5 * odds / explained;
  }

  /** Multiplies each point's product by those odds, in loops that the compiler vectorises. */
  void multiply(double[] products, float[] coherences, double explained) {
    double[] base = new double[products.length];
    double[] odds = new double[products.length];
    for (int p = 0; p < base.length; p++) {
      base[p] = 1 / (1 - share * coherences[p]);
    }
    Arrays.fill(odds, 0.5 * (1 - share) / explained);
    for (int m = z.length / 2; m > 0; m >>= 1) {
      if ((m & 1) == 1) {
        multiply(odds, base);
      }
      if (m > 1) {
        multiply(base, base);
      }
    }
    for (int p = 0; p < base.length; p++) {
      products[p] *= 0.5 + odds[p];
    }
  }

  private static void multiply(double[] values, double[] factors) {
    for (int p = 0; p < values.length; p++) {
      values[p] *= factors[p];
    }
  }
}
