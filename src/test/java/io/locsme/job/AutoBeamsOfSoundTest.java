package io.locsme.job;

import static io.locsme.beamform.Soundscape.LENGTH;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.locsme.array.BadInputException;
import io.locsme.array.Direction;
import io.locsme.beamform.ArrayModel;
import io.locsme.beamform.Soundscape;
import io.locsme.capture.Capture;
import io.locsme.client.OutputFolder;
import io.locsme.client.ResultWriter;
import io.locsme.wire.Samples;
import io.locsme.wire.Status;
import io.locsme.wire.Topics;
import io.locsme.wire.v1.BeamBlock;
import io.locsme.wire.v1.SampleFormat;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AutoBeamsOfSoundTest {
  private static final int RATE = 8000;
  private static final double[][] MICROPHONES = Soundscape.circle(5, 0.08);
  private static final double[] SEATS = {20, 140, -100};

  /** Each talker's turns, as pairs of seconds. */
  private static final double[][] TURNS = {{0, 2, 6.2, 8.1}, {2.1, 4, 6.2, 8.1}, {4.1, 6}};

  private static final double[][] TALKERS = new double[3][];
  private static final float[] MEETING = meeting();
  private static final String CONFIG = config("beams: auto");

  private static String config(String keys) {
    return "{geometry: {positions: %s, unit: meters}, sample_rate_hz: %d, status_every: 4096, %s}"
        .formatted(Arrays.deepToString(MICROPHONES), RATE, keys);
  }

  /** Each talker has a strong echo from the wall behind. */
  private static float[] meeting() {
    Soundscape room = new Soundscape(MICROPHONES, RATE, 1);
    for (int k = 0; k < SEATS.length; k++) {
      double[] voice = room.talker(300, 3500);
      TALKERS[k] = new double[LENGTH];
      for (int turn = 0; turn < TURNS[k].length; turn += 2) {
        int from = (int) (TURNS[k][turn] * RATE);
        System.arraycopy(voice, from, TALKERS[k], from, (int) (TURNS[k][turn + 1] * RATE) - from);
      }
      room.add(TALKERS[k], 1, SEATS[k])
          .add(TALKERS[k], 0.3, new Direction(SEATS[k] + 180, 0), 0.006);
    }
    return room.noise(0.02).samples();
  }

  @Test
  void eachTalkerGetsOneBeamFromTheFirstWordAndKeepsItAcrossPauses() throws Exception {
    AutoStream heard = AutoStream.of(CONFIG, MEETING, 5, true, 4096, false);
    assertThat(heard.names()).hasSize(3);
    assertThat(heard.blocks()).allMatch(BeamBlock::getAutomatic);
    for (int k = 0; k < SEATS.length; k++) {
      String name = heard.names().get(k);
      float[] beam = heard.beam(name);
      int first = (int) (TURNS[k][0] * RATE);
      assertThat(beam).hasSize(LENGTH);
      assertThat(heard.blocksOf(name).get(0).getIndex()).isLessThanOrEqualTo(first);
      assertThat(AutoStream.sinrDb(beam, TALKERS[k], first, first + RATE)).isGreaterThan(3);
      // In the last two seconds the first two talk at once, and the third is silent.
      if (k < 2) {
        assertThat(AutoStream.sinrDb(beam, TALKERS[k], 6 * RATE, LENGTH)).isGreaterThan(10);
      } else {
        assertThat(
                IntStream.range(7 * RATE, LENGTH)
                    .mapToDouble(t -> beam[t] * beam[t])
                    .average()
                    .orElseThrow())
            .isLessThan(0.1);
      }
      double seat = SEATS[k];
      assertThat(heard.statuses().stream().flatMap(status -> status.detections().stream()))
          .filteredOn(row -> Long.toString(row.source()).equals(name))
          .isNotEmpty()
          .allMatch(row -> Math.abs(row.azimuthDeg() - seat) < 10);
    }
    assertThat(heard.statuses()).filteredOn(Status::endsStream).hasSize(1);
  }

  @Test
  void theBeamsIgnoreBlockSizesAndRestarts() throws Exception {
    AutoStream whole = AutoStream.of(CONFIG, MEETING, 5, true, LENGTH, false);
    AutoStream parts = AutoStream.of(CONFIG, MEETING, 5, true, 1777, true);
    assertThat(parts.names()).isEqualTo(whole.names()).hasSize(3);
    whole.names().forEach(name -> assertThat(parts.beam(name)).isEqualTo(whole.beam(name)));
  }

  @Test
  void theBeamsGoOnThroughASensorsGap() throws Exception {
    float[] samples = MEETING.clone();
    IntStream.range(5 * RATE / 2, 9 * RATE / 2).forEach(t -> samples[5 * t + 2] = Float.NaN);
    AutoStream heard = AutoStream.of(CONFIG, samples, 5, true, 3000, true);
    assertThat(heard.names()).hasSize(3);
    heard.names().forEach(name -> assertThat(heard.beam(name)).hasSize(LENGTH));
    assertThat(AutoStream.sinrDb(heard.beam(heard.names().get(0)), TALKERS[0], 6 * RATE, LENGTH))
        .isGreaterThan(3);
  }

  @Test
  void noiseOpensNoBeam() throws Exception {
    float[] noise = new Soundscape(MICROPHONES, RATE, 2).noise(1).samples();
    AutoStream heard = AutoStream.of(CONFIG, noise, 5, true, 8192, false);
    assertThat(heard.names()).isEmpty();
    assertThat(heard.statuses())
        .allMatch(status -> status.beams().isEmpty())
        .anyMatch(Status::endsStream);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "beams: auto, algorithm: smi | needs the algorithm extract",
        "beams: auto, algorithm: power-inversion | cannot have beams: auto",
        "beams: auto, sector: {azimuth: [0, 5]} | leave one out",
        "beams: all | must be auto, or names"
      })
  void whatCannotBeAutomaticIsRefused(String keys, String cause) {
    assertThatThrownBy(() -> new ArrayModel(ArrayModel.parse(config(keys)), true, 0, 0))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(cause);
  }

  @Test
  void aWavStartsWithItsStream(@TempDir Path folder) throws Exception {
    BeamBlock late =
        BeamBlock.newBuilder()
            .setArrayId("a")
            .setBeam("7")
            .setAutomatic(true)
            .setIndex(5)
            .setFormat(SampleFormat.RF32)
            .setSampleRateHz(RATE)
            .setSamples(Samples.encode(new float[] {1, 2}))
            .build();
    try (ResultWriter writer =
        new ResultWriter(
            new OutputFolder(folder, false), Topics.withPrefix("x"), Duration.ZERO, List.of())) {
      writer.add(List.of(late), List.of(), List.of());
      writer.add(List.of(late.toBuilder().setIndex(7).build()), List.of(), List.of());
    }
    assertThat(Capture.ofBeam(folder.resolve("a.7.wav")).read(0, 9))
        .containsExactly(0, 0, 0, 0, 0, 1, 2, 1, 2);
  }
}
