package io.locsme.beamform.filterbank;

import java.util.ArrayList;
import java.util.List;

/**
 * One channel of a recorded band, and the cascade of filters that cuts it out (Crochiere and
 * Rabiner, "Multirate Digital Signal Processing", 1983). The early filters only keep aliases out of
 * the channel, so they are short. The last one makes the sharp edges, at a low rate. Immutable.
 */
public final class Channel {
  /** The rate may be at most this many times the width. It bounds the lag. */
  public static final int MOST_RATE_OVER_WIDTH = 10_000;

  /**
   * The gain falls from 1 to nothing over this share of the width, about each edge. Guard bands are
   * about as wide.
   */
  private static final double TRANSITION = 0.1;

  /** The output's rate is at least this many times the width, and under twice that. */
  private static final double OVERSAMPLING = 1.2;

  /** A filter decimates by at most this. Both 4 and 16 take more work in all. */
  private static final int LARGEST_STEP = 8;

  private final double offset;
  private final double width;
  private final int decimation;
  private final List<BandPass> filters = new ArrayList<>();
  private final int reach;

  /** Both are in cycles a sample, and the offset is that of the channel's centre. */
  public Channel(double offset, double width) {
    this.offset = offset;
    this.width = width;
    decimation = Integer.highestOneBit((int) Math.max(1, 1 / (OVERSAMPLING * width)));
    int inputs = 0;
    int done = 1;
    do {
      int left = decimation / done;
      int step = left <= 2 ? left : Math.min(LARGEST_STEP, left / 2);
      double share = width * done;
      double[] lowPass =
          left <= 2
              ? LowPass.sharp((1 - TRANSITION) * share / 2, (1 + TRANSITION) * share / 2)
              : LowPass.antiAliasing((1 + TRANSITION) * share / 2, step);
      BandPass filter = BandPass.of(lowPass, offset * done, step);
      filters.add(filter);
      inputs += filter.reach() * done;
      done *= step;
    } while (done < decimation);
    reach = inputs;
  }

  /** The snapshots that come in for each that goes out. It is a power of two. */
  public int decimation() {
    return decimation;
  }

  /** In cycles a sample. */
  public double offset() {
    return offset;
  }

  /** In cycles a sample. */
  public double width() {
    return width;
  }

  /** The snapshots on each side of its own that an output depends on. */
  public int reach() {
    return reach;
  }

  List<BandPass> filters() {
    return filters;
  }
}
