package io.locsme.job;

import static io.locsme.linalg.ComplexVectors.dotPower;
import static io.locsme.linalg.ComplexVectors.energy;
import static io.locsme.linalg.ComplexVectors.product;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.locsme.array.ArraySpec;
import io.locsme.array.Direction;
import io.locsme.array.Manifold;
import io.locsme.beamform.Scenes;
import io.locsme.beamform.diagnostics.Waterfall;
import io.locsme.simulate.Scene;
import io.locsme.wire.Status;
import io.locsme.wire.v1.SnapshotBlock;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.apache.flink.runtime.checkpoint.OperatorSubtaskState;
import org.apache.flink.runtime.state.hashmap.HashMapStateBackend;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The pattern, the spectra and the waterfall that statuses carry. */
class CurvesTest {
  private static final String RADIO =
      Blocks.CONFIG.replace("sector", "sample_rate_hz: 2.4e6, frequency_hz: 1e9, sector");
  private static final int LENGTH = 60_000;

  private static List<Status> statuses(String config, float[] samples) {
    return new DirectJob()
        .process(
            "a",
            Blocks.block(samples, 0, samples.length / (2 * Blocks.SENSORS)).toBuilder()
                .setConfig(config)
                .build())
        .statuses();
  }

  private static Status last(String config, float[] samples) {
    List<Status> all = statuses(config, samples);
    return all.get(all.size() - 1);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4})
  void thePatternOfAnUncalibratedArrayHasItsNullAsDeepAsItIs(int seed) {
    Manifold line = ArraySpec.parse(Blocks.CONFIG).manifold(0);
    Random random = new Random(seed);
    double[] errors = new double[2 * Blocks.SENSORS];
    Arrays.setAll(errors, i -> (i % 2 == 0 ? 1 : 0) + 0.12 * random.nextGaussian());
    double[] jammer = product(Scenes.source(line, 40.3, 50), errors);
    Scene scene =
        new Scene(
            Blocks.SENSORS,
            List.of(product(Scenes.source(line, 10, 10), errors)),
            List.of(jammer),
            seed);
    Status status = last(Blocks.CONFIG, scene.next(20_000));
    Status.View view = status.details().view();
    double trueDb =
        10 * Math.log10(dotPower(status.flatWeights(), jammer) * Blocks.SENSORS / energy(jammer));
    Status.Gain gain = view.gains().stream().filter(one -> !one.wanted()).findFirst().orElseThrow();
    assertThat(view.calibrated()).isTrue();
    assertThat(trueDb).isLessThan(-65);
    assertThat(gain.gainDb()).as("beside %.0f", trueDb).isBetween(trueDb - 10, -65.0);
    assertThat(view.patternDb()[(int) Math.round(2 * (gain.azimuthDeg() + 90))])
        .isCloseTo(gain.gainDb(), within(0.1));
    assertThat(
            10 * Math.log10(dotPower(status.flatWeights(), line.steering(new Direction(40.3, 0)))))
        .as("with the nominal vector")
        .isGreaterThan(-45);
  }

  @Test
  void powerInversionWantsNoSourceWhereverItIs() {
    String config = Blocks.CONFIG.replaceFirst("sector.*", "algorithm: power-inversion}");
    Manifold line = ArraySpec.parse(Blocks.CONFIG).manifold(0);
    Scene scene =
        new Scene(
            Blocks.SENSORS,
            List.of(Scenes.source(line, 0, 40)),
            List.of(Scenes.source(line, 50, 40)),
            1);
    assertThat(last(config, scene.next(20_000)).details().view().gains())
        .hasSize(2)
        .allMatch(gain -> !gain.wanted() && gain.gainDb() < -60);
  }

  @Test
  void aDeadFirstSensorHardlyChangesTheSpectra() {
    float[] samples = Blocks.samples(1, LENGTH);
    Status.View sound = last(RADIO, samples).details().view();
    for (int at = 0; at < samples.length; at += 2 * Blocks.SENSORS) {
      Arrays.fill(samples, at, at + 2, 0);
    }
    Status.View view = last(RADIO, samples).details().view();
    assertThat(mean(view.beforeDb())).isCloseTo(mean(sound.beforeDb()), within(1.0));
    assertThat(mean(view.afterDb())).isCloseTo(mean(sound.afterDb()), within(2.0));
    assertThat(view)
        .extracting(Status.View::tuningHz, Status.View::spectrumSnapshots)
        .containsExactly(1e9, (long) LENGTH);
  }

  private static double mean(double[] values) {
    return Arrays.stream(values).average().orElseThrow();
  }

  private static List<Waterfall.Row> rows(List<Status> statuses) {
    return statuses.stream()
        .filter(status -> status.waterfall() != null)
        .flatMap(status -> status.waterfall().stream())
        .toList();
  }

  /** A tone of 40 dB, an eighth of the rate above the tuning, in the second half. */
  private static float[] withLateTone() {
    float[] samples = Blocks.samples(1, LENGTH);
    for (int i = samples.length / 2; i < samples.length; i++) {
      int t = i / (2 * Blocks.SENSORS);
      samples[i] += (float) (100 * Math.cos(Math.PI / 4 * t - Math.PI / 2 * (i % 2)));
    }
    return samples;
  }

  @Test
  void theWaterfallCoversTheStreamAndShowsAToneWhenAndWhereItIs() {
    List<Waterfall.Row> rows = rows(statuses(RADIO, withLateTone()));
    assertThat(rows).hasSize(8).allMatch(row -> row.centreHz() == 1e9 && row.widthHz() == 2.4e6);
    assertThat(rows.stream().mapToLong(row -> row.endIndex() - row.startIndex()).sum())
        .isEqualTo(LENGTH);
    assertThat(10 * Math.log10(rows.get(2).powers()[640])).isLessThan(10);
    assertThat(10 * Math.log10(rows.get(4).powers()[640])).isCloseTo(40, within(0.5));
    assertThat(rows(statuses(Blocks.CONFIG, withLateTone()))).as("without a rate").isEmpty();
  }

  @Test
  void neitherBlocksNorRestoresChangeTheWaterfall() throws Exception {
    float[] samples = withLateTone();
    List<Status> statuses = new ArrayList<>();
    OperatorSubtaskState saved = null;
    for (SnapshotBlock block : Blocks.split(samples, 7001)) {
      try (Harness job = new Harness(ArrayDefaults.NONE, new HashMapStateBackend(), saved, 1000)) {
        job.send("a", block.toBuilder().setConfig(RADIO).build());
        job.letFinish();
        statuses.addAll(job.statuses());
        saved = job.flink.snapshot(1, 1);
      }
    }
    assertThat(rows(statuses)).isEqualTo(rows(statuses(RADIO, samples)));
  }
}
