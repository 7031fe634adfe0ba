package io.locsme.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.locsme.beamform.detection.Keyed;
import io.locsme.beamform.detection.Wavefield;
import io.locsme.capture.Capture;
import io.locsme.capture.Fixtures;
import io.locsme.capture.Observatory;
import io.locsme.capture.ReadOptions;
import io.locsme.capture.SeedFiles;
import io.locsme.capture.Trace;
import java.io.IOException;
import java.io.Reader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVRecord;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class EventsTest {
  private static final Observatory STATION = new Observatory();
  @TempDir Path folder;
  private Desk desk;

  @BeforeEach
  void twoFilesFromADataCentre() throws IOException {
    desk = new Desk(folder);
    desk.write("s.xml", SeedFiles.stations(Observatory.channels()).getBytes(UTF_8));
    List<byte[]> records = STATION.records();
    records.subList(480, 520).clear();
    desk.write("day.mseed", SeedFiles.file(records));
    desk.arguments = "@day.mseed --stations @s.xml";
    desk.array = Observatory.ARRAY;
  }

  private List<CSVRecord> rows() throws IOException {
    try (Reader text = Files.newBufferedReader(folder.resolve("out/detections.csv"))) {
      return CSVFormat.RFC4180.builder().setHeader().get().parse(text).getRecords();
    }
  }

  private Capture beam(String name) {
    return Capture.open(folder.resolve("out").resolve(name), ReadOptions.of(() -> folder, null));
  }

  @Test
  void becomeATableOfEventsAndABeamThatKeepsItsTime() throws IOException {
    assertThat(desk.direct()).contains("Detections:", "2024-02-29T23:52:");
    List<CSVRecord> rows = rows();
    assertThat(rows).hasSameSizeAs(Observatory.EVENTS);
    assertThat(String.join(", ", rows.get(0).getParser().getHeaderNames()))
        .isEqualTo(
            "array_id, stream, source, start_s, end_s, start_utc, end_utc, azimuth_deg,"
                + " azimuth_sd_deg, bearing_deg, elevation_deg, speed_m_s, frequency_hz,"
                + " bandwidth_hz, snr_db, f_statistic, latitude, longitude");
    for (int n = 0; n < rows.size(); n++) {
      CSVRecord row = rows.get(n);
      double[] event = Observatory.EVENTS[n];
      assertThat(Trace.between(SeedFiles.START, Instant.parse(row.get("start_utc")), 1))
          .isCloseTo(event[0], within(0.5))
          .isCloseTo(Double.parseDouble(row.get("start_s")), within(1e-5));
      assertThat(Double.parseDouble(row.get("bearing_deg"))).isCloseTo(event[1], within(1.0));
      assertThat(Double.parseDouble(row.get("speed_m_s"))).isCloseTo(event[2], withinPercentage(2));
      assertThat(Double.parseDouble(row.get("latitude"))).isCloseTo(10, within(1e-4));
      assertThat(row.get("elevation_deg")).isEmpty();
    }
    Capture beam = beam("day.mseed");
    assertThat(beam.metadata().start()).isEqualTo(SeedFiles.START);
    assertThat(beam.stretches()).map(Capture.Stretch::lost).containsExactly(0L, 500L);
    assertThat(beam("day.wav").length()).isEqualTo(Observatory.LENGTH);
  }

  @Test
  void inspectListsTheSameEventsAndEachSourceOnce() throws IOException {
    String said = desk.inspect();
    assertThat(said)
        .contains("XX.S0..BDF, XX.S1..BDF", "speed (m/s)")
        .containsPattern("(?s)Detections:.*T23:52:(29|30).*T23:5(6:59|7:00)");
    assertThat(said.lines().filter(line -> line.contains("bearing: ["))).hasSize(2);
  }

  @Test
  void withoutTheStationsTheRefusalNamesTheFlag() throws IOException {
    desk.arguments = "@day.mseed";
    assertThat(desk.run()).contains("miniSEED holds no places", "--stations");
  }

  @Test
  void anIdStaysTextInASpreadsheet() throws IOException {
    desk.arguments += " --id==1+1,\"a\"";
    desk.direct();
    assertThat(rows()).map(row -> row.get("array_id")).containsOnly("'=1+1,\"a\"");
  }

  @ParameterizedTest
  @ValueSource(doubles = {2.5, 0.1})
  void aSlowBeamKeepsItsRate(double rate) throws IOException {
    Wavefield field = new Wavefield(Wavefield.STATION, rate, 2000 / rate, 1).noise(0);
    desk.npy(field.samples(), 4, false);
    desk.array = field.config("sector: {azimuth: [0, 20]}, sample_rate_hz: " + rate);
    desk.direct();
    Capture beam = beam("take.sigmf-meta");
    assertThat(beam.metadata().sampleRateHz()).isEqualTo(rate);
    assertThat(beam.complex()).isFalse();
    assertThat(beam.length()).isEqualTo(2000);
    assertThat(folder.resolve("out/take.wav")).doesNotExist();
  }

  @Test
  void aSigmfCaptureGivesItsHeadingItsPlaceAndItsLoss() throws IOException {
    desk.write(
        "car.sigmf-data",
        Fixtures.encode(new Keyed(1, 0, 1).send(0.6, 0.2, -30, 10, 0).samples, "cf32"));
    desk.write(
        "car.sigmf-meta",
        """
        {"global": {"core:datatype": "cf32_le", "core:sample_rate": 50000, "core:num_channels": 5,
           "core:geolocation": {"type": "Point", "coordinates": [4.5, 52.25]}},
         "captures": [{"core:sample_start": 0, "spatial:aperture_azimuth": 0},
           {"core:sample_start": 10000, "core:global_index": 60000, "spatial:aperture_azimuth": 30}]}
        """
            .getBytes(UTF_8));
    desk.array = "{" + Keyed.GEOMETRY + ", sector: {bearing: [50, 70]}}";
    desk.direct();
    assertThat(rows())
        .singleElement()
        .satisfies(
            row -> {
              assertThat(Double.parseDouble(row.get("start_s"))).isCloseTo(1.6, within(0.01));
              assertThat(Double.parseDouble(row.get("bearing_deg"))).isCloseTo(60, within(1.0));
              assertThat(List.of(row.get("latitude"), row.get("longitude")))
                  .containsExactly("52.25", "4.5");
            });
    assertThat(beam("car.sigmf-meta").stretches())
        .map(Capture.Stretch::lost)
        .containsExactly(0L, 50_000L);
  }
}
