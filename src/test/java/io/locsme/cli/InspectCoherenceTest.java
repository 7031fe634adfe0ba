package io.locsme.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.locsme.beamform.RadioTake;
import io.locsme.beamform.SoundTake;
import io.locsme.beamform.Soundscape;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Random;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code inspect} names the faults of coherence, sees past them, and leaves good data alone. */
class InspectCoherenceTest {
  private static final String RING =
      "geometry: {circle: {sensors: 5, radius: 0.4}, unit: wavelengths}\n"
          + "sector: {azimuth: [30, 50]}\n";

  private final RadioTake take = new RadioTake(RadioTake.ring(5), 1);
  private Desk desk;

  @BeforeEach
  void start(@TempDir Path folder) {
    desk = new Desk(folder);
    desk.array = RING;
  }

  private RadioTake heard() {
    return take.source(take.signal(0, 0.9), 40, 10).source(take.signal(0, 0.9), 160, 30);
  }

  private String inspect(RadioTake recorded) throws IOException {
    desk.npy(recorded.samples(), recorded.sensors(), true);
    return desk.inspect();
  }

  /** The last is further than the job looks. */
  @ParameterizedTest
  @ValueSource(strings = {"1", "-700", "33.25", "12000"})
  void theDelaysThatItPrintsGiveACleanBeam(String lag) throws IOException {
    assertThat(inspect(heard().late(2, Double.parseDouble(lag))))
        .containsPattern("\n +2 .* " + lag + " +out of time alignment")
        .containsPattern("\n +(40\\.[01]|39\\.9) .*azimuth: \\[32, 48]");
    String block = desk.quoted("calibration:\n  delay_samples: .*?\n");
    assertThat(block).contains("[0, 0, " + lag + ", 0, 0]");
    desk.array += block;
    desk.isClean();
    assertThat(take.sinrDb(desk.beam, 500, desk.beam.length / 2)).isGreaterThan(15.5);
    assertThat(desk.inspect()).doesNotContain("Fault", "alignment");
  }

  @Test
  void delaysNeedNoGeometry() throws IOException {
    desk.array = "";
    assertThat(inspect(heard().late(0, 90))).contains("delay_samples: [90, 0, 0, 0, 0]");
  }

  @Test
  void theSourcesAreThoseBeforeAStepOfPhase() throws IOException {
    assertThat(inspect(heard().turned(t -> t < 20_000 ? 0 : 180, 3)))
        .contains("Sensor 3 (from 0) has stepped in phase against the others by 180 degrees")
        .containsPattern("\n +(40\\.[01]|39\\.9) +0\\.0 +\\S+ +100 ")
        .containsPattern("go on with --skip 1[89]\\d{3}");
  }

  @Test
  void aBoardThatDriftsIsLeftOutOfTheSurvey() throws IOException {
    assertThat(inspect(heard().turned(t -> 0.05 * t, 4)))
        .containsPattern(
            "Sensor 4 .* by (4[89]|5[012]) degrees in 1,000 snapshots.*'exclude: \\[4]'")
        .containsPattern("\n +(40\\.[01]|39\\.9) +0\\.0 +\\S+ +100 ");
  }

  @Test
  void soundThatIsLateOrReversedIsNamedAndStillFound() throws IOException {
    Soundscape room = new Soundscape(Soundscape.line(6, 0.05), 16_000, 1);
    room.add(room.talker(200, 6000), 1, 20).noise(0.03);
    desk.array = room.spec("azimuth: [10, 30]", "").text();
    desk.npy(new SoundTake(room).late(t -> 9000, 1).reversed(0, 4).samples(), 6, false);
    assertThat(desk.inspect())
        .contains("delay_samples: [0, 9000, 0, 0, 0, 0]", "Sensor 4 (from 0) is wired in reverse")
        .containsPattern("\n +4 .* reversed")
        .containsPattern("a sector for it\n +(20\\.\\d|19\\.\\d) ");
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2})
  void satellitesInFewBitsGiveNoFaultAndNoCalibration(int bits) throws IOException {
    RadioTake sky = new RadioTake("grid: {rows: 4, columns: 6, spacing: 0.5}", bits);
    Random random = new Random(bits);
    for (int k = 0; k < 9; k++) {
      sky.source(sky.code(), random.nextDouble(-180, 180), -14);
    }
    float[] samples = sky.samples();
    for (int i = 0; i < samples.length; i++) {
      samples[i] = Math.signum(samples[i]) * (bits > 1 && Math.abs(samples[i]) > 0.8 ? 3 : 1);
    }
    desk.array = sky.file("");
    desk.npy(samples, 24, true);
    assertThat(desk.inspect())
        .contains("No source stands out")
        .doesNotContain("Fault", "alignment", "clipped", "calibration:");
    assertThat(desk.run()).doesNotContain("clipped_channel", "misaligned_channel");
  }

  @Test
  void aRadarsChirpsAreNoTimingFault() throws IOException {
    Random random = new Random(1);
    for (int k = 0; k < 6; k++) {
      take.source(take.beat(256), random.nextDouble(-180, 180), random.nextDouble(0, 40));
    }
    assertThat(inspect(take)).doesNotContain("alignment", "delay_samples");
  }
}
