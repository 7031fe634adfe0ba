package io.locsme.array;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class GeographyTest {
  private static final String PLACES = "coordinates: [[60, 179.999, 10], [60.001, -179.999, 30]]";

  private static ArraySpec spec(String geometry, String sector) {
    return ArraySpec.parse("{geometry: {" + geometry + "}, sector: {" + sector + "}}");
  }

  /**
   * At 60° north, WGS 84 has 111,412 m in a degree of latitude and 55,800 m in one of longitude.
   */
  @Test
  void coordinatesBecomeMetersEastNorthAndUpEvenAcrossTheDateLine() {
    ArraySpec spec = spec(PLACES, "azimuth: [0, 10]");
    assertThat(spec.geographic()).isTrue();
    assertThat(spec.delays().positions()[1])
        .containsExactly(new double[] {55.800, 55.706, 10}, within(0.005));
  }

  @ParameterizedTest
  @CsvSource({"80, 100, 0", "350, 10, 90", "-50, -30, 130", "310, 330, 130", "170, 190, -90"})
  void bearingsRunClockwiseFromNorth(int from, int to, double azimuth) {
    ArraySpec spec =
        spec("circle: {sensors: 4, radius: 50}, unit: m", "bearing: [" + from + ", " + to + "]");
    assertThat(spec.geographic()).isTrue();
    assertThat(spec.sector().centre().normalized().azimuth()).isEqualTo(azimuth);
    assertThat(spec.sector().end().azimuth() - spec.sector().start().azimuth()).isEqualTo(20);
    assertThat(Earth.bearing(azimuth)).isEqualTo(Math.floorMod(from + 10, 360));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        PLACES + "|bearing: [100, 80]|clockwise from north",
        PLACES + "|bearing: [0, 9], azimuth: [0, 9]|azimuth or bearing",
        PLACES + ", unit: wavelengths|azimuth: [0, 9]|must be meters",
        "coordinates: [[-110, 39, 0], [-111, 39, 0]]|azimuth: [0, 9]|not on Earth",
        "positions: mics.csv, unit: m|azimuth: [0, 9]|the job reads no files"
      })
  void faultsAreNamed(String geometry, String sector, String reason) {
    assertThatThrownBy(() -> spec(geometry, sector))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(reason);
  }
}
