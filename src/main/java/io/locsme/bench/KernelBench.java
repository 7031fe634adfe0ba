package io.locsme.bench;

import io.locsme.array.Manifold;
import io.locsme.beamform.Algorithm;
import io.locsme.beamform.Beamformer;
import io.locsme.beamform.Estimate;

/** The rate of one beamformer on one core, with a status estimate at the usual interval. */
public final class KernelBench {
  private static final int BLOCK = 256;
  private static final int STATUS_EVERY = 4096;

  /** Snapshots in one pass. */
  static final int PASS = BenchScene.PERIOD;

  private final Beamformer beamformer;
  private final float[] samples;
  private final float[] beam = new float[2 * BLOCK];

  public KernelBench(Algorithm algorithm, int sensors, BenchScene scene) {
    Manifold manifold = BenchScene.line(sensors);
    samples = scene.samples(manifold);
    beamformer = new Beamformer(manifold, algorithm);
  }

  /** Filters the scene once more, and returns the last estimate. */
  public Estimate pass() {
    for (int first = 0; first < PASS; first += BLOCK) {
      if (first > 0 && first % STATUS_EVERY == 0) {
        beamformer.estimate();
      }
      beamformer.process(samples, first, BLOCK, beam);
    }
    return beamformer.estimate();
  }

  /** Snapshots a second, once it has settled as far as the scene allows. */
  public double rate() {
    return Rounds.rate(this::pass, PASS);
  }
}
