package io.locsme.beamform;

import static io.locsme.linalg.ComplexVectors.ones;
import static io.locsme.linalg.ComplexVectors.product;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.locsme.array.Manifold;
import io.locsme.beamform.sources.Source;
import io.locsme.simulate.Scene;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BeamsTest {
  /** Sources by azimuth and dB, through sensors with errors of 5 % and 3°. */
  private record Sky(int sensors, List<double[]> sources) {
    static Sky of(Manifold manifold, double... pairs) {
      Random random = new Random(3);
      double[] gains = ones(manifold.sensors());
      Arrays.setAll(gains, i -> gains[i] + 0.05 * random.nextGaussian());
      return new Sky(
          manifold.sensors(),
          IntStream.range(0, pairs.length / 2)
              .mapToObj(
                  k -> product(gains, Scenes.source(manifold, pairs[2 * k], pairs[2 * k + 1])))
              .toList());
    }

    /** The same snapshots, whichever source is wanted. */
    Scene scene() {
      return new Scene(sensors, sources, List.of(), 1);
    }

    double loss(int wanted, double[] weights) {
      List<double[]> others = new ArrayList<>(sources);
      Scene scene = new Scene(sensors, List.of(others.remove(wanted)), others, 1);
      return scene.optimumDb() - scene.sinrDb(weights);
    }
  }

  private static final double[] FIVE = {12, 10, -33, 20, 41, 0, -8, 20, 65, 40};

  @ParameterizedTest
  @ValueSource(ints = {12, 32})
  void eachBeamKeepsItsSourceAndNullsTheOthers(int sensors) {
    Station station = Station.line(sensors, Station.beams(10, -30, 40, -10));
    Sky searchGrid = Sky.of(station.manifold(), FIVE);
    station.process(searchGrid.scene().next(10_000));
    for (int beam = 0; beam < 4; beam++) {
      assertThat(searchGrid.loss(beam, station.processor.weights(beam))).isLessThan(1);
      assertThat(station.processor.estimate(beam, 0).direction().azimuth())
          .isCloseTo(FIVE[2 * beam], within(1.0));
      assertThat(station.codes(beam)).isEmpty();
      assertThat(station.processor.sources(beam))
          .hasSize(5)
          .filteredOn(Source::wanted)
          .extracting(source -> (double) Math.round(source.direction().azimuth()))
          .containsExactly(FIVE[2 * beam]);
    }
  }

  @Test
  void eightBeamsHaveTheirSourcesFittedAndTwelveSourcesAreListed() {
    Station station = Station.line(32, Station.beams(-50, -35, -20, -5, 10, 25, 40, 55));
    double[] pairs = {
      -51, 10, -34, 15, -21, 5, -4, 20, 11, 15, 24, 20, 41, 10, 54, 15, -70, 30, 75, 20, -12, 20,
      18, 10
    };
    Sky searchGrid = Sky.of(station.manifold(), Arrays.copyOf(pairs, 16));
    station.process(searchGrid.scene().next(10_000));
    assertThat(
            IntStream.range(0, 8)
                .mapToDouble(b -> searchGrid.loss(b, station.processor.weights(b)))
                .average()
                .orElseThrow())
        .isLessThan(0.5);
    station.process(Sky.of(station.manifold(), pairs).scene().next(20_000));
    assertThat(station.processor.sources(0)).hasSize(12).filteredOn(Source::wanted).hasSize(1);
  }

  @ParameterizedTest
  @ValueSource(ints = {12, 32})
  void aBeamThatIsAddedOrMovedIsRightAtOnceAndDisturbsNoOther(int sensors) {
    Station changed = Station.line(sensors, Station.beams(10, -30));
    Station left = Station.line(sensors, Station.beams(10, -30));
    Sky searchGrid = Sky.of(left.manifold(), FIVE);
    Scene scene = searchGrid.scene();
    float[] start = scene.next(20_005);
    changed.process(start);
    left.process(start);
    changed.aim("b-30: {azimuth: [35, 45]}, " + Station.beams(10, -10));
    assertThat(searchGrid.loss(2, changed.processor.weights(0))).isLessThan(1);
    assertThat(searchGrid.loss(3, changed.processor.weights(2))).isLessThan(1);
    float[] next = scene.next(20_000);
    float[] kept = changed.process(next)[1];
    float[] undisturbed = left.process(next)[0];
    assertThat(kept).startsWith(Arrays.copyOf(undisturbed, 20));
    double error =
        IntStream.range(0, kept.length)
            .mapToDouble(i -> Math.pow(kept[i] - undisturbed[i], 2))
            .sum();
    assertThat(error / 20_000).as("against the beam's noise").isLessThan(0.1 / sensors);
    assertThat(changed.codes(0)).isEmpty();
  }

  @Test
  void aBeamWhoseSourceIsSilentDoesNotTakeItsNeighbours() {
    Station station = Station.line(6, "a: {azimuth: [0, 10]}, b: {azimuth: [11, 21]}");
    station.process(Sky.of(station.manifold(), 13.5, 20).scene().next(5000));
    assertThat(station.codes(0)).containsExactly("no_source");
    assertThat(station.codes(1)).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"locsme-sg", "smi", "das"})
  void restoresAndBlockSizesChangeNothing(String algorithm) throws IOException {
    String array = Station.LINE.formatted(20) + ", algorithm: " + algorithm;
    Station whole = new Station(array, false, "");
    Station split = new Station(array, false, "");
    Scene scene = Sky.of(whole.manifold(), FIVE).scene();
    for (String beams :
        List.of(Station.beams(10, 40, -10), Station.beams(40), "", Station.beams(-30))) {
      float[] samples = scene.next(3003);
      whole.aim(beams);
      split.aim(beams);
      float[][] expected = whole.process(samples);
      for (int first = 0; first < 3003; first += 273) {
        split.restart();
        float[][] part = split.processor.process(samples, first, 273);
        for (int b = 0; b < expected.length; b++) {
          assertThat(part[b])
              .isEqualTo(Arrays.copyOfRange(expected[b], 2 * first, 2 * first + 546));
        }
      }
      assertThat(split.processor.sources(0)).isEqualTo(whole.processor.sources(0)).hasSize(5);
    }
  }

  private static final Soundscape ROOM = new Soundscape(Soundscape.circle(6, 0.06), 8000, 1);
  private static final int[] SEATS = {20, 130, -100};
  private static final double[][] TALKERS =
      Stream.generate(() -> ROOM.talker(300, 3500)).limit(3).toArray(double[][]::new);
  private static final float[] TALK =
      ROOM.add(TALKERS[0], 1, 22)
          .add(TALKERS[1], 1, 127)
          .add(TALKERS[2], 1, -101)
          .noise(0.01)
          .samples();
  private static final String MICROPHONES =
      "geometry: {circle: {sensors: 6, radius: 0.06}, unit: meters}, sample_rate_hz: 8000";

  private static double qualityDb(float[] beam, int first, int talker) {
    return -10
        * Math.log10(
            IntStream.range(0, beam.length)
                .mapToDouble(t -> Math.pow(beam[t] - TALKERS[talker][first + t], 2))
                .average()
                .orElseThrow());
  }

  @Test
  void eachTalkerGetsABeamAlsoOneThatIsAddedLate() throws IOException {
    int half = Soundscape.LENGTH / 2;
    Station all = new Station(MICROPHONES, true, Station.beams(SEATS));
    Station late = new Station(MICROPHONES, true, Station.beams(20, 130));
    int first = all.processor.process(TALK, 0, half)[0].length;
    late.processor.process(TALK, 0, half);
    late.aim(Station.beams(SEATS));
    late.restart();
    float[][] beams = all.processor.process(TALK, half, half);
    float[][] joined = late.processor.process(TALK, half, half);
    for (int b = 0; b < 3; b++) {
      assertThat(qualityDb(beams[b], first, b)).isGreaterThan(12);
      assertThat(qualityDb(joined[b], first, b))
          .isGreaterThan(qualityDb(beams[b], first, b) - (b < 2 ? 1 : 5));
    }
    assertThat(all.processor.sources(1))
        .filteredOn(Source::wanted)
        .singleElement()
        .satisfies(source -> assertThat(source.direction().azimuth()).isCloseTo(127, within(3.0)));
  }

  @Test
  void beamsOnBothSidesOfALineTellTheirOwnSide() {
    String beams = Station.beams(10, 140);
    Station radio = Station.line(8, beams);
    radio.process(Sky.of(radio.manifold(), 12, 20, 141, 20).scene().next(5000));
    Soundscape room = new Soundscape(Soundscape.line(6, 0.05), 8000, 2);
    Station sound =
        new Station(
            "geometry: {line: {sensors: 6, spacing: 0.05}, unit: meters}, sample_rate_hz: 8000",
            true,
            beams);
    sound.process(
        room.add(room.talker(300, 3400), 1, 12)
            .add(room.talker(300, 3400), 1, 141)
            .noise(0.01)
            .samples());
    for (Station station : List.of(radio, sound)) {
      assertThat(station.processor.estimate(0, 0).direction().azimuth()).isCloseTo(12, within(3.0));
      assertThat(station.processor.estimate(1, 0).direction().azimuth())
          .isCloseTo(141, within(3.0));
      assertThat(station.processor.sources(1))
          .filteredOn(Source::wanted)
          .singleElement()
          .matches(source -> source.direction().azimuth() > 90);
    }
  }

  @Test
  void aSectorThatMovesAndStillHoldsItsTalkerChangesNothing() {
    int half = Soundscape.LENGTH / 2;
    Station moved = new Station(MICROPHONES, true, "a: {azimuth: [15, 25]}");
    Station left = new Station(MICROPHONES, true, "a: {azimuth: [15, 25]}");
    moved.processor.process(TALK, 0, half);
    left.processor.process(TALK, 0, half);
    moved.aim("a: {azimuth: [10, 40]}");
    assertThat(moved.processor.process(TALK, half, 2000))
        .isEqualTo(left.processor.process(TALK, half, 2000));
  }
}
