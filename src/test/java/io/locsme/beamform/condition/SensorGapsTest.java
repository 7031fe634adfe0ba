package io.locsme.beamform.condition;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.locsme.beamform.ArrayModel;
import io.locsme.beamform.Warning;
import io.locsme.beamform.detection.Detected;
import io.locsme.beamform.detection.Wavefield;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SensorGapsTest {
  private static final double[][] FIVE = {{0, 0}, {90, 20}, {-40, 80}, {-50, -70}, {30, -60}};
  private static final int LENGTH = 16_000;
  private static final String KEYS = "band_hz: [0.5, 5], sector: {azimuth: [35, 65]}";
  private final Wavefield field = new Wavefield(FIVE, 20, LENGTH / 20.0, 1).noise(0);
  private final double[] wanted = field.rumble(LENGTH / 20.0, 1, 4, 4);

  /** With an interferer 20 dB over the source, and an offset. */
  private float[] samples() {
    float[] samples =
        field
            .wave(wanted, 0, 50, 343)
            .wave(field.rumble(LENGTH / 20.0, 1, 4, 400), 0, 170, 343)
            .samples();
    IntStream.range(0, samples.length).forEach(i -> samples[i] += 2000);
    return samples;
  }

  private static double error(float[] beam, float[] reference, int from, int to) {
    return Math.sqrt(
        IntStream.range(from, to)
            .mapToDouble(t -> Math.pow(beam[t] - reference[t], 2))
            .average()
            .orElseThrow());
  }

  @ParameterizedTest
  @CsvSource({
    "NaN, 8000, 10000",
    "0, 8000, 10000",
    "NaN, 8000, 8010",
    "0, 8000, 8010",
    "0, 0, 3000",
    "NaN, 12000, 16000"
  })
  void theOthersGoOnAndKeepTheirNullAndTheSensorIsTakenBack(float filling, int from, int to) {
    float[] samples = samples();
    ArrayModel model = field.model(KEYS);
    float[] whole = Detected.of(model, samples, 1000).beam();
    IntStream.range(from, to).forEach(t -> samples[5 * t + 1] = filling);
    Detected result = Detected.of(model, samples, 1000);
    assertThat(result.beam()).hasSize(LENGTH);
    // The interferer has an amplitude of 20, and the source one of 2.
    assertThat(
            error(
                result.beam(),
                whole,
                Math.max(2000, from - 500),
                Math.min(LENGTH - 200, to + 1500)))
        .isLessThan(1.5);
    assertThat(error(result.beam(), whole, 14_000, 15_500)).isLessThan(to == LENGTH ? 1 : 0.6);
    assertThat(result.warnings())
        .singleElement()
        .satisfies(
            warning -> {
              assertThat(warning.code()).isEqualTo("sensor_gap");
              assertThat(warning.message())
                  .contains(
                      "Sensors [1]",
                      "[" + (to - from) + "] samples",
                      "from snapshot " + from + " to " + (to - 1));
            });
    assertThat(result.detections())
        .filteredOn(
            one -> Math.min(Detected.degreesOff(one, 50), Detected.degreesOff(one, 170)) > 5)
        .isEmpty();
  }

  @Test
  void zerosInAllSensorsAtOnceMakeNoSpike() {
    float[] samples = samples();
    Arrays.fill(samples, 5 * 8000, 5 * 8600, 0);
    float[] beam = Detected.of(field.model(KEYS), samples, 1000).beam();
    assertThat(
            IntStream.range(7000, 10_000).mapToDouble(t -> Math.abs(beam[t])).max().orElseThrow())
        .isLessThan(60);
  }

  @Test
  void theZerosOfFewBitsAndOfSilenceAreNoGap() {
    float[] samples = field.samples();
    IntStream.range(0, samples.length)
        .forEach(i -> samples[i] = i / 5 / 2000 == 3 ? 0 : Math.round(0.3 * samples[i]));
    assertThat(Detected.of(field.model(KEYS), samples, 1000).warnings())
        .map(Warning::code)
        .doesNotContain("sensor_gap", "dead_channel");
  }

  @Test
  void anEventInAGapIsStillOneDetection() {
    float[] samples = field.wave(field.rumble(40, 1, 4, 4), 400, -100, 343).samples();
    IntStream.range(8200, 8500).forEach(t -> samples[5 * t + 3] = Float.NaN);
    assertThat(Detected.of(field.model(KEYS), samples, 1000).detections())
        .singleElement()
        .satisfies(
            one -> {
              assertThat(one.startS()).isCloseTo(400, within(1.0));
              assertThat(one.endS()).isCloseTo(440, within(1.0));
            });
  }

  @Test
  void anyPatternOfGapsGivesTheSameFiniteBeamInAnyBlocks() {
    SplittableRandom random = new SplittableRandom(2);
    float[] samples = Arrays.copyOf(samples(), 5 * 6000);
    for (int gap = 0; gap < 40; gap++) {
      int sensor = random.nextInt(5);
      int from = random.nextInt(6000);
      float filling = random.nextBoolean() ? 0 : Float.NaN;
      IntStream.range(from, Math.min(6000, from + (1 << random.nextInt(11))))
          .forEach(t -> samples[5 * t + sensor] = filling);
    }
    ArrayModel model = field.model(KEYS);
    Detected whole = Detected.of(model, samples, 6000);
    Detected pieces =
        Detected.of(model, samples, 37, processor -> Detected.restored(model, processor));
    assertThat(whole.beam()).hasSize(6000).doesNotContain(Float.NaN).isEqualTo(pieces.beam());
    assertThat(whole.detections()).isEqualTo(pieces.detections());
  }
}
