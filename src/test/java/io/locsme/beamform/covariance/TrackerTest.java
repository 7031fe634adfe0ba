package io.locsme.beamform.covariance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.locsme.array.Tuning;
import io.locsme.beamform.Scenes;
import io.locsme.linalg.Scratch;
import io.locsme.simulate.Scene;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** What the tracker keeps and forgets. */
class TrackerTest {
  private final CovarianceTracker tracker =
      new CovarianceTracker(
          Scenes.LINE.subspace().basis(), Adaptation.narrowband(Tuning.DEFAULT), 0);

  /** Samples all these snapshots as one interval. */
  static IntervalStatistics feed(CovarianceTracker tracker, float[] samples) {
    IntervalStatistics interval = measure(tracker, samples);
    if (interval != null) {
      tracker.update(interval, false);
    }
    return interval;
  }

  static IntervalStatistics measure(CovarianceTracker tracker, float[] samples) {
    int count = samples.length / tracker.mean().length;
    tracker.prepare(List.of());
    for (int first = 0; first < count; first += Adaptation.CHUNK) {
      tracker.accumulate(
          samples,
          first,
          (1 << Adaptation.CHUNK) - 1,
          first,
          new SnapshotAccumulator.Listener() {
            @Override
            public void sampled(float[] samples, int first, int added) {}

            @Override
            public void innovated(int number, Innovation innovation, Covariance known) {}
          });
    }
    tracker.flush();
    return tracker.endInterval(count);
  }

  private void feed(Scene scene, int intervals) {
    for (int k = 0; k < intervals; k++) {
      feed(tracker, scene.next(512));
    }
  }

  private double kept() {
    return tracker.covariance().sampleSize().snapshots();
  }

  @Test
  void aSteadySceneIsAveragedWhole() {
    feed(Scenes.of(10, 10, 1, 50), 16);
    assertThat(kept()).isEqualTo(16 * 512);
    assertThat(tracker.covariance().sources()).isEqualTo(2);
    assertThat(tracker.covariance().noise()).isCloseTo(1, within(0.02));
    assertThat(tracker.isMoving()).isFalse();
  }

  @Test
  void aNewInterfererEndsTheIntervalAbruptlyAndMakesTheSceneYoung() {
    feed(Scenes.of(10, 10, 1, 50), 16);
    Scene changed = Scenes.of(10, 10, 2, 50, -30);
    assertThat(feed(tracker, changed.next(16)).abrupt()).isTrue();
    assertThat(tracker.age()).isZero();
    assertThat(tracker.scheduler().nextInterval()).isEqualTo(Adaptation.CHUNK);
    assertThat(tracker.covariance().sources()).isEqualTo(3);
  }

  @Test
  void anInterfererThatPausesStaysKnown() {
    feed(Scenes.of(10, 10, 1, 50), 8);
    feed(Scenes.of(10, 10, 2), 8);
    assertThat(tracker.covariance().sources()).isEqualTo(2);
  }

  @Test
  void aSourceThatKeepsMovingShortensTheMemory() {
    for (int k = 0; k < 16; k++) {
      feed(Scenes.of(10, 10, k, 40 + 0.2 * k), 1);
    }
    assertThat(tracker.isMoving()).isTrue();
    assertThat(kept()).isLessThan(1024);
  }

  @Test
  void aRenewalKeepsOneIntervalAlone() {
    double[] interferer = Scenes.source(Scenes.LINE, 50, 30);
    feed(Scenes.of(10, 10, 1, 50), 8);
    assertThat(tracker.covariance().holds(interferer, 512, Scratch.NONE)).isTrue();
    tracker.renew(measure(tracker, Scenes.of(10, 10, 2).next(512)));
    assertThat(kept()).isEqualTo(512);
    assertThat(tracker.covariance().sources()).isEqualTo(1);
    assertThat(tracker.covariance().holds(interferer, 512, Scratch.NONE)).isFalse();
  }

  @Test
  void silenceTeachesNothing() {
    feed(Scenes.of(10, 10, 1), 2);
    Covariance before = tracker.covariance();
    assertThat(feed(tracker, new float[24 * 64])).isNull();
    assertThat(tracker.covariance()).isSameAs(before);
  }

  @Test
  void theMeanIsKeptApartFromTheCovariance() {
    float[] samples = Scenes.of(10, 10, 1).next(4096);
    IntStream.range(0, 4096).forEach(t -> samples[24 * t] += 5);
    feed(tracker, samples);
    assertThat(tracker.mean()[0]).isCloseTo(5, within(0.2));
    assertThat(tracker.covariance().sources()).isEqualTo(1);
    assertThat(tracker.covariance().isDistinct(tracker.mean())).isTrue();
  }

  @Test
  void theNumberOfSourcesIsStoredAndNotCountedAnew() {
    feed(Scenes.of(10, 10, 1, 50), 4);
    CovarianceTracker deaf =
        new CovarianceTracker(
            Scenes.LINE.subspace().basis(), Adaptation.narrowband(Tuning.DEFAULT), 1e9);
    deaf.restore(tracker.state());
    assertThat(deaf.covariance().sources()).isEqualTo(2);
  }

  @Test
  void samplingThinsAsASceneSettles() {
    Adaptation adaptation = Adaptation.narrowband(Tuning.DEFAULT);
    assertThat(IntStream.of(100, 2048, 16_384, 1 << 20).map(age -> adaptation.decimation(age, 1)))
        .containsExactly(1, 2, 16, 64);
    assertThat(Adaptation.sound(Tuning.DEFAULT).decimation(1e6, 1)).isEqualTo(1);
  }

  @Test
  void repeatedSamplesCountAsFewerIndependentOnes() {
    Random random = new Random(1);
    OversamplingEstimator white = new OversamplingEstimator();
    OversamplingEstimator held = new OversamplingEstimator();
    for (int chunk = 0; chunk < 64; chunk++) {
      double[] x = random.doubles(32, -1, 1).toArray();
      white.add(x);
      held.add(IntStream.range(0, 32).mapToDouble(i -> x[i / 8 * 8 + i % 2]).toArray());
    }
    assertThat(white.factor()).isLessThan(1.2);
    assertThat(held.factor()).isBetween(2.5, 4.0);
  }
}
