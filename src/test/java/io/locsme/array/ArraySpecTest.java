package io.locsme.array;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ArraySpecTest {
  private static final String GOOD =
      "geometry:\n"
          + "  line: {sensors: 4, spacing: 0.5}\n"
          + "  unit: wavelengths\n"
          + "sector:\n"
          + "  azimuth: [10, 45]\n";

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          sector:     | secter:           | did you mean 'sector'
          spacing     | spaceing          | did you mean 'spacing'
          sensors: 4  | sensors: 4000000  | from 2 to 256
          sensors: 4  | sensors: 4.5      | whole number
          0.5         | -0.5              | above 0
          0.5         | 5 cm              | unit is wavelengths
          0.5         | 0,5               | decimal comma
          0.5         | 0,05 m            | decimal comma
          0.5         | "0,5"             | decimal comma
          [10, 45]    | [7,5, 12,5]       | decimal comma
          [10, 45]    | [0, 0,05]         | decimal comma
          sector:     | Geometry:         | given twice
          0.5         | .nan              | near line 2
          wavelengths | inches            | wavelengths or meters
          [10, 45]    | [45, 10]          | [low, high]
          [10, 45]    | 10                | list of 2
          [10, 45]    | [10, 45           | not valid YAML
          unit        | line              | Duplicate
          """)
  void namesTheFault(String part, String replacement, String message) {
    assertThatThrownBy(() -> ArraySpec.parse(GOOD.replace(part, replacement)))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(message);
  }

  @Test
  void readsFilesAsPeopleSaveThem(@TempDir Path folder) throws IOException {
    String expected = ArraySpec.parse(GOOD).text();
    List<byte[]> saved =
        List.of(
            ("\uFEFF" + GOOD.replace("\n", "\r\n")).getBytes(UTF_8),
            GOOD.getBytes(StandardCharsets.UTF_16),
            GOOD.getBytes(StandardCharsets.UTF_16LE),
            GOOD.replace("  ", "\t").getBytes(UTF_8),
            GOOD.replace(" ", "\u00A0").getBytes(UTF_8),
            GOOD.replace("[10, 45]", "[010, 045]").getBytes(UTF_8),
            (GOOD + "# 10°\n").getBytes(StandardCharsets.ISO_8859_1));
    for (byte[] bytes : saved) {
      assertThat(
              ArraySpec.parse(UserText.read(Files.write(folder.resolve("a.yaml"), bytes))).text())
          .isEqualTo(expected);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          GEOMETRY: {Line: {Sensors: 2, Spacing: 0.35}, Unit: M}     | 433.92 MHz
          geometry: {line: {sensors: 2, spacing: 35}, unit: cm}      | 433.92mhz
          geometry: {line: {sensors: 2, spacing: 350}, unit: mm}     | 0.43392 GHz
          geometry: {line: {sensors: 2, spacing: 35 cm}}             | 433920 kHz
          geometry: {line: {sensors: 2, spacing: 350mm}, unit: m}    | 433.92M
          geometry: {positions: [[0, -17.5], [0, 17.5]], unit: cm}   | 433920000 Hz
          """)
  void acceptsWhatHasOneMeaning(String geometry, String frequency) {
    String rest = "\nsector: {azimuth: [10°, 45 deg]}\nfrequency_hz: ";
    ArraySpec typed = ArraySpec.parse(geometry + rest + frequency);
    ArraySpec plain =
        ArraySpec.parse(
            "geometry: {line: {sensors: 2, spacing: 0.35}, unit: meters}" + rest + 433.92e6);
    Direction any = new Direction(20, 10);
    assertThat(ArraySpec.parse(typed.text()).manifold(0).steering(any))
        .containsExactly(plain.manifold(0).steering(any));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          geometry: {line: {sensors: 2, spacing: 35}}                        | geometry.unit
          geometry: {positions: [[0, 1], [0, 1, 5]], unit: m}                | decimal comma
          geometry: {grid: {rows: 2,5, columns: 2, spacing: 0,5}, unit: m}   | decimal comma
          geometry: {coordinates: [[1, 2], [1, 3]], unit: cm}                | left out
          'geometry: {circle: {sensors: 3, radius: 1 m}}, frequency_hz: 5 mHz' | 433.92 MHz
          'geometry: {circle: {sensors: 3, radius: 1 m}}, exclude: [3]'      | from 0 to 2
          'geometry: {circle: {sensors: 3, radius: 1 m}}, exclude: [0, 1]'   | at least 2
          'geometry: {circle: {sensors: 3, radius: 1 m}}, channels: [0, 1]'  | exclude
          """)
  void refusesWhatHasNone(String keys, String message) {
    assertThatThrownBy(() -> ArraySpec.parse("{" + keys + ", sector: {azimuth: [0, 9]}}"))
        .hasMessageContaining(message);
  }

  @Test
  void anExcludedSensorTakesItsPlaceChannelAndCalibrationWithIt() {
    String calibrated = GOOD + "calibration: {phase_deg: [10, 20, 30, 40]}\n";
    ArraySpec spec = ArraySpec.parse(calibrated + "exclude: [1]\nchannels: [3, 2, 1, 0]");
    Direction any = new Direction(20, 0);
    double[] all = ArraySpec.parse(calibrated).manifold(0).steering(any);
    all[2] = 0;
    all[3] = 0;
    assertThat(spec.wiring().spread(spec.manifold(0).steering(any))).containsExactly(all);
    assertThat(spec.select(new float[] {0, 1, 2, 3}, 4, 1)).containsExactly(3, 1, 0);
    ArraySpec plain = ArraySpec.parse(GOOD + "exclude: 1");
    assertThat(plain.select(new float[] {0, 1, 2, 3}, 4, 1)).containsExactly(0, 2, 3);
    assertThat(plain.select(new float[] {0, 2, 3}, 3, 1)).containsExactly(0, 2, 3);
  }

  @Test
  void picksAndOrdersChannels() {
    assertThat(
            ArraySpec.parse(GOOD + "channels: [4, 0, 1, 2]")
                .select(new float[] {0, 1, 2, 3, 4, 5, 6, 7, 8, 9}, 5, 1))
        .containsExactly(4, 0, 1, 2, 9, 5, 6, 7);
  }

  @Test
  void metersNeedAFrequency() {
    ArraySpec spec = ArraySpec.parse(GOOD.replace("wavelengths", "meters"));
    assertThatThrownBy(() -> spec.manifold(0)).hasMessageContaining("frequency_hz");
    assertThat(spec.manifold(299_792_458).aperture()).isCloseTo(1.5, within(1e-9));
  }

  @ParameterizedTest
  @CsvSource({"line-array, 12", "krakensdr, 5", "respeaker, 4"})
  void theExamplesAreValid(String name, int sensors) {
    assertThat(ArraySpec.parse(UserText.read(Path.of("examples", name + ".yaml"))).sensors())
        .isEqualTo(sensors);
  }
}
