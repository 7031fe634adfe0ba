package io.locsme.beamform.filterbank;

import io.locsme.array.BadInputException;
import java.util.Locale;

/** The bins of a frame that are searched and kept: from {@code first} to {@code last}. */
public record Band(double rate, int frame, int first, int last) {
  /** The bins nearest to these frequencies and those between, but never that of 0 Hz. */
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

  /** The half frames that make the present: those of 2 s, but at least 24 and at most 128. */
  public int recentBeats() {
    return 4 * (int) Math.max(6, Math.min(32, Math.rint(rate / frame)));
  }

  public int size() {
    return last - first + 1;
  }

  /** Of the band's bin with this number, from 0. */
  public double frequency(int bin) {
    return (first + bin) * rate / frame;
  }
}
