package io.locsme.beamform;

import static io.locsme.beamform.Soundscape.LENGTH;
import static io.locsme.beamform.Soundscape.beam;
import static io.locsme.beamform.Soundscape.circle;
import static io.locsme.beamform.Soundscape.processor;
import static io.locsme.beamform.Soundscape.qualityDb;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.locsme.array.BadInputException;
import io.locsme.array.Direction;
import java.io.IOException;
import java.nio.FloatBuffer;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Sound with echoes, and the status of talkers who move or stand in the wind. */
class RoomsTest {
  private static final int RATE = 16_000;
  private static final String SECTOR = "azimuth: [0, 20]";

  /** The source, and echoes from all around that come between these seconds. */
  private static Soundscape ringing(Soundscape scene, double[] source, double from, double to) {
    Random random = new Random(1);
    scene.add(source, 1, 10);
    for (int echo = 0; echo < 12; echo++) {
      Direction wall = new Direction(random.nextDouble(40, 340), random.nextDouble(-30, 30));
      scene.add(source, 0.3, wall, random.nextDouble(from, to));
    }
    return scene.noise(0.01);
  }

  /** Of the second time that the scene is heard. */
  private static float[] settledBeam(Soundscape scene, String more) {
    StreamProcessor processor = processor(scene.spec(SECTOR, more));
    beam(processor, scene.samples());
    return beam(processor, scene.samples());
  }

  @Test
  void lateEchoesAreTakenOutByDefaultWithNoMoreLag() {
    Soundscape hall = new Soundscape(circle(4, 0.05), RATE, 1);
    double[] talker = hall.talker(300, 4000);
    ringing(hall, talker, 0.06, 0.22);
    float[] usual = settledBeam(hall, "");
    assertThat(qualityDb(usual, talker))
        .isGreaterThan(qualityDb(settledBeam(hall, "dereverberate: false"), talker) + 3);
    assertThat(qualityDb(settledBeam(hall, "dereverberate: true"), talker))
        .isCloseTo(qualityDb(usual, talker), within(1.0));
    assertThat(processor(hall.spec(SECTOR, "")).process(hall.samples(), 0, 5000)[0])
        .hasSameSizeAs(
            processor(hall.spec(SECTOR, "dereverberate: false"))
                .process(hall.samples(), 0, 5000)[0]);
  }

  @Test
  void thePredictorIgnoresSplitsRestoresAndScale() throws IOException {
    Soundscape hall = new Soundscape(circle(4, 0.05), RATE, 2);
    float[] samples = ringing(hall, hall.talker(300, 4000), 0.06, 0.22).samples();
    ArrayModel model = new ArrayModel(hall.spec(SECTOR, ""), true, 0, 0);
    StreamProcessor processor = new StreamProcessor(model);
    FloatBuffer parts = FloatBuffer.allocate(LENGTH);
    for (int first = 0; first < LENGTH; first += 9777) {
      parts.put(processor.process(samples, first, Math.min(9777, LENGTH - first))[0]);
      processor = Saved.again(model, processor);
    }
    float[] whole = beam(new StreamProcessor(model), samples);
    assertThat(parts.put(processor.flush()[0]).array()).isEqualTo(whole);
    IntStream.range(0, samples.length).forEach(i -> samples[i] *= 0x1p100f);
    float[] loud = beam(new StreamProcessor(model), samples);
    IntStream.range(0, LENGTH).forEach(t -> loud[t] *= 0x1p-100f);
    assertThat(loud).containsExactly(whole, within(1e-3f));
  }

  @Test
  void aToneIsNotTakenForAnEcho() {
    Soundscape scene = new Soundscape(circle(4, 0.05), RATE, 3);
    double[] tone = scene.tone(1003);
    scene.add(tone, 1, 10).noise(0.1);
    assertThat(qualityDb(settledBeam(scene, "dereverberate: true"), tone))
        .isGreaterThan(20)
        .isCloseTo(qualityDb(settledBeam(scene, "dereverberate: false"), tone), within(0.5));
  }

