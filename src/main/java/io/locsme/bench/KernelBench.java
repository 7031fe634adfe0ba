package io.locsme.bench;

import io.locsme.array.Geometry;
import io.locsme.array.Manifold;
import io.locsme.array.Sector;
import io.locsme.beamform.Algorithm;
import io.locsme.beamform.Beamformer;
import io.locsme.beamform.Estimate;
import io.locsme.simulate.Mismatch;
import io.locsme.simulate.Scenario;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;

/** The rate of one beamformer on one core, with a status estimate at the usual interval. */
public final class KernelBench {
  private static final int BLOCK = 256;
  private static final int STATUS_EVERY = 4096;
  private static final int ROUNDS = 9;

  /** Snapshots in one pass. */
  static final int PASS = 8 * STATUS_EVERY;

  private final Beamformer beamformer;
  private final float[] samples;
  private final float[] beam = new float[2 * BLOCK];

  /** A line array with the sector 5° to 15°, a source at 10 dB and two interferers at 30 dB. */
  public KernelBench(Algorithm algorithm, int sensors) {
    Manifold manifold = new Manifold(Geometry.line(sensors, 0.5), Sector.azimuth(5, 15));

    samples = new Scenario(manifold, Mismatch.LOOK, 10, 30, List.of(50.0, 90.0)).draw(1).next(PASS);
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

  /** Snapshots a second once settled: the median of a few rounds, after a warm-up. */
  public double rate(Duration round) {
    timed(round.multipliedBy(ROUNDS));
    return IntStream.range(0, ROUNDS).mapToDouble(i -> timed(round)).sorted().toArray()[ROUNDS / 2];
  }

  private double timed(Duration duration) {
    long start = System.nanoTime();
    long done = 0;
    do {
      pass();
      done += PASS;
    } while (System.nanoTime() - start < duration.toNanos());
    return done * 1e9 / (System.nanoTime() - start);
  }
}
