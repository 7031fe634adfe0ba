package io.locsme.beamform;

import static io.locsme.beamform.RadioTake.LENGTH;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.locsme.array.BadInputException;
import java.io.IOException;
import java.nio.FloatBuffer;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A receiver that loses its timing or its phase is named, and the beam stays good. */
class RadioCoherenceTest {
  /** A source of 10 dB beside an interferer of 30. Each sensor adds 10 to the best SINR. */
  private static RadioTake scene(String geometry, double width) {
    RadioTake take = new RadioTake(geometry, 1);
    return take.source(take.signal(0, width), 40, 10).source(take.signal(0, width), -50, 30);
  }

  private static RadioTake ring() {
    return scene(RadioTake.ring(5), 1);
  }

  private static double sinrDb(RadioTake take, Heard heard, int from) {
    return take.sinrDb(heard.beam(), from, LENGTH);
  }

  private static double bestDb(RadioTake take) {
    return sinrDb(take, Heard.of(take, ""), 2000);
  }

  private static String only(Heard heard, String code) {
    assertThat(heard.faults()).containsOnlyKeys(code);
    return heard.faults().get(code);
  }

  @ParameterizedTest
  @CsvSource({"700, 1", "-700, 1", "1, 1", "-1, 0.25", "5000, 1", "12.4, 0.8"})
  void aLateReceiverIsMeasuredAndShiftedBack(String lag, double width) {
    RadioTake take = scene(RadioTake.ring(5), width);
    double best = bestDb(take);
    Heard heard = Heard.of(take.late(2, Double.parseDouble(lag)), "");
    assertThat(only(heard, "misaligned_channel"))
        .contains(
            "Sensor 2 ", "by " + lag + " samples", "delay_samples: [0, 0, " + lag + ", 0, 0]");
    assertThat(sinrDb(take, heard, 12_000)).isGreaterThan(best - 0.7);
    assertThat(heard.processor().estimate().direction().azimuth()).isCloseTo(40, within(0.5));
  }

  @Test
  void aStrongCarrierHidesNoLag() {
    RadioTake take = new RadioTake(RadioTake.ring(5), 1);
    take.source(take.signal(0, 1), 40, 15).source(take.signal(0.125, 1e-6), -50, 45);
    assertThat(only(Heard.of(take.late(2, 300), ""), "misaligned_channel")).contains("by 300 ");
  }

  @Test
  void eachReceiverMayHaveItsOwnLag() {
    RadioTake take = ring();
    double best = bestDb(take);
    take.late(1, 31).late(2, -250).late(3, 600).late(4, 9);
    Heard heard = Heard.of(take, "");
    assertThat(only(heard, "misaligned_channel")).contains("[0, 31, -250, 600, 9]");
    assertThat(take.sinrDb(heard.beam(), 24_000, LENGTH - 600)).isGreaterThan(best - 0.5);
  }

  @Test
  void aSlipIsUndoneAndSoIsItsEnd() {
    RadioTake take = ring();
    double best = bestDb(take);
    Heard heard = Heard.of(take.late(0, 40, 4000, 20_000), "");
    assertThat(only(heard, "misaligned_channel")).contains("Sensor 0 ", "by 40 samples");
    assertThat(heard.processor().estimate().warnings()).isEmpty();
    assertThat(heard.processor().lag(0)).isZero();
    assertThat(take.sinrDb(heard.beam(), 16_000, 19_000)).isGreaterThan(best - 0.5);
    assertThat(sinrDb(take, heard, 34_000)).isGreaterThan(best - 0.5);
  }

  @ParameterizedTest
  @ValueSource(strings = {"0, 0, 700, 0, 0", "0, -9000, 0, 0, 0", "0.5, 0, -3.25, 0, 20"})
  void knownDelaysAreUndoneFromTheFirstSnapshotToTheLast(String delays) {
    RadioTake take = scene(RadioTake.ring(5), 0.9);
    double best = bestDb(take);
    for (int m = 0; m < 5; m++) {
      take.late(m, Double.parseDouble(delays.split(",")[m]));
    }
    Heard heard = Heard.of(take, "calibration: {delay_samples: [" + delays + "]}");
    assertThat(heard.faults()).isEmpty();
    assertThat(sinrDb(take, heard, 500)).isGreaterThan(best - 1);
  }

