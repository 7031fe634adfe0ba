package io.locsme.beamform;

import static org.assertj.core.api.Assertions.assertThat;

import io.locsme.array.ArraySpec;
import io.locsme.array.UserText;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PlausibilityTest {
  private static List<String> messages(String geometry, String more, boolean sound) {
    String sector = more.contains("sector") ? "" : "sector: {azimuth: [20, 40]}, ";
    ArraySpec spec = ArraySpec.parse("{geometry: {" + geometry + "}, " + sector + more + "}");
    return new ArrayModel(spec, sound, sound ? 16_000 : 2e6, 0)
        .warnings().stream().map(Warning::message).toList();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          circle: {sensors: 5, radius: 20}, unit: m           | frequency_hz: 433.92 MHz | false | unit: cm
          circle: {sensors: 16, radius: 350}, unit: m         | frequency_hz: 100 MHz    | false | unit: cm
          circle: {sensors: 5, radius: 200}, unit: m          | frequency_hz: 433.92 MHz | false | unit: mm
          line: {sensors: 8, spacing: 62}, unit: cm           | frequency_hz: 2.4 GHz    | false | unit: mm
          line: {sensors: 8, spacing: 1}, unit: wavelengths   | ''                       | false | within half a wavelength
          line: {sensors: 2, spacing: 0.3}, unit: m           | frequency_hz: 1 GHz      | false | whole length
          line: {sensors: 8, spacing: 15}, unit: wavelengths  | ''                       | false | give their unit
          line: {sensors: 8, spacing: 0.5}, unit: wavelengths | 'sector: {azimuth: [80, 90]}' | false | azimuth -90°
          circle: {sensors: 5, radius: 0.2}, unit: m          | frequency_hz: 433.92     | false | MHz or GHz
          line: {sensors: 8, spacing: 0.05}, unit: m          | frequency_hz: 15 kHz     | false | speed: water
          circle: {sensors: 4, radius: 3.2}, unit: m          | ''                       | true  | unit: cm
          line: {sensors: 2, spacing: 40}, unit: m            | ''                       | true  | unit: mm
          line: {sensors: 4, spacing: 0.3}, unit: m           | 'band_hz: [1000, 1100]'  | true  | 0.918 wavelengths apart
          line: {sensors: 4, spacing: 0.05}, unit: cm          | ''                       | true  | all directions look alike
          line: {sensors: 4, spacing: 0.05}, unit: m          | sample_rate_hz: 48 kHz   | true  | 48000 Hz, but the data say 16000 Hz
          line: {sensors: 4, spacing: 0.15}, unit: m          | frequency_hz: 1 GHz      | true  | --iq-pairs
          """)
  void aSlipIsNamedWithItsLikelyCause(String geometry, String more, boolean sound, String cause) {
    assertThat(messages(geometry, more, sound)).singleElement().asString().contains(cause);
  }

  /** A mirror image is no alias, nor is a grating lobe that no wave can come from. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          line: {sensors: 2, spacing: 0.5}                     | 'sector: {azimuth: [-60, 60]}'
          line: {sensors: 64, spacing: 0.5}                    | 'sector: {azimuth: [120, 170]}, exclude: [3, 4]'
          line: {sensors: 16, spacing: 0.7}                    | 'sector: {azimuth: [-10, 10]}'
          circle: {sensors: 9, radius: 0.9}                    | ''
          grid: {rows: 4, columns: 4, spacing: 0.5}            | 'sector: {azimuth: [0, 30], elevation: [10, 30]}'
          positions: [[0, 0], [0.3, 0.3], [0.6, 0.61], [1, 1]] | ''
          """)
  void aSoundGeometryGetsNoWarning(String shape, String more) {
    assertThat(messages(shape + ", unit: wavelengths", more, false)).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "line-array, 0, 0",
    "krakensdr, 0, 433.7e6",
    "respeaker, 48000, 0",
    "infrasound, 100, 0"
  })
  void norDoTheExamples(String name, double soundRate, double frequency) {
    ArraySpec spec = ArraySpec.parse(UserText.read(Path.of("examples", name + ".yaml")));
    assertThat(
            new ArrayModel(spec, soundRate > 0, soundRate > 0 ? soundRate : 2.4e6, frequency)
                .warnings())
        .isEmpty();
  }
}
