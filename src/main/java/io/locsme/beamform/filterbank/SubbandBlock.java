package io.locsme.beamform.filterbank;

/**
 * {@link #FRAMES} consecutive snapshots of each sub-band, from the lowest frequency to the highest.
 * Those from number {@code firstWhole} up to {@code endWhole} do not reach past the start or the
 * end of the stream, and may be learnt from.
 *
 * @param samples {@code re, im} pairs of each sensor. {@link #first} tells where a sub-band's
 *     snapshots are.
 */
public record SubbandBlock(float[] samples, int subbands, int firstWhole, int endWhole) {
  /** Enough to fill the vector kernels, and to judge a sub-band's power. */
  public static final int FRAMES = 16;

  /** The number, among the samples, of this sub-band's first snapshot. */
  public int first(int subband) {
    return FRAMES * RowFft.rowOf(subband, subbands);
  }

  public boolean hasWhole() {
    return firstWhole < endWhole;
  }
}
