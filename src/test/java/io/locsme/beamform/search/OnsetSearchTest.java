package io.locsme.beamform.search;

import static org.assertj.core.api.Assertions.assertThat;

import io.locsme.array.Delays;
import io.locsme.array.Direction;
import io.locsme.array.SearchGrid;
import io.locsme.beamform.Soundscape;
import io.locsme.beamform.filterbank.Band;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import org.junit.jupiter.api.Test;

class OnsetSearchTest {
  private static final Band BAND = Band.of(16_000, 1024, new double[] {0, 8000});
  private static final Delays DELAYS =
      new Soundscape(Soundscape.circle(6, 0.046), 16_000, 0).spec("azimuth: [0, 0]", "").delays();

  private final Random random = new Random(1);

  /** The azimuths found, to 10°, among clean onsets that come from a function of the beat. */
  private List<Long> found(IntToDoubleFunction azimuth) {
    List<Onset> onsets = new ArrayList<>();
    for (int i = 0; i < 512; i++) {
      int bin = random.nextInt(100, 230);
      double[] advances = DELAYS.advances(new Direction(azimuth.applyAsDouble(i / 8), 0));
      onsets.add(new Onset(i / 8, bin, 1, Delays.steering(advances, BAND.frequency(bin))));
    }
    return new OnsetSearch(new SearchGrid(DELAYS), BAND, onsets, 0)
        .detections().stream().map(s -> 10 * Math.round(s.direction().azimuth() / 10)).toList();
  }

  @Test
  void directionsThatTakeTurnsAreTwoSources() {
    assertThat(found(step -> step / 4 % 3 == 0 ? 50 : -100)).containsExactly(-100L, 50L);
  }

  @Test
  void oneThatSoundsOnlyWithAnotherIsItsEcho() {
    assertThat(found(step -> random.nextInt(3) == 0 ? 50 : -100)).containsExactly(-100L);
  }
}
