package io.locsme.beamform.sources;

import static org.assertj.core.api.Assertions.assertThat;

import io.locsme.array.Direction;
import java.util.Arrays;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class TrackManagerTest {
  private static final TrackManager.AngularResolution TEN_DEGREES =
      new TrackManager.AngularResolution(
          (a, b) -> Math.toRadians(Math.abs(a.azimuth() - b.azimuth())), (a, b) -> false, 10);

  private final TrackManager tracks = new TrackManager(300);
  private long position;

  /** The azimuths by id, after these have been heard. */
  private Map<Long, Double> hear(double... azimuths) {
    position += 100;
    tracks.update(
        Arrays.stream(azimuths)
            .mapToObj(at -> Source.untracked(new Direction(at, 0), 10, 1))
            .toList(),
        position,
        TEN_DEGREES);
    return tracks.present(TEN_DEGREES).stream()
        .collect(Collectors.toMap(Source::id, source -> source.direction().azimuth()));
  }

  @Test
  void twoSourcesThatCrossKeepTheirIds() {
    for (int at = -42; at < 42; at += 4) {
      hear(at, -at);
    }
    assertThat(hear(-42, 42)).isEqualTo(Map.of(1L, 42.0, 2L, -42.0));
  }

  @Test
  void aSourceThatFallsSilentLeavesTheListAndComesBackWithItsId() {
    hear(0, 40);
    assertThat(hear(0)).containsKeys(1L, 2L);
    hear(0);
    assertThat(hear(0)).containsOnlyKeys(1L);
    assertThat(hear(0, 42, -60)).isEqualTo(Map.of(1L, 0.0, 2L, 42.0, 3L, -60.0));
  }

  @Test
  void onlyAFewSilentSourcesAreRemembered() {
    IntStream.range(0, 50).forEach(k -> hear(20 * k));
    assertThat(tracks.state().tracks()).hasSize(9);
  }
}
