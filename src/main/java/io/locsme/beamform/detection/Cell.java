package io.locsme.beamform.detection;

import static io.locsme.beamform.detection.DetectionParameters.DETECTION;
import static io.locsme.linalg.ComplexVectors.dotPower;

import io.locsme.array.Geometry;
import io.locsme.beamform.covariance.FalseAlarm;
import io.locsme.linalg.Bases;
import io.locsme.linalg.ComplexVectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * One bin of one frame, whitened by the background. Without an arrival its direction z/‖z‖ is
 * uniform, whatever the noise's colour and level are. The test is the adaptive coherence estimator
 * c = |bᴴz|²/(‖b‖²‖z‖²) of Kraut and Scharf (1999), for a whitened steering vector b.
 *
 * @param z of unit length
 * @param energy what it had before that, over the usual energy in one dimension
 * @param share β, the share of a beam that a signal of that energy would have
 * @param dimensions M, the number of sensors, less that of the waves which have been taken out
 */
record Cell(int bin, double[] z, double energy, double share, int dimensions) {
  /** The largest β for each number of dimensions, which limits a cell's odds. */
  private static final double[] MOST_SHARES =
      IntStream.rangeClosed(0, Geometry.MAX_SENSORS)
          .mapToDouble(
              m ->
                  Math.min(
                      DETECTION.mostShare(),
                      1 - StrictMath.pow(DETECTION.mostOdds(), -1.0 / (m - 1))))
          .toArray();

  /** The loudest cells of a whitened frame. The choice says nothing of their directions. */
  static List<Cell> loudest(double[][] whitened, double[] energies, double level) {
    int sensors = whitened[0].length / 2;
    double least = DETECTION.leastEnergy() * sensors * level;
    if (energies.length > DETECTION.mostCells()) {
      double[] sorted = energies.clone();
      Arrays.sort(sorted);
      least = Math.max(least, sorted[sorted.length - 1 - DETECTION.mostCells()]);
    }
    List<Cell> cells = new ArrayList<>();
    for (int k = 0; k < energies.length; k++) {
      if (energies[k] > least) {
        cells.add(of(k, whitened[k], energies[k] / level, sensors));
      }
    }
    return cells;
  }

  private static Cell of(int bin, double[] z, double energy, int dimensions) {
    double snr = Math.max(DETECTION.leastSnr(), energy - dimensions + 1);
    return new Cell(
        bin,
        ComplexVectors.unit(z),
        energy,
        Math.min(MOST_SHARES[dimensions], snr / (1 + snr)),
        dimensions);
  }

  /**
   * The odds on a wave in what is left when other waves are taken out, given by an orthonormal
   * basis.
   */
  double oddsBeyond(List<double[]> others, double[] wave) {
    double[] rest = Bases.beyond(others, z);
    double[] own = Bases.beyond(others, wave);
    if (dimensions - others.size() < 2
        || !(ComplexVectors.energy(rest) * ComplexVectors.energy(own) > 0)) {
      return 0;
    }
    Cell left = of(bin, rest, energy * ComplexVectors.energy(rest), dimensions - others.size());
    double coherence = left.coherence(own);
    // With more than noise left over, the cell holds echoes, which might fit by chance.
    return left.energy * (1 - coherence) < FalseAlarm.threshold(left.dimensions - 1)
        ? left.odds(coherence)
        : 0;
  }

  /** c, from 0 to 1. */
  double coherence(double[] wave) {
    return dotPower(wave, z) / ComplexVectors.energy(wave);
  }

  /** The likelihood ratio (1 − β)/(1 − βc)^M of the angular Gaussian. In noise its mean is 1. */
  double odds(double coherence) {
    double base = 1 / (1 - share * coherence);
    double odds = 1 - share;
    for (int m = dimensions; m > 0; m >>= 1, base *= base) {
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
    for (int m = dimensions; m > 0; m >>= 1) {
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
