package io.locsme.beamform.track;

import io.locsme.array.Tuning;

/**
 * How fast a beamformer learns and forgets, in snapshots.
 *
 * @param chunk the unit in which snapshots are studied or passed over, and the shortest hop
 * @param longestHop the most snapshots between two updates of the weights
 * @param memory the most studied snapshots that the covariance averages
 * @param steady whether the scene is taken as stationary between changes, which speech is not
 */
public record Pace(int chunk, int longestHop, double memory, boolean steady) {
  /** Until this age every snapshot is studied. By then more of them add under 0.05 dB. */
  public static final int YOUNG = 2048;

  static final int CHUNK = 16;

  /** Studying one chunk in this many costs less than filtering them all. */
  private static final int SPARSEST = 32;

  /** However oversampled a beam is, its study turns sparse after so many times the young age. */
  private static final double LONGEST_SPAN = 8;

  public static Pace narrowband(Tuning tuning) {
    double memory = tuning.get("memory", 32768);
    return new Pace(CHUNK, (int) Math.min(4096, memory / 4), memory, true);
  }

  public static Pace sound(Tuning tuning) {
    return new Pace(4, 32, tuning.get("memory", 512), false);
  }

  /**
   * The length of the next hop, for a scene that has held for so long: a quarter of that, so that
   * the weights never lack more than a fifth of the data, and later an eighth.
   */
  public int hop(double age) {
    double wanted = Math.max(Math.min(age / 4, YOUNG), age / 8);
    return chunk * (int) Math.max(1, Math.min(longestHop, wanted) / chunk);
  }

  /**
   * Whether to learn from a chunk. In a settled scene one of each group is enough; a hash picks it,
   * so that no pulsed source can stay in step with the gaps. A beam that is oversampled {@code
   * span} times settles that much later.
   */
  public boolean studies(long chunkIndex, double age, double span) {
    if (!steady || age < YOUNG * Math.min(span, LONGEST_SPAN) || memory < 4 * YOUNG) {
      return true;
    }
    int group =
        Math.min(SPARSEST, 2 * Integer.highestOneBit((int) Math.min(SPARSEST, age / YOUNG)));
    long hash = chunkIndex / group * 0x9E3779B97F4A7C15L;
    return (((hash ^ (hash >>> 29)) * 0xBF58476D1CE4E5B9L) >>> 40) % group == chunkIndex % group;
  }
}
