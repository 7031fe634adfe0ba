package io.locsme.beamform.covariance;

import static io.locsme.beamform.covariance.SamplingParameters.SAMPLING;

import io.locsme.array.Tuning;

/**
 * How fast a beamformer learns and forgets. All lengths are in snapshots.
 *
 * @param chunk the unit in which snapshots are sampled or passed over, and the shortest update
 *     interval
 * @param longestInterval the longest update interval that is planned
 * @param memory the most sampled snapshots that the covariance averages
 * @param stationary whether the scene is taken to be stationary between changes. Speech is not.
 */
public record Adaptation(int chunk, int longestInterval, double memory, boolean stationary) {
  /** Snapshots are filtered and sampled in chunks of this many, which fill the vector kernels. */
  public static final int CHUNK = 16;

  /**
   * Every snapshot is sampled until a scene has this age. By then more of them add under 0.05 dB.
   */
  public static final int CONVERGENCE = 2048;

  public static Adaptation narrowband(Tuning tuning) {
    double memory = tuning.get("memory", 32768);
    return new Adaptation(CHUNK, (int) Math.min(4096, memory / 4), memory, true);
  }

  /** For one bin of sound, whose snapshots are frames. */
  public static Adaptation sound(Tuning tuning) {
    return new Adaptation(4, 32, tuning.get("memory", 512), false);
  }

  /**
   * The next update interval for a scene of this age. It is a quarter of the age, so that the
   * weights never lack more than a fifth of the data, and later an eighth.
   */
  public int interval(double age) {
    return inChunks(Math.max(Math.min(age / 4, CONVERGENCE), age / 8));
  }

  /** By how much an interval of this length may be extended if nothing has changed. */
  int extension(int length) {
    int most = (int) Math.min(SAMPLING.longestExtension(), memory / 2);
    return length + longestInterval <= most && longestInterval >= CONVERGENCE
        ? inChunks(longestInterval)
        : 0;
  }

  int inChunks(double wanted) {
    return chunk * (int) Math.max(1, Math.min(longestInterval, wanted) / chunk);
  }

  /** A short memory needs every snapshot, and so does sound. */
  boolean samplesAll() {
    return !stationary || memory < 4 * CONVERGENCE;
  }

  /** One chunk in this many is sampled. It is a power of two. */
  int decimation(double age, double oversampling) {
    if (samplesAll() || age < CONVERGENCE * Math.min(oversampling, SAMPLING.longestDelay())) {
      return 1;
    }
    return Math.min(
        SAMPLING.sparsestSampling(),
        2 * Integer.highestOneBit((int) Math.min(SAMPLING.sparsestSampling(), age / CONVERGENCE)));
  }
}