  @Test
  void aDelayThatCannotBeHeldIsRefused() {
    assertThatThrownBy(() -> ring().spec("calibration: {delay_samples: [0, 0, 3e5, 0, 0]}"))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("delay_samples", "209715");
  }

  @ParameterizedTest
  @CsvSource({"180, 180", "-70, -(69|70|71)"})
  void aStepOfPhaseIsMeasuredAndUndone(int degrees, String size) {
    RadioTake take = ring();
    double best = bestDb(take);
    Heard heard = Heard.of(take.turned(t -> t < 20_000 ? 0 : degrees, 3), "");
    assertThat(only(heard, "phase_step"))
        .containsPattern("Sensor 3 .* by " + size + " degrees, last after snapshot 1[89]\\d{3}");
    assertThat(sinrDb(take, heard, 23_000)).isGreaterThan(best - 0.5);
    assertThat(heard.processor().estimate().direction().azimuth()).isCloseTo(40, within(0.5));
  }

  @Test
  void aReversedSensorIsTurnedBackUnlessTheArrayFileDoesThat() {
    RadioTake take = ring();
    double best = bestDb(take);
    Heard heard = Heard.of(take.turned(t -> 180, 1), "");
    assertThat(only(heard, "reversed_channel")).contains("Sensor 1 ");
    assertThat(sinrDb(take, heard, 2000)).isGreaterThan(best - 0.5);
    assertThat(Heard.of(take, "calibration: {phase_deg: [0, 180, 0, 0, 0]}").faults()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(ints = {5, -40, 350, 7200})
  void aBoardThatDriftsIsMeasuredAndLeftOut(int degreesIn1000) {
    RadioTake take = scene(RadioTake.line(8), 1);
    double best = bestDb(take);
    Heard heard = Heard.of(take.turned(t -> degreesIn1000 * t / 1000.0, 4, 5, 6, 7), "");
    String message = only(heard, "clock_drift");
    assertThat(message).contains("do without sensors [4, 5, 6, 7]");
    assertThat(Double.parseDouble(message.replaceAll(".* by (\\S+) degrees in 1,000.*", "$1")))
        .isCloseTo(degreesIn1000, within(Math.abs(0.1 * degreesIn1000)));
    assertThat(sinrDb(take, heard, 12_000)).isGreaterThan(best - 3.6);
    assertThat(heard.processor().estimate().sinrDb()).isCloseTo(best - 3.2, within(1.0));
    assertThat(Arrays.copyOfRange(heard.processor().weights(0), 8, 16)).containsOnly(0);
  }

  @Test
  void aBoardIsTakenBackAtItsNewPhaseOnceItHasStopped() {
    RadioTake take = scene(RadioTake.line(8), 1);
    double best = bestDb(take);
    Heard heard = Heard.of(take.turned(t -> 0.03 * Math.min(t, 5000), 5, 6, 7), "");
    assertThat(heard.faults().get("clock_drift")).contains("[5, 6, 7]");
    assertThat(heard.processor().estimate().warnings())
        .extracting(Warning::code)
        .containsExactly("phase_step");
    assertThat(sinrDb(take, heard, 36_000)).isGreaterThan(best - 0.5);
  }

  @Test
  void aSensorThatSharesNothingIsLeftOutUntilItDoes() {
    RadioTake take = ring();
    double best = bestDb(take);
    Heard heard = Heard.of(take.late(2, 9000, 0, 20_000), "");
    assertThat(only(heard, "noisy_channel")).contains("do without sensor 2 ");
    assertThat(take.sinrDb(heard.beam(), 12_000, 20_000)).isGreaterThan(best - 2);
    assertThat(heard.processor().estimate().warnings()).isEmpty();
    assertThat(sinrDb(take, heard, 36_000)).isGreaterThan(best - 0.5);
  }

  /** Each of these has a lag, or a turn of some sensors, that would seem to explain it. */
  @Test
  void goodScenesAreLeftAlone() {
    RadioTake mirrored = new RadioTake(RadioTake.line(6), 2);
    mirrored.source(mirrored.signal(0, 1), 30, 30).source(mirrored.signal(0, 1), -30, 30);
    RadioTake inTurn = new RadioTake(RadioTake.line(8), 3);
    inTurn.source(inTurn.signal(0, 1), t -> t / 5000 % 2 == 0 ? 30 : -30, t -> 20, 0);
    RadioTake stations = new RadioTake(RadioTake.line(4), 4);
    stations.source(stations.signal(0.1, 0.04), 40, 25).source(stations.signal(0.2, 0.04), -20, 25);
    RadioTake moving = new RadioTake(RadioTake.ring(4), 5);
    moving.source(moving.signal(0, 1), t -> t / 300.0, t -> 30, 0);
    RadioTake tones = new RadioTake(RadioTake.line(6), 6);
    tones.source(tones.signal(0.125, 1e-6), 30, 30).source(tones.signal(0.25, 1e-6), -30, 30);
    for (RadioTake take : new RadioTake[] {tones, mirrored, inTurn, stations, moving}) {
      assertThat(Heard.of(take, "").faults()).isEmpty();
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "sample_rate_hz: 1e6, band_offset_hz: [-50e3, 50e3]",
        "sample_rate_hz: 1e6, subbands: 16"
      })
  void theBeamDependsOnNeitherBlocksNorRestores(String more) throws IOException {
    RadioTake take = scene(RadioTake.line(8), 0.9).late(1, -20.5).late(6, 300);
    float[] samples = take.turned(t -> 0.1 * Math.max(0, t - 22_000), 3).samples();
    ArrayModel model = new ArrayModel(take.spec(more), false, 0, 0);
    StreamProcessor whole = new StreamProcessor(model);
    StreamProcessor pieces = new StreamProcessor(model);
    FloatBuffer expected = FloatBuffer.allocate(2 * LENGTH);
    FloatBuffer beam = FloatBuffer.allocate(2 * LENGTH);
    Random random = new Random(1);
    int gap = 15_001;
    for (int[] part : new int[][] {{0, gap}, {gap + 77, LENGTH}}) {
      whole.seek(part[0]);
      expected.put(whole.process(samples, part[0], part[1] - part[0])[0]).put(whole.flush()[0]);
      for (int at = part[0], count; at < part[1]; at += count) {
        count = Math.min(part[1] - at, 1 + random.nextInt(random.nextBoolean() ? 40 : 1500));
        pieces.seek(at);
        beam.put(pieces.process(samples, at, count)[0]);
        pieces = Saved.again(model, pieces);
      }
      beam.put(pieces.flush()[0]);
    }
    assertThat(whole.estimate().warnings())
        .extracting(Warning::code)
        .contains("misaligned_channel", "clock_drift");
    assertThat(pieces.estimate().warnings()).isEqualTo(whole.estimate().warnings());
    assertThat(beam.array()).isEqualTo(expected.array());
    int step = model.bandOf(0).decimation();
    assertThat(beam.position() / 2)
        .isEqualTo(
            IntStream.range(0, LENGTH)
                .filter(t -> t % step == 0 && (t < gap || t >= gap + 77))
                .count());
  }

  @Test
  void aNewBeamKeepsWhatIsKnownOfTheReceivers() {
    RadioTake take = scene(RadioTake.line(8), 1).late(1, 300).turned(t -> 0.1 * t, 6, 7);
    float[] samples = take.samples();
    StreamProcessor processor = new StreamProcessor(new ArrayModel(take.spec(""), false, 0, 0));
    FloatBuffer beam = FloatBuffer.allocate(2 * LENGTH);
    beam.put(processor.process(samples, 0, 35_000)[0]);
    ArrayModel next =
        new ArrayModel(ArrayModel.parse(take.file("").replace("30, 50", "35, 45")), false, 0, 0);
    assertThat(processor.canContinueWith(next)).isTrue();
    beam.put(processor.flushBefore(next)[0]);
    processor = processor.continuedWith(next);
    beam.put(processor.process(samples, 35_000, 5000)[0]).put(processor.flush()[0]);
    assertThat(processor.estimate().warnings())
        .extracting(Warning::code)
        .containsExactly("misaligned_channel", "clock_drift");
    assertThat(take.sinrDb(beam.array(), 35_000, LENGTH)).isGreaterThan(16.5);
  }
}
