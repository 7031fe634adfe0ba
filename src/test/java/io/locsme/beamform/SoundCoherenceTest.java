package io.locsme.beamform;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.locsme.array.Direction;
import java.io.IOException;
import java.nio.FloatBuffer;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A sensor of sound that is late, drifts or is reversed is named, and the beam stays good. */
class SoundCoherenceTest {
  private static final double[][] STATION = {
    {0, 0, 0}, {90, 20, 0}, {-40, 80, 0}, {-50, -70, 0}, {30, -60, 0}
  };

  private final Soundscape room = new Soundscape(Soundscape.line(8, 0.04), 16_000, 1);
  private final double[] talker = room.talker(200, 6000);

  SoundCoherenceTest() {
    room.add(talker, 1, 20).add(room.talker(200, 6000), 0.4, -40).noise(0.01);
  }

  private ArrayModel model(String more) {
    return new ArrayModel(room.spec("azimuth: [10, 30]", more), true, 0, 0);
  }

  private static String only(Heard heard, String code) {
    assertThat(heard.faults()).containsOnlyKeys(code);
    return heard.faults().get(code);
  }

  private double qualityDb(float[] samples, String more) {
    return Soundscape.qualityDb(Heard.of(model(more), samples).beam(), talker);
  }

  @ParameterizedTest
  @ValueSource(ints = {700, -60})
  void aLateSensorIsMeasuredAndShiftedBack(int lag) {
    float[] late = new SoundTake(room).late(t -> lag, 5).samples();
    Heard heard = Heard.of(model(""), late);
    assertThat(only(heard, "misaligned_channel")).contains("[0, 0, 0, 0, 0, " + lag + ", 0, 0]");
    double best = qualityDb(room.samples(), "");
    assertThat(Soundscape.qualityDb(heard.beam(), talker)).isGreaterThan(best - 3);
    assertThat(qualityDb(late, "calibration: {delay_samples: [0, 0, 0, 0, 0, " + lag + ", 0, 0]}"))
        .isCloseTo(best, within(0.5));
  }

  @ParameterizedTest
  @ValueSource(ints = {50, -120})
  void aSoundCardThatDriftsIsMeasuredAndLeftOut(int ppm) {
    float[] samples = new SoundTake(room, room).late(t -> ppm * 1e-6 * t, 4, 5, 6, 7).samples();
    Heard heard = Heard.of(model(""), samples);
    String message = only(heard, "clock_drift");
    assertThat(message).contains("do without sensors [4, 5, 6, 7]");
    assertThat(Double.parseDouble(message.replaceAll(".* by (\\S+) ppm.*", "$1")))
        .isCloseTo(ppm, within(2.0));
    assertThat(heard.processor().estimate().direction().azimuth()).isCloseTo(20, within(1.5));
  }

  @Test
  void talkersWhoOverlapHideNoDrift() {
    Soundscape both = new Soundscape(Soundscape.line(8, 0.04), 16_000, 5);
    both.add(both.talker(200, 3500), 1, 20).add(both.talker(200, 3500), 1, -40).noise(0.01);
    Heard heard =
        Heard.of(model(""), new SoundTake(both).late(t -> 5e-5 * t, 4, 5, 6, 7).samples());
    assertThat(only(heard, "clock_drift")).containsPattern("\\[4, 5, 6, 7].* (4[6-9]|5[0-4]) ppm");
    assertThat(heard.found()).isLessThan(50_000);
  }

