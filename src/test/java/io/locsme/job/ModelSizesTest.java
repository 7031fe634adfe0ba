package io.locsme.job;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.locsme.array.BadInputException;
import io.locsme.beamform.ArrayModel;
import io.locsme.beamform.BeamChange;
import io.locsme.beamform.Saved;
import io.locsme.beamform.StreamProcessor;
import io.locsme.beamform.state.StateFiles;
import java.io.DataOutputStream;
import java.io.OutputStream;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The estimates on which the limits in bytes rest. */
class ModelSizesTest {
  private static final String ONE = "sector: {azimuth: [5, 15]}";
  private static final String TWO = "beams: {a: {azimuth: [5, 15]}, b: {azimuth: [45, 55]}}";
  private static final float[] SAMPLES = Blocks.samples(1, 40_000);

  private static ModelCache.Key key(int sensors, boolean sound, String keys) {
    return new ModelCache.Key(
        "{geometry: {line: {sensors: %d, spacing: %s}, %s}"
            .formatted(sensors, sound ? "0.04}, unit: meters" : "0.5}, unit: wavelengths", keys),
        sound,
        16_000,
        1e9);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          6  | false | 2 |
          48 | false | 1 |
          48 | false | 2 | algorithm: smi
          6  | false | 2 | band_offset_hz: [0, 50]
          6  | false | 2 | subbands: 512
          24 | false | 1 | subbands: auto
          2  | true  | 2 | frame: 4096
          12 | true  | 1 |
          12 | true  | 2 | algorithm: smi
          4  | true  | 1 | algorithm: locsme-sg
          """)
  void noStreamStoresMoreThanItsEstimate(int sensors, boolean sound, int beams, String keys)
      throws Exception {
    ArrayModel model =
        ModelCache.model(
            key(sensors, sound, (beams == 1 ? ONE : TWO) + (keys == null ? "" : ", " + keys)));
    StreamProcessor processor = new StreamProcessor(model);
    for (int first = 0; first < 5000; first += 1000) {
      processor.process(SAMPLES, first, 1000);
      DataOutputStream stored = new DataOutputStream(OutputStream.nullOutputStream());
      StateFiles.write(processor.state(), stored);
      assertThat((long) stored.size()).isLessThan(model.stateBytes());
    }
  }

  @ParameterizedTest
  @CsvSource({"true, 'frame: 128, dereverberate: true'", "false, ''", "false, 'subbands: 16'"})
  void noStreamWithAutomaticBeamsDoesEither(boolean sound, String keys) throws Exception {
    ArrayModel model = ModelCache.model(key(6, sound, "beams: auto, " + keys));
    StreamProcessor processor = new StreamProcessor(model);
    for (int first = 0; first < 32_768; first += 256) {
      processor.process(SAMPLES, first, 256);
      for (BeamChange change; (change = processor.review()) != null; ) {
        processor.follow(change);
      }
    }
    assertThat((long) Saved.bytes(processor).length).isLessThan(model.stateBytes());
  }

  /** These two have the largest estimates of all sensor counts, named beams and lengths. */
  @ParameterizedTest
  @CsvSource({"8, false, subbands, 4096", "4, true, frame, 32768"})
  void theLargestStreamsThatAreAllowedStayUnderTheDocumentedSize(
      int sensors, boolean sound, String setting, int length) {
    String band = sound ? "" : ", band_offset_hz: [%d, %d]";
    String delays =
        "calibration: {delay_samples: [%d%s]}, "
            .formatted((1 << 20) / sensors, ", 0".repeat(sensors - 1));
    String beams =
        IntStream.range(0, 16)
            .mapToObj(
                b ->
                    ("b%d: {azimuth: [%d, %d]" + band + "}")
                        .formatted(b, 10 * b - 80, 10 * b - 75, 400 * b, 400 * b + 300))
            .collect(Collectors.joining(", ", "beams: {", "}, " + delays + setting + ": "));
    assertThat(ModelCache.model(key(sensors, sound, beams + length)).stateBytes())
        .isLessThan(175 << 20);
    assertThatThrownBy(
            () -> ModelCache.model(key(sensors + 1, sound, beams.replace(delays, "") + length)))
        .isInstanceOf(BadInputException.class);
    assertThatThrownBy(() -> ModelCache.model(key(sensors, sound, beams + 2 * length)))
        .isInstanceOf(BadInputException.class);
  }

  @Test
  void aStreamThatCouldStoreMoreThanTheLimitIsRefused() {
    String keys = "beams: auto, frame: 32768, band_hz: [0, 4000]";
    assertThat(ModelCache.model(key(4, true, keys)).stateBytes()).isLessThan(200 << 20);
    assertThatThrownBy(() -> ModelCache.model(key(4, true, keys + ", dereverberate: true")))
        .hasMessageContaining("may store 200");
  }

  @Test
  void usualArraysAreNotCostly() {
    assertThat(
            List.of(
                key(32, false, TWO), key(16, true, ONE), key(5, false, TWO + ", subbands: auto")))
        .noneMatch(key -> ModelCache.model(key).isCostly());
  }

  @Test
  void theCacheDropsModelsBeyondItsBytes() {
    List<ModelCache.Key> keys =
        IntStream.range(0, 200)
            .mapToObj(i -> key(64, true, ONE + ", speed: " + (300 + i)))
            .toList();
    List<ArrayModel> models = keys.stream().map(ModelCache::model).toList();
    assertThat(models.get(0).ownBytes() * models.size()).isGreaterThan(2 * ModelCache.MOST_BYTES);
    long keptBytes =
        IntStream.range(0, keys.size())
            .filter(i -> ModelCache.model(keys.get(i)) == models.get(i))
            .mapToLong(i -> models.get(i).ownBytes())
            .sum();
    assertThat(keptBytes).isPositive().isLessThan(ModelCache.MOST_BYTES);
  }
}
