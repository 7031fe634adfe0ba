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
          0.5         | 5 cm              | no unit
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