  @Test
  void aSteadySourceIsNotCancelledByItsEarlyEchoes() {
    Soundscape room = new Soundscape(circle(8, 0.1), RATE, 4);
    double[] hiss = room.hiss(300, 7000);
    ringing(room, hiss, 0.002, 0.02);
    assertThat(qualityDb(settledBeam(room, "dereverberate: false"), hiss))
        .isGreaterThan(qualityDb(settledBeam(room, "algorithm: das"), hiss) - 0.5);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "16 | true  | dereverberate: true, frame: 8192, sample_rate_hz: 2e6 | may store 64",
        "4  | true  | dereverberate: maybe             | true or false",
        "4  | false | dereverberate: true              | is for sound"
      })
  void whatCannotBeDereverberatedIsRefused(int sensors, boolean sound, String keys, String cause) {
    String file =
        "{geometry: {circle: {sensors: %d, radius: 0.1}, unit: meters}, %s}"
            .formatted(sensors, keys);
    assertThatThrownBy(() -> new ArrayModel(ArrayModel.parse(file), sound, RATE, 1e9))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(cause);
  }

  @Test
  void aWalkingTalkerIsOneSourceWhoseAzimuthIsRecent() {
    Soundscape scene = new Soundscape(circle(6, 0.05), RATE, 5);
    double[] talker = scene.talker(300, 5000);
    double degreesASample = 20.0 / RATE;
    for (int first = 0; first < LENGTH; first += 2048) {
      double[] syllable = new double[LENGTH];
      System.arraycopy(talker, first, syllable, first, 2048);
      scene.add(syllable, 1, degreesASample * (first + 1024));
    }
    StreamProcessor processor = processor(scene.noise(0.03).spec(SECTOR, "").without("sector"));
    processor.process(scene.samples(), 0, LENGTH);
    assertThat(processor.sources(0))
        .singleElement()
        .satisfies(source -> assertThat(source.id()).isEqualTo(1))
        .satisfies(
            source ->
                assertThat(source.direction().azimuth())
                    .isCloseTo(degreesASample * LENGTH, within(16.0)));
  }

  @Test
  void aTalkerLeavesTheListSoonAfterFallingSilent() {
    Soundscape scene = new Soundscape(circle(6, 0.05), RATE, 6);
    double[] talker = scene.talker(300, 5000);
    Arrays.fill(talker, 2 * RATE, LENGTH, 0);
    float[] samples = scene.add(talker, 1, 10).noise(0.3).samples();
    StreamProcessor processor = processor(scene.spec(SECTOR, ""));
    processor.process(samples, 0, 2 * RATE);
    assertThat(processor.sources(0)).hasSize(1);
    processor.process(samples, 2 * RATE, 2 * RATE);
    assertThat(processor.sources(0)).isEmpty();
  }

  @Test
  void gustsAreNeitherSourcesNorSignal() {
    Soundscape scene = new Soundscape(circle(4, 0.04), RATE, 7);
    double[] talker = scene.talker(300, 3000);
    float[] samples = scene.add(talker, 1, 10).noise(0.01).samples();
    for (int m = 0; m < 4; m++) {
      double[] gusts = scene.talker(20, 700);
      for (int t = 0; t < LENGTH; t++) {
        samples[4 * t + m] += (float) (2 * gusts[(t + 500 * m) % LENGTH]);
      }
    }
    StreamProcessor processor = processor(scene.spec(SECTOR, ""));
    double quality = qualityDb(beam(processor, samples), talker);
    assertThat(processor.sources(0)).hasSize(1);
    assertThat(processor.estimate().direction().azimuth()).isCloseTo(10, within(2.0));
    assertThat(processor.estimate().sinrDb()).isCloseTo(quality, within(5.0));
  }
}
