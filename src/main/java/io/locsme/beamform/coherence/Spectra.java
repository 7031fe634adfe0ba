package io.locsme.beamform.coherence;

import static io.locsme.linalg.ComplexVectors.energy;

import io.locsme.linalg.ComplexVectors;
import io.locsme.linalg.Phasors;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.IntToDoubleFunction;
import org.jtransforms.fft.DoubleFFT_1D;
import org.jtransforms.utils.CommonUtils;

/**
 * The spectra of some channels, for their generalised cross-correlation (Knapp and Carter, "The
 * generalized correlation method for estimation of time delay", 1976). The strongest frequencies
 * are lowered to a common level, since tones and rumble say nothing of timing.
 */
final class Spectra {
  /** This share of the samples is tapered at each end, or the cut would correlate at lag 0. */
  private static final double TAPERED = 1 / 32.0;

  /** The level is found from about so many frequencies. */
  private static final int SAMPLED = 2048;

  private static final Map<Integer, DoubleFFT_1D> TRANSFORMS = new ConcurrentHashMap<>();

  static {
    // JTransforms would hand long transforms to threads of its own, which outlive the job.
    CommonUtils.setThreadsBeginN_1D_FFT_2Threads(Long.MAX_VALUE);
    CommonUtils.setThreadsBeginN_1D_FFT_4Threads(Long.MAX_VALUE);
  }

  private final int samples;
  private final double[][] spectra;

  /**
   * Transforms them.
   *
   * @param channels {@code re, im} pairs about their means
   * @param lowered the share of the frequencies that are lowered
   */
  Spectra(double[][] channels, double lowered) {
    samples = channels[0].length / 2;
    spectra = Arrays.stream(channels).map(x -> normalised(of(x))).toArray(double[][]::new);
    double[] powers = new double[spectra[0].length / 2];
    for (double[] spectrum : spectra) {
      for (int i = 0; i < spectrum.length; i++) {
        powers[i / 2] += spectrum[i] * spectrum[i];
      }
    }
    double[] sorted = new double[Math.min(SAMPLED, powers.length)];
    Arrays.setAll(sorted, i -> powers[i * (powers.length / sorted.length)]);
    Arrays.sort(sorted);
    double level = sorted[(int) ((1 - lowered) * (sorted.length - 1))];
    Arrays.setAll(powers, i -> powers[i] > level ? Math.sqrt(level / powers[i]) : 1);
    Arrays.setAll(spectra, m -> normalised(ComplexVectors.multiplied(spectra[m], powers)));
  }

  /** The DFT of one channel, tapered, and padded so that correlations do not wrap round. */
  static double[] of(double[] channel) {
    int count = channel.length / 2;
    double[] x = Arrays.copyOf(channel, 8 * Integer.highestOneBit(Math.max(1, count - 1)));
    int edge = (int) (TAPERED * count);
    for (int t = 0; t < edge; t++) {
      double gain = 0.5 - 0.5 * Phasors.ofTurns((t + 0.5) / (2 * edge)).re();
      for (int part = 0; part < 2; part++) {
        x[2 * t + part] *= gain;
        x[2 * (count - 1 - t) + part] *= gain;
      }
    }
    transformOf(x).complexForward(x);
    return x;
  }

  private static DoubleFFT_1D transformOf(double[] x) {
    return TRANSFORMS.computeIfAbsent(x.length / 2, DoubleFFT_1D::new);
  }

  private static double[] normalised(double[] x) {
    double energy = energy(x);
    return energy > 0 ? ComplexVectors.scale(x, 1 / Math.sqrt(energy)) : x;
  }

  /** The number in each channel. */
  int samples() {
    return samples;
  }

  /** The largest lag that leaves two channels a quarter of their samples in common. */
  static int reach(int samples) {
    return samples * 3 / 4;
  }

  /** Its length is 1, or 0 if the channel is silent. Callers must not change it. */
  double[] get(int channel) {
    return spectra[channel];
  }

  /** Σ conj(a(t))·b(t + τ) for each τ, from two spectra. The negative lags come last. */
  static double[] correlation(double[] a, double[] b) {
    double[] cross = ComplexVectors.conjugateProduct(a, b);
    transformOf(cross).complexInverse(cross, false);
    return cross;
  }

  /** The spectrum of x(t + lag). */
  static double[] advanced(double[] spectrum, double lag) {
    int size = spectrum.length / 2;
    double[] turns = new double[size];
    Arrays.setAll(turns, k -> lag * (2 * k < size ? k : k - size) / size);
    return ComplexVectors.product(spectrum, Phasors.ofTurns(turns));
  }

  /** The lag, up to so many samples either way, at which a value is highest. */
  static int peak(IntToDoubleFunction value, int reach) {
    int best = 0;
    for (int lag = -reach; lag <= reach; lag++) {
      best = value.applyAsDouble(lag) > value.applyAsDouble(best) ? lag : best;
    }
    return best;
  }

  /** Where the parabola through three evenly spaced values peaks, counted from the middle one. */
  static double vertex(double before, double middle, double after) {
    double bend = 2 * middle - before - after;
    return bend > 0 ? Math.max(-1, Math.min(1, (after - before) / (2 * bend))) : 0;
  }
}
