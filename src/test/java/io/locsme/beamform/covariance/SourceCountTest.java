package io.locsme.beamform.covariance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.locsme.linalg.Bases;
import io.locsme.linalg.HermitianEigen;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SourceCountTest {
  private static SourceCount count(double snapshots, SourceCount.Prior prior, double... values) {
    double[][] axes =
        IntStream.range(0, values.length)
            .mapToObj(m -> Bases.axis(2 * values.length, m))
            .toArray(double[][]::new);
    return SourceCount.of(
        new HermitianEigen(values, axes), Arrays.stream(values).sum(), snapshots, prior);
  }

  @Test
  void aFaintSourceCountsOnlyOnceThereAreSnapshotsEnough() {
    double[] values = {100, 2, 1, 1, 1, 1};
    assertThat(count(20, SourceCount.Prior.NONE, values).sources()).isEqualTo(1);
    assertThat(count(2000, SourceCount.Prior.NONE, values)).isEqualTo(new SourceCount(2, 1));
  }

  @Test
  void aMarginOrAKnownNoiseRaisesTheThreshold() {
    double[] values = {100, 2, 1, 1, 1, 1};
    assertThat(count(2000, new SourceCount.Prior(0, 1), values).sources()).isEqualTo(1);
    assertThat(count(2000, new SourceCount.Prior(1.8, 0), values))
        .isEqualTo(new SourceCount(1, 1.8));
  }

  @Test
  void sourcesOfEqualPowerDoNotHideOneAnother() {
    assertThat(count(100, SourceCount.Prior.NONE, 50, 50, 50, 50, 50, 1).sources()).isEqualTo(5);
  }

  @Test
  void aDeadChannelDoesNotTurnTheNoiseIntoSources() {
    SourceCount count = count(1e5, SourceCount.Prior.NONE, 100, 1, 1, 1, 1, 1e-9);
    assertThat(count.sources()).isEqualTo(1);
    assertThat(count.noise()).isCloseTo(1, within(1e-6));
  }

  @Test
  void noiseRarelyPassesTheFalseAlarmThreshold() {
    Random random = new Random(1);
    long alarms =
        IntStream.range(0, 400_000)
            .filter(
                trial -> random.doubles(4).map(u -> -Math.log(u)).sum() > FalseAlarm.threshold(4))
            .count();
    assertThat(alarms).isBetween(15L, 80L);
  }
}
