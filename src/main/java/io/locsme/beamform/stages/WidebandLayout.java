package io.locsme.beamform.stages;

import io.locsme.array.ArraySpec;

/**
 * How a stream of sound is cut into frames and filtered. It is stored with the state, so that a
 * restored stream goes on as it began, whatever the defaults have become.
 *
 * @param algorithm {@link #EXTRACT}, or the narrowband algorithm that each bin runs by itself
 * @param raw whether offsets are kept and delays count from the origin, as in the oldest states
 */
public record WidebandLayout(int frame, String algorithm, boolean raw) {
  public static final String EXTRACT = "extract";

  public WidebandLayout {
    if (Integer.bitCount(frame) != 1 || frame > 2 * ArraySpec.MAX_FRAME) {
      throw new IllegalArgumentException("no frame has " + frame + " samples");
    }
  }

  public boolean extracts() {
    return algorithm.equals(EXTRACT);
  }

  /** The number of frames in which each sample lies. */
  public int overlap() {
    return extracts() ? 4 : 2;
  }
}
