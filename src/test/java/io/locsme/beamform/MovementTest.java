package io.locsme.beamform;

import static io.locsme.linalg.ComplexVectors.dotPower;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.locsme.array.Manifold;
import io.locsme.array.Tuning;
import io.locsme.beamform.covariance.Adaptation;
import io.locsme.beamform.covariance.IntervalStatistics;
import io.locsme.beamform.sources.Sectors;
import io.locsme.beamform.stages.NarrowbandBeamformer;
import io.locsme.beamform.weights.LocsmeSg;
import io.locsme.simulate.Scene;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a scene costs in updates and in sampled snapshots, and what the beam gets for it. */
class MovementTest {
  /** Counts a beamformer's work. */
  private static final class Meter implements NarrowbandBeamformer.Observer {
    private final NarrowbandBeamformer bank;
    private final int sensors;
    private int intervals;
    private double sampled;

    Meter(Manifold line) {
      sensors = line.sensors();
      bank =
          new NarrowbandBeamformer(
              Sectors.of(line), LocsmeSg::new, Adaptation.narrowband(Tuning.DEFAULT), 0, this);
    }

    @Override
    public void intervalEnded(IntervalStatistics interval) {
      intervals++;
      sampled += interval.sampleSize().snapshots();
    }

    float[] process(float[] samples) {
      intervals = 0;
      sampled = 0;
      float[][] beam = new float[1][samples.length / sensors];
      bank.process(samples, 0, beam[0].length / 2, beam);
      return beam[0];
    }
  }

  /** The platform rolls by a fifth of a beam each way, and the interferers fade. */
  static Field rolling(Manifold line, long seed) {
    IntToDoubleFunction turn = t -> 2 * Math.PI * t / Field.LENGTH;
    IntToDoubleFunction roll = t -> 24.0 / line.sensors() * Math.sin(turn.applyAsDouble(t));
    return new Field(line, seed)
        .source(t -> 10 + roll.applyAsDouble(t), t -> 10)
        .interferer(t -> 45 + roll.applyAsDouble(t), t -> faded(3 * turn.applyAsDouble(t)))
        .interferer(t -> -25 + roll.applyAsDouble(t), t -> faded(7 * turn.applyAsDouble(t)));
  }

  private static double faded(double phase) {
    return 30 + 20 * Math.log10(Math.abs(Math.cos(phase)));
  }

  @ParameterizedTest
  @ValueSource(ints = {5, 12, 32, 64})
  void aRollingPlatformIsFollowedWithFewUpdates(int sensors) {
    Manifold line = Scenes.line(sensors, 5, 15);
    Field field = rolling(line, sensors);
    Meter meter = new Meter(line);
    meter.process(field.samples());
    float[] beam = meter.process(field.samples());
    assertThat(field.sinrDb(beam, 1000)).isGreaterThan(10 + 10 * Math.log10(sensors) - 1.5);
    assertThat(meter.intervals).isLessThan(Field.LENGTH / 300);
    assertThat(meter.sampled).isLessThan(Field.LENGTH / 2.0);
  }

  @Test
  void theNullIsLedToWhereAnInterfererWillBe() {
    Manifold line = Scenes.line(6, 5, 15);
    Field field =
        new Field(line, 1).source(t -> 10, t -> 10).interferer(t -> 30 + 1e-3 * t, t -> 35);
    float[] samples = field.samples();
    Beamformer beamformer = new Beamformer(line, Algorithm.LOCSME_SG);
    double lead = 0;
    for (int first = 0; first < 20_000; first += 100) {
      beamformer.process(samples, first, 100, new float[200]);
      double now = 30 + 1e-3 * (first + 100);
      lead += first < 5000 ? 0 : (deepestNull(line, beamformer.weights(), now) - now) / 1e-3 / 150;
    }
    assertThat(lead).as("snapshots by which the null is ahead").isCloseTo(0, within(60.0));
  }

  private static double deepestNull(Manifold line, double[] weights, double near) {
    double best = near;
    for (double azimuth = near - 1; azimuth < near + 1; azimuth += 0.01) {
      best = gain(line, weights, azimuth) < gain(line, weights, best) ? azimuth : best;
    }
    return best;
  }

  private static double gain(Manifold line, double[] weights, double azimuth) {
    return dotPower(weights, Scenes.source(line, azimuth, 0));
  }

  @Test
  void endlessUpheavalMeetsTheCeilingAndIsRecoveredFrom() {
    Random random = new Random(1);
    Meter meter = new Meter(Scenes.LINE);
    int intervals = 0;
    int snapshots = 0;
    while (snapshots < 100_000) { // the interferers jump, and the gain steps
      int length = 100 + random.nextInt(200);
      Scene scene = Scenes.of(10, 10, snapshots, 30 + random.nextInt(50), -20 - random.nextInt(50));
      meter.process(Scenes.times(scene.next(length), 1 + random.nextInt(10)));
      intervals += meter.intervals;
      snapshots += length;
    }
    assertThat(intervals).isBetween(snapshots / 300, 128 + snapshots / 128);
    Scene calm = Scenes.of(10, 10, 1, 50, -30);
    meter.process(calm.next(10_000));
    assertThat(calm.sinrDb(meter.bank.beam(0).weights())).isGreaterThan(calm.optimumDb() - 0.5);
  }

  @Test
  void aSettledSceneIsSeldomUpdatedAndStillNoticesAChange() {
    Scene scene = Scenes.of(10, 10, 1, 50, -30);
    Meter meter = new Meter(Scenes.LINE);
    meter.process(scene.next(50_000));
    meter.process(scene.next(200_000));
    assertThat(meter.intervals).isLessThan(200_000 / 8192);
    Scene nudged = Scenes.of(10, 10, 2, 50.5, -30);
    meter.process(nudged.next(10_000));
    assertThat(nudged.sinrDb(meter.bank.beam(0).weights())).isGreaterThan(nudged.optimumDb() - 0.5);
  }
}
