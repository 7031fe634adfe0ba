package io.locsme.beamform.covariance;

import io.locsme.array.Tuning;

/**
 * How fast a beamformer learns and forgets, in snapshots.
 *
 * @param chunk the unit in which snapshots are studied or passed over, and the shortest hop
 * @param longestHop the most snapshots that a hop is planned to have
 * @param memory the most studied snapshots that the covariance averages
 * @param steady whether the scene is taken as stationary between changes, which speech is not
 */
public record Adaptation(int chunk, int longestHop, double memory, boolean steady) {
  /** Until this age every snapshot is studied. By then more of them add under 0.05 dB. */
  public static final int YOUNG = 2048;

  public static final int CHUNK = 16;

  /** Studying one chunk in this many costs less than filtering them all. */
  private static final int SPARSEST = 64;

  /** However oversampled a beam is, its study turns sparse after so many times the young age. */
  private static final double LONGEST_SPAN = 8;

  /** The longest that a settled scene goes without an update. */
  private static final int CALM_HOP = 16384;

  public static Adaptation narrowband(Tuning tuning) {
    double memory = tuning.get("memory", 32768);
    return new Adaptation(CHUNK, (int) Math.min(4096, memory / 4), memory, true);
  }

  public static Adaptation sound(Tuning tuning) {
    return new Adaptation(4, 32, tuning.get("memory", 512), false);
  }

  /**
   * The length of the next hop, for a scene that has held for so long: a quarter of that, so that
   * the weights never lack more than a fifth of the data, and later an eighth.
   */
  public int hop(double age) {
    return inChunks(Math.max(Math.min(age / 4, YOUNG), age / 8));
  }

  /** How much longer a hop may go on after so many snapshots, if nothing has changed. */
  int respite(int done) {
    int most = (int) Math.min(CALM_HOP, memory / 2);
    return done + longestHop <= most && longestHop >= YOUNG ? inChunks(longestHop) : 0;
  }

  int inChunks(double wanted) {
    return chunk * (int) Math.max(1, Math.min(longestHop, wanted) / chunk);
  }

  /** A short memory needs every snapshot, and so does sound. */
  boolean studiesAll() {
    return !steady || memory < 4 * YOUNG;
  }

  /**
   * Of how many chunks one is studied: a power of two. A beam that is oversampled {@code span}
   * times settles that much later.
   */
  int group(double age, double span) {
    if (studiesAll() || age < YOUNG * Math.min(span, LONGEST_SPAN)) {
      return 1;
    }
    return Math.min(SPARSEST, 2 * Integer.highestOneBit((int) Math.min(SPARSEST, age / YOUNG)));
  }

  /** A hash picks the chunk of each group, so that no pulsed source stays in step with the gaps. */
  static boolean picks(long chunkIndex, int group) {
    long hash = (chunkIndex >>> Integer.numberOfTrailingZeros(group)) * 0x9E3779B97F4A7C15L;
    long choice = ((hash ^ (hash >>> 29)) * 0xBF58476D1CE4E5B9L) >>> 40;
    return ((choice ^ chunkIndex) & (group - 1)) == 0;
  }
}
