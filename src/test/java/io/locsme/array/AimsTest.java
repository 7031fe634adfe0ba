package io.locsme.array;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AimsTest {
  private static final String GEOMETRY =
      "geometry: {line: {sensors: 8, spacing: 0.5}, unit: wavelengths}\n";

  @Test
  void namesKeepTheirCaseAndOrderAndKeysDoNot() {
    ArraySpec spec =
        ArraySpec.parse(
            GEOMETRY
                + "Beams:\n"
                + "  Zoo: {Azimuth: [5, 15]}\n"
                + "  beams: {Bearing: [80, 100], elevation: [0, 30]}\n"
                + "  1: {azimuth: [-40, -25]}");
    assertThat(ArraySpec.parse(spec.text()).beams().keySet()).containsExactly("Zoo", "beams", "1");
    assertThat(spec.geographic()).isTrue();
    assertThat(spec.sector().end().elevation()).isEqualTo(30);
    assertThat(spec.isSameArray(ArraySpec.parse(GEOMETRY))).isTrue();
    assertThat(spec.isSameArray(ArraySpec.parse(GEOMETRY + "exclude: [1]"))).isFalse();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "beams: {azimuth: [5, 15]} | names with a sector each",
        "beams: [{azimuth: [5, 15]}] | names with a sector each",
        "beams: {a: {azimuth: [15, 5]}} | beams.a.azimuth",
        "beams: {a: {azimut: [5, 15]}} | did you mean 'azimuth'",
        "beams: {a: [5, 15]} | beams.a must be",
        "beams: {'': {azimuth: [5, 15]}} | 1 to 64 characters",
        "beams: | 'beams' is missing",
        "sector: | 'sector' is missing",
        "beams: {}\\nsector: {azimuth: [5, 15]} | leave one out"
      })
  void slipsAreNamed(String aims, String words) {
    assertThatThrownBy(() -> ArraySpec.parse(GEOMETRY + aims.replace("\\n", "\n")))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(words);
  }

  @Test
  void theLibraryStillNeedsASector() {
    assertThatThrownBy(() -> ArraySpec.parse(GEOMETRY).manifold(0))
        .hasMessageContaining("'sector' is missing");
  }
}
