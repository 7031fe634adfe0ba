package io.locsme.beamform;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.locsme.beamform.sources.Source;
import io.locsme.simulate.Scene;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Streams that were saved in mid-hop: version 3 of a narrowband one with a sector, and version 4 of
 * one with two beams, after 5,005 snapshots; and version 5 of sound, with two beams.
 */
class BeamsMigrationTest {
  static final String TWO = Station.beams(10, 50);
  static final String MICROPHONES =
      "geometry: {line: {sensors: 3, spacing: 0.08}, unit: meters}, sample_rate_hz: 4000";

  private static Station restored(Station station, String name) throws IOException {
    station.restore(Files.readAllBytes(Path.of("src/test/resources/frozen", name)));
    return station;
  }

  @ParameterizedTest
  @ValueSource(strings = {"v3/line12.stream", "v4/beams.stream"})
  void narrowbandBeamsGoOnAndMayBeMoved(String name) throws IOException {
    boolean two = name.startsWith("v4");
    Station station = restored(Station.line(12, two ? TWO : Station.beams(10)), name);
    Scene scene = Scenes.of(12, 10, 1, 50, -30);
    assertThat(scene.sinrDb(station.processor.weights(0)))
        .isCloseTo(scene.optimumDb(), within(0.5));
    List<Source> before = station.processor.sources(0);
    station.aim(Station.beams(10, -30));
    station.process(scene.next(5000));
    assertThat(station.processor.estimate(1, 0).sinrDb()).isGreaterThan(35);
    assertThat(station.processor.sources(0)).extracting(Source::id).containsExactly(1L, 2L, 3L);
    assertThat(before == null ? 0 : before.size()).isEqualTo(two ? 3 : 0);
  }

  @Test
  void beamsOfSoundGoOnWithTheirTalkers() throws IOException {
    Station station =
        restored(new Station(MICROPHONES, true, Station.beams(15, -40)), "v5/beams.sound");
    assertThat(station.processor.estimate(0, 0).direction().azimuth()).isCloseTo(17, within(3.0));
    assertThat(station.processor.estimate(1, 0).direction().azimuth()).isCloseTo(-40, within(3.0));
    assertThat(station.processor.sources(1)).hasSize(2);
    int first = SoundMigrationTest.SAVED - station.processor.lag(0);
    float[] beam =
        station.processor.process(SoundMigrationTest.SAMPLES, SoundMigrationTest.SAVED, 5000)[0];
    assertThat(
            IntStream.range(0, 4000)
                .mapToDouble(t -> Math.pow(beam[t] - SoundMigrationTest.TALKER[first + t], 2))
                .average()
                .orElseThrow())
        .isLessThan(0.5);
  }
}
