package io.locsme.linalg;

/**
 * The loops that run for each sample, in single precision. Every implementation rounds alike: the
 * lanes and the order of each sum are fixed here, and no product is fused with a sum. Internal.
 */
public interface Kernels {
  /** The fastest that this JVM can run. */
  Kernels CHOSEN = KernelChoice.CHOSEN.samples();

  /** The partial sums of a filter. */
  int LANES = 8;

  /** The numbers that {@link #convolve} works out together. */
  int RUN = 4 * LANES;

  /** Which path this is, and why, for a log. */
  String description();

  /**
   * Four real filters on {@code count} snapshots of {@code length} numbers, from element {@code
   * from} of x, into four elements of y each, from {@code to}. It may overwrite four more.
   *
   * <p>A snapshot is taken in groups of {@link #LANES}: its last ones first, then whole groups from
   * its start. The lanes are then added by pairs. The taps lie as {@link #tapOf} says.
   */
  void filter(float[] taps, int length, float[] x, int from, int count, float[] y, int to);

  /** Where such a filter has its tap for one lane of a group. A group has four rows of taps. */
  int tapOf(int length, int group, int filter, int lane);

  /**
   * Takes each lane's offset off the first so many numbers, if none is 0 and all their squares then
   * lie under their lane's bound. The sums are then those of {@link #sumSquares}. Otherwise it
   * changes nothing of y, and returns false.
   */
  boolean centre(float[] y, int count, float[] offsets, float[] bounds, float[] sums);

  /** Each lane's sum of the squares of the first so many numbers. */
  void sumSquares(float[] y, int count, float[] sums);

  /**
   * A complex FIR filter with linear phase, on a run of {@code re, im} pairs. With the inputs u =
   * x[offsets[2k] + i] and v = x[offsets[2k + 1] + i], y[i] is Σ re[k]·(u + v) + j·Σ im[k]·(u − v).
   * Both sums run in the order of k. The count of numbers is a multiple of {@link #RUN}.
   */
  void convolve(float[] re, float[] im, int[] offsets, float[] x, int count, float[] y);

  /**
   * Copies {@code count} snapshots of {@code length} numbers, which lie {@code stride} apart in x,
   * one after another into y.
   */
  void gather(float[] x, int from, int stride, int length, int count, float[] y, int to);

  /**
   * One radix-4 pass of a decimation-in-frequency FFT down the columns of x. It takes the four rows
   * of {@code length} numbers that start at {@code from} and lie {@code apart}, and leaves their
   * DFT in the order 0, 2, 1, 3. The last three are multiplied by the three twiddles from element
   * {@code at}. The length is a multiple of {@link #LANES}.
   */
  void radix4(float[] x, int from, int apart, int length, float[] twiddles, int at);

  /** Replaces two consecutive rows by their sum and their difference. */
  void radix2(float[] x, int from, int length);

  /** y = factor·x for so many numbers, a multiple of {@link #LANES}. */
  void scale(float[] x, int from, int count, float factor, float[] y, int to);

  /**
   * Whether so many numbers from element {@code from} all lie between −bound and bound. NaN does
   * not.
   */
  boolean areWithin(float[] x, int from, int count, float bound);

  /** Scales so many little-endian 16-bit numbers, from byte {@code from}, into the start of y. */
  void widen(byte[] bytes, int from, int count, float scale, float[] y);
}
