package io.locsme.beamform.filterbank;

import io.locsme.array.BadInputException;
import java.util.Locale;

/**
 * The bins of a Fourier transform that are kept, from {@code first} to {@code last}.
 *
 * @param rate in samples a second
 * @param frame the length of the transform
 */
public record Band(double rate, int frame, int first, int last) {

  /** The bins nearest to these two frequencies and those between, but never the bin of 0 Hz. */
  public static Band of(double rate, int frame, double[] hertz) {
    if (hertz[0] >= rate / 2) {
      throw new BadInputException(
          String.format(
              Locale.ROOT,
              "band_hz starts at %s Hz, but samples at this rate hold only up to %s Hz; lower it",
              hertz[0],
              rate / 2));
    }
    int first = (int) Math.max(1, Math.rint(hertz[0] * frame / rate));
    int last = (int) Math.min(frame / 2.0, Math.max(first, Math.rint(hertz[1] * frame / rate)));
    return new Band(rate, frame, first, last);
  }

  public int size() {
    return last - first + 1;
  }

  /** The frequency of the band's bin with this number, counted from 0. */
  public double frequency(int bin) {
    return (first + bin) * rate / frame;
  }
}
