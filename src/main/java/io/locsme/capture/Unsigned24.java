package io.locsme.capture;

import java.io.IOException;
import java.nio.FloatBuffer;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Signed samples of 24 bits in 4 bytes whose top byte a driver has left 0, so that the negative
 * ones read as large positive ones.
 *
 * @param step the value of the lowest bit, which depends on how the format scales integers
 */
public record Unsigned24(float step) {
  public static final String NOTE =
      "its samples have 24 bits in 4 bytes with the top byte 0, so that negative ones would read as"
          + " large; their sign is restored";

  private static final int RANGE = 1 << 24;
  private static final float[] STEPS = {1, 0x1p-31f};

  /** They must scatter this many times less with their sign than without. */
  private static final double SMALLER = 2;

  /** Fewer numbers show nothing. */
  private static final int FEWEST = 32;

  /** A file is looked at in so many places, for so many snapshots each. */
  private static final int PLACES = 32;

  private static final int SNAPSHOTS = 256;

  /** Whether such samples could give these values, of which none would be negative. */
  public static boolean isPossible(float[] values) {
    for (float value : values) {
      if (!(value >= 0 && value < RANGE)) {
        return false;
      }
    }
    return true;
  }

  /** Null unless the values are clearly such samples. */
  public static @Nullable Unsigned24 of(float[] values) {
    for (float step : STEPS) {
      boolean whole = values.length >= FEWEST;
      for (int i = 0; i < values.length && whole; i++) {
        float count = values[i] / step;
        whole = count >= 0 && count < RANGE && count == Math.rint(count);
      }
      Unsigned24 guess = new Unsigned24(step);
      if (whole && SMALLER * variance(guess.mend(values.clone())) < variance(values)) {
        return guess;
      }
    }
    return null;
  }

  private static double variance(float[] values) {
    double sum = 0;
    double squares = 0;
    for (float value : values) {
      double swing = value - (double) values[0];
      sum += swing;
      squares += swing * swing;
    }
    return squares - sum * sum / values.length;
  }

  /** Restores the signs in place, and returns the values. */
  public float[] mend(float[] values) {
    for (int i = 0; i < values.length; i++) {
      values[i] -= values[i] >= step * (RANGE / 2f) ? step * RANGE : 0;
    }
    return values;
  }

  /** The same capture, with the signs restored if it has such samples. */
  static Capture mended(Capture capture) throws IOException {
    Tracks tracks = capture.tracks();
    int count = (int) Math.min(SNAPSHOTS, tracks.length());
    FloatBuffer seen = FloatBuffer.allocate(0);
    for (int place = 0; place < PLACES; place++) {
      float[] values = tracks.read((tracks.length() - count) * place / (PLACES - 1), count);
      if (!isPossible(values)) {
        return capture;
      }
      seen = place == 0 ? FloatBuffer.allocate(PLACES * values.length) : seen;
      seen.put(values);
    }
    Unsigned24 found = of(seen.array());
    return found == null
        ? capture
        : new Capture(new Mended(tracks, found), capture.segments(), capture.warnings())
            .warning(List.of(NOTE));
  }

  private record Mended(Tracks stored, Unsigned24 fault) implements Tracks {
    @Override
    public int channels() {
      return stored.channels();
    }

    @Override
    public boolean complex() {
      return stored.complex();
    }

    @Override
    public long length() {
      return stored.length();
    }

    @Override
    public List<Path> files() {
      return stored.files();
    }

    @Override
    public float[] read(long first, int count) throws IOException {
      return fault.mend(stored.read(first, count));
    }
  }
}
