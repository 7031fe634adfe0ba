package io.locsme.beamform.coherence;

import static io.locsme.linalg.ComplexVectors.conjugateProduct;
import static io.locsme.linalg.ComplexVectors.energy;
import static io.locsme.linalg.ComplexVectors.entry;

/** Measures how far two receivers are tuned apart, from the spectrum of their product. */
final class FrequencyOffset {
  /** They must have this coherence once the offset is undone. */
  private static final double LEAST_COHERENCE = 0.05;

  /** The product must turn so many times within the excerpt for an offset to count. */
  private static final double LEAST_TURNS = 1;

  /** Two tones beat at +f and −f alike, so the peak must be this many times its mirror image. */
  private static final double ONE_SIDED = 4;

  private FrequencyOffset() {}

  /** The turns that the second channel gains in a sample. NaN if they share nothing at any. */
  static double between(double[] reference, double[] channel) {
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
