package io.locsme.beamform.search;

import static io.locsme.beamform.search.SearchParameters.SEARCH;
import static io.locsme.linalg.ComplexVectors.energy;

import io.locsme.array.Delays;
import io.locsme.beamform.filterbank.Band;
import io.locsme.linalg.ComplexVectors;
import io.locsme.linalg.PackedHermitian;
import java.util.Arrays;

/**
 * Tells the gusts of wind on microphones from sound. Wind is loudest at the lowest frequencies.
 * There any sound is alike at all microphones, and wind is not. At higher frequencies a gust still
 * strikes the microphones unequally.
 */
final class WindTest {
  /** Slower arrays are no microphones. Their weak waves need every onset. */
  private static final double LEAST_RATE = 8000;

  private WindTest() {}

  /**
   * Whether much of the recent power is in the lowest bins, and differs there between each sensor
   * and the next. A faulty sensor would leave some pair alike.
   *
   * @param covariances a {@link PackedHermitian} for each bin, of any scale
   */
  static boolean isWindy(double[][] covariances, double[] powers, Band band, Delays delays) {
    double[] differing = new double[delays.sensors() - 1];
    for (int k = 0;
        k < powers.length && band.frequency(k) * delays.crossing() < SEARCH.windWavelengths();
        k++) {
      double[] c = covariances[k];
      for (int m = 0; m < differing.length; m++) {
        double both = PackedHermitian.diagonal(c, m) + PackedHermitian.diagonal(c, m + 1);
        double common = 2 * c[(m + 1) * (m + 1) + 2 * m]; // the real part of their entry
        differing[m] += both > 0 ? powers[k] * (1 - common / both) : 0;
      }
    }
    return band.rate() >= LEAST_RATE
        && Arrays.stream(differing).min().orElse(0)
            > SEARCH.windShare() * Arrays.stream(powers).sum();
  }

  /** Whether a snapshot is about as large at every sensor, as a wave is. */
  static boolean isEven(double[] x) {
    double sum = 0;
    for (int m = 0; 2 * m < x.length; m++) {
      sum += Math.sqrt(ComplexVectors.entry(x, m).power());
    }
    return 2 * sum * sum > SEARCH.evenness() * x.length * energy(x);
  }
}
