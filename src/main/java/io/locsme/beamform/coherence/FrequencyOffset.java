package io.locsme.beamform.coherence;

import static io.locsme.linalg.ComplexVectors.conjugateProduct;
import static io.locsme.linalg.ComplexVectors.energy;
import static io.locsme.linalg.ComplexVectors.entry;

import java.util.Arrays;
import java.util.List;

/** Measures how far two receivers are tuned apart, from the spectrum of their product. */
final class FrequencyOffset {
  /** They must have this coherence once the offset is undone. */
  private static final double LEAST_COHERENCE = 0.05;

  /** The product must turn so many times within the excerpt for an offset to count. */
  private static final double LEAST_TURNS = 1;

  /** Two tones beat at +f and −f alike, so the peak must be this many times its mirror image. */
  private static final double ONE_SIDED = 4;

  private FrequencyOffset() {}

  /**
   * The turns that each channel gains in a sample on the first of this order, or NaN. Two sources
   * can cancel in one pair of channels, so a channel is tried against a second one too.
   */
  static double[] of(double[][] channels, List<Integer> order) {
    double[] offsets = new double[channels.length];
    Arrays.setAll(offsets, m -> between(channels[order.get(0)], channels[m]));
    int second =
        order.stream().skip(1).filter(m -> !Double.isNaN(offsets[m])).findFirst().orElse(-1);
    for (int m = 0; m < offsets.length && second >= 0; m++) {
      if (Double.isNaN(offsets[m])) {
        offsets[m] = offsets[second] + between(channels[second], channels[m]);
      }
    }
    return offsets;
  }

  /** NaN if they share nothing at any offset. */
  private static double between(double[] reference, double[] channel) {
    double[] spectrum = Spectra.of(conjugateProduct(reference, channel));
    int size = spectrum.length / 2;
    double[] sizes = new double[size];
    int best = 0;
    for (int k = 0; k < size; k++) {
      sizes[k] = Math.sqrt(entry(spectrum, k).power());
      best = sizes[k] > sizes[best] ? k : best;
    }
    double between =
        Spectra.vertex(sizes[(best + size - 1) % size], sizes[best], sizes[(best + 1) % size]);
    double turns = Math.IEEEremainder((best + between) / size, 1);
    double power = sizes[best] * sizes[best];
    if (!(power > LEAST_COHERENCE * energy(reference) * energy(channel))) {
      return Double.NaN;
    }
    return Math.abs(turns) * channel.length / 2 < LEAST_TURNS
        ? 0
        : power > ONE_SIDED * entry(spectrum, size - best).power() ? turns : Double.NaN;
  }
}
