package io.locsme.linalg;

import static io.locsme.linalg.Kernels.LANES;

/**
 * Two complex filters in single precision, which share the loads of the samples, and their outputs
 * for one chunk of snapshots. Internal.
 */
public final class FilterPair {
  /** Within these, a sum of squares in single precision has neither overflowed nor vanished. */
  private static final double LEAST_ENERGY = 1e-25;

  private static final double MOST_ENERGY = 1e30;

  private final Kernels kernels;
  private final int length;
  private final int chunk;
  private final float[] taps;

  /** For each snapshot, a {@code re, im} pair of each filter. */
  private final float[] outputs;

  private final float[] offsets = new float[LANES];
  private final float[] bounds = new float[LANES];
  private final float[] squares = new float[LANES];
  private final double[] limits = new double[2];
  private final int[] loud = new int[2];
  private final int[] invalid = new int[2];

  /** Whether the squares are those of the present outputs. */
  private boolean summed;

  /** For snapshots of so many numbers, in chunks of an even size up to 32. */
  public FilterPair(int length, int chunk) {
    this(Kernels.CHOSEN, length, chunk);
  }

  FilterPair(Kernels kernels, int length, int chunk) {
    this.kernels = kernels;
    this.length = length;
    this.chunk = chunk;
    taps = new float[4 * LANES * ((length + LANES - 1) / LANES)];
    outputs = new float[4 * chunk + 4];
  }

  /** Makes filter 0 or 1 give wᴴx − offset, which is loud above this power. */
  public void set(int filter, double[] w, Complex offset, double limit) {
    int whole = taps.length / 4 - LANES;
    for (int i = 0; i < length; i += 2) {
      // Where the last group overlaps the whole ones, its taps stay 0.
      int group = i < whole ? 1 + i / LANES : 0;
      int lane = i < whole ? i % LANES : i - length + LANES;
      taps[kernels.tapOf(length, group, 2 * filter, lane)] = (float) w[i];
      taps[kernels.tapOf(length, group, 2 * filter, lane + 1)] = (float) w[i + 1];
      taps[kernels.tapOf(length, group, 2 * filter + 1, lane)] = (float) -w[i + 1];
      taps[kernels.tapOf(length, group, 2 * filter + 1, lane + 1)] = (float) w[i];
    }
    limits[filter] = limit;
    for (int at = 2 * filter; at < LANES; at += 4) {
      offsets[at] = (float) offset.re();
      offsets[at + 1] = (float) offset.im();
      bounds[at] = (float) (0.49 * limit); // two parts under it stay under the limit
      bounds[at + 1] = bounds[at];
    }
  }

  /**
   * Works out wᴴx for so many snapshots from number {@code first}, into the chunk's from {@code
   * to}.
   */
  public void apply(float[] samples, int first, int count, int to) {
    kernels.filter(taps, length, samples, first * length, count, outputs, 4 * to);
  }

  /**
   * Takes the offsets off so many outputs, and notes the loud ones. Silence stays silence, and what
   * is not finite becomes it.
   */
  public void screen(int from, int count) {
    summed = count == chunk && kernels.centre(outputs, 4 * count, offsets, bounds, squares);
    for (int filter = 0; filter < 2; filter++) {
      loud[filter] = 0;
      invalid[filter] = 0;
      if (!summed) {
        screen(filter, from, count);
      }
    }
  }

  private void screen(int filter, int from, int count) {
    for (int t = 0, at = 4 * from + 2 * filter; t < count; t++, at += 4) {
      boolean silent = outputs[at] == 0 && outputs[at + 1] == 0;
      float re = outputs[at] - offsets[2 * filter];
      float im = outputs[at + 1] - offsets[2 * filter + 1];
      double power = (double) re * re + (double) im * im;
      boolean finite = power < Double.POSITIVE_INFINITY;
      outputs[at] = finite && !silent ? re : 0;
      outputs[at + 1] = finite && !silent ? im : 0;
      invalid[filter] += finite ? 0 : 1;
      loud[filter] |= finite && !silent && power > limits[filter] ? 1 << t : 0;
    }
  }

  /** A bit for each of the outputs that were screened last. */
  public int loud(int filter) {
    return loud[filter];
  }

  /** How many of them were not finite. */
  public int invalid(int filter) {
    return invalid[filter];
  }

  public Complex output(int filter, int number) {
    return new Complex(outputs[4 * number + 2 * filter], outputs[4 * number + 2 * filter + 1]);
  }

  public void setOutput(int filter, int number, Complex value) {
    summed = false;
    outputs[4 * number + 2 * filter] = (float) value.re();
    outputs[4 * number + 2 * filter + 1] = (float) value.im();
  }

  /** Copies so many outputs, as {@code re, im} pairs, to the target's element {@code to}. */
  public void copy(int filter, int from, int count, float[] target, int to) {
    for (int t = 0, at = 4 * from + 2 * filter; t < count; t++) {
      target[to + 2 * t] = outputs[at + 4 * t];
      target[to + 2 * t + 1] = outputs[at + 4 * t + 1];
    }
  }

  /** Sums a full chunk's squares, for {@link #energy}. */
  public void endChunk() {
    if (!summed) {
      kernels.sumSquares(outputs, 4 * chunk, squares);
    }
  }

  public double energy(int filter) {
    int at = 2 * filter;
    double energy = (squares[at] + squares[at + 1]) + (squares[at + 4] + squares[at + 5]);
    if (energy > LEAST_ENERGY && energy < MOST_ENERGY) {
      return energy;
    }
    energy = 0;
    for (int number = 0; number < chunk; number++) {
      energy += output(filter, number).power();
    }
    return energy;
  }
}
