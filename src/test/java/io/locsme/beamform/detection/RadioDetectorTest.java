package io.locsme.beamform.detection;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.locsme.beamform.ArrayModel;
import io.locsme.wire.DetectionRecord;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RadioDetectorTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "'' | 0.03",
        "sector: {azimuth: [30, 50]} | 0.03",
        "band_offset_hz: [-3000, 13000] | 0.06",
        "subbands: auto | 0.06"
      })
  void eachTransmissionIsOneDetectionWhateverTheBlocksAndRestores(String keys, double seconds) {
    Keyed air = new Keyed(4, 0.02, 1).send(0, 4, -100, 20, -12_000);
    IntStream.range(0, 3).forEach(n -> air.send(0.4 + 1.2 * n, 0.5, 40, 5, 5000));
    ArrayModel model = Keyed.model(keys);
    List<DetectionRecord> all = Detected.of(model, air.samples, 50_000).detections();
    assertThat(
            Detected.of(model, air.samples, 4999, processor -> Detected.restored(model, processor))
                .detections())
        .isEqualTo(all);
    List<DetectionRecord> keyed =
        all.stream().filter(one -> Detected.degreesOff(one, -100) > 5).toList();
    assertThat(keyed)
        .hasSize(3)
        .allMatch(one -> one.source() == keyed.get(0).source() && one.fisher() == null);
    for (int n = 0; n < 3; n++) {
      assertThat(keyed.get(n).startS()).isCloseTo(0.4 + 1.2 * n, within(seconds));
      assertThat(keyed.get(n).endS()).isCloseTo(0.9 + 1.2 * n, within(seconds));
      assertThat(Detected.degreesOff(keyed.get(n), 40))
          .isLessThan(Math.min(2, 4 * keyed.get(n).azimuthSdDeg()));
      assertThat(keyed.get(n).frequencyHz() == null ? 5000 : keyed.get(n).frequencyHz())
          .isCloseTo(5000, within(1000.0));
    }
  }

  @Test
  void aBurstOfFourMillisecondsIsFound() {
    assertThat(new Keyed(2, 0.02, 2).send(1, 0.004, 70, 15, 0).detections(""))
        .singleElement()
        .satisfies(
            one -> {
              assertThat(one.startS()).isCloseTo(1, within(0.002));
              assertThat(one.endS()).isCloseTo(1.004, within(0.006));
              assertThat(Detected.degreesOff(one, 70)).isLessThan(3);
            });
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "algorithm: smi, sector: {azimuth: [0, 20]}"})
  void steadySourcesAtAnUncalibratedArrayAreOneDetectionEach(String keys) {
    assertThat(new Keyed(3, 0.1, 5).send(0, 3, 10, 30, 0).send(0, 3, 120, 22, 0).detections(keys))
        .hasSize(2);
  }

  @Test
  void noiseGivesNothingAndASteadySourceOneDetection() {
    assertThat(new Keyed(4, 0.02, 3).detections("")).isEmpty();
    assertThat(new Keyed(4, 0.05, 4).send(0, 4, 10, 40, 0).detections(""))
        .singleElement()
        .satisfies(
            one -> {
              assertThat(one.startIndex()).isLessThan(100);
              assertThat(one.endIndex()).isEqualTo(200_000);
              assertThat(one.snrDb()).isCloseTo(40, within(1.0));
            });
  }
}