  @Test
  void aCardIsTakenBackAtItsNewLagOnceItHasStopped() {
    float[] samples =
        new SoundTake(room, room, room, room)
            .late(t -> Math.min(t, 60_000) / 1e4, 5, 6, 7)
            .samples();
    Heard heard = Heard.of(model(""), samples);
    assertThat(heard.faults().get("clock_drift")).contains("[5, 6, 7]");
    assertThat(heard.processor().estimate().warnings())
        .singleElement()
        .extracting(Warning::message)
        .asString()
        .contains("That is undone", "[0, 0, 0, 0, 0, 6, 6, 6]");
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 30_000})
  void aReversedSensorOfInfrasoundIsTurnedBack(int from) {
    Soundscape air = new Soundscape(STATION, 20, 2);
    air.add(air.hiss(0.5, 4), 1, 50).noise(0.5);
    ArrayModel model = new ArrayModel(air.spec("azimuth: [35, 85]", ""), true, 0, 0);
    float[] samples = new SoundTake(air).reversed(from, 1).samples();
    Heard heard = Heard.of(model, samples);
    assertThat(only(heard, from == 0 ? "reversed_channel" : "phase_step"))
        .contains("Sensor 1 ", "180");
    assertThat(heard.processor().estimate().direction().azimuth()).isCloseTo(50, within(1.0));
    assertThat(heard.processor().sources(0)).hasSize(1);
  }

  @Test
  void aReversalThatTheArrayFileGivesIsNotUndoneTwice() {
    float[] samples = new SoundTake(room).reversed(0, 2).samples();
    Heard heard = Heard.of(model("calibration: {phase_deg: [0, 0, 180, 0, 0, 0, 0, 0]}"), samples);
    assertThat(heard.faults()).isEmpty();
    assertThat(Soundscape.qualityDb(heard.beam(), talker))
        .isCloseTo(qualityDb(room.samples(), ""), within(0.1));
  }

  @Test
  void aWrongSpeedIsNoLagAndAToneNoReversal() {
    assertThat(Heard.of(model("speed: water"), room.samples()).faults()).isEmpty();
    Soundscape hum = new Soundscape(Soundscape.line(4, 0.2), 16_000, 3);
    hum.add(hum.tone(1000), 1, 59).add(hum.hiss(2900, 3100), 1, 20).noise(0.01);
    ArrayModel model = new ArrayModel(hum.spec("azimuth: [50, 70]", ""), true, 0, 0);
    assertThat(Heard.of(model, hum.samples()).faults()).isEmpty();
  }

  /** Its correlation peaks in each period, and an echo can make another peak the highest. */
  @Test
  void anEngineInARoomIsNoLag() {
    Soundscape hall = new Soundscape(Soundscape.line(4, 0.3), 16_000, 4);
    Random random = new Random(4);
    for (int harmonic = 1; harmonic <= 60; harmonic++) {
      double[] tone = hall.tone(62.5 * harmonic);
      hall.add(tone, 1, new Direction(20, 0), random.nextDouble());
      hall.add(tone, 2, new Direction(random.nextDouble(-90, 90), 0), random.nextDouble());
    }
    ArrayModel model = new ArrayModel(hall.noise(0.01).spec("azimuth: [10, 30]", ""), true, 0, 0);
    assertThat(Heard.of(model, hall.samples()).faults()).isEmpty();
  }

  @Test
  void theBeamDependsOnNeitherBlocksNorRestores() throws IOException {
    float[] samples =
        new SoundTake(room).late(t -> 2e-4 * t, 6, 7).late(t -> -200, 0).reversed(0, 3).samples();
    ArrayModel model = model("");
    Heard whole = Heard.of(model, samples);
    assertThat(whole.faults())
        .containsKeys("misaligned_channel", "reversed_channel", "clock_drift");
    StreamProcessor pieces = new StreamProcessor(model);
    FloatBuffer beam = FloatBuffer.allocate(Soundscape.LENGTH);
    Random random = new Random(1);
    for (int at = 0, count; at < Soundscape.LENGTH; at += count) {
      count = Math.min(Soundscape.LENGTH - at, 1 + random.nextInt(6000));
      beam.put(pieces.process(samples, at, count)[0]);
      pieces = Saved.again(model, pieces);
    }
    assertThat(beam.put(pieces.flush()[0]).array()).isEqualTo(whole.beam());
  }
}
