package io.locsme.beamform;

import static io.locsme.beamform.Soundscape.LENGTH;
import static io.locsme.beamform.Soundscape.circle;
import static io.locsme.beamform.Soundscape.line;
import static io.locsme.beamform.Soundscape.processor;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.locsme.array.Direction;
import io.locsme.report.SoundSurvey;
import io.locsme.report.SurveyedSource;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** The search for sources of sound, in a stream and in a survey. */
class SoundSearchTest {
  private static final int RATE = 16_000;
  private static final String SECTOR = "azimuth: [30, 70]";

  static Stream<Arguments> arrays() {
    Random random = new Random(1);
    double[][] cloud =
        Stream.generate(() -> random.doubles(3, -0.1, 0.1).toArray())
            .limit(6)
            .toArray(double[][]::new);
    return Stream.<Object>of(circle(4, 0.032), line(4, 0.04), cloud)
        .map(array -> Arguments.of(array));
  }

  private static Estimate estimate(Soundscape scene, String sector) {
    StreamProcessor processor = processor(scene.spec(sector, ""));
    processor.process(scene.samples(), 0, LENGTH);
    return processor.estimate();
  }

  private static List<SurveyedSource> survey(Soundscape scene) {
    SoundSurvey survey = new SoundSurvey(scene.spec("azimuth: [0, 0]", ""), RATE);
    survey.add(scene.samples());
    return survey.finish(List.of());
  }

  @ParameterizedTest
  @MethodSource("arrays")
  void neitherNoiseNorSoundFromEverywhereIsASource(double[][] positions) {
    Soundscape scene = new Soundscape(positions, RATE, 1).noise(0.1);
    assertThat(survey(scene)).isEmpty();
    for (int i = 0; i < 60; i++) {
      double elevation = Math.toDegrees(Math.asin((i + 0.5) / 30 - 1));
      scene.add(scene.hiss(50, 2500), 1, new Direction(137.5 * i, elevation), 0);
    }
    assertThat(survey(scene)).isEmpty();
    Estimate estimate = estimate(scene, "azimuth: [-20, 20]");
    assertThat(estimate.sinrDb()).isNull();
    assertThat(estimate.warnings()).extracting(Warning::code).containsExactly("no_source");
  }

  @ParameterizedTest
  @MethodSource("arrays")
  void emptyBinsDoNotOutvoteASourceOfAnyKind(double[][] positions) {
    for (int kind = 0; kind < 3; kind++) {
      Soundscape scene = new Soundscape(positions, RATE, kind);
      double[] signal =
          kind == 0
              ? scene.tone(1000)
              : kind == 1 ? scene.hiss(800, 1200) : scene.talker(600, 1400);
      scene.add(signal, 1, 60).noise(0.3);
      assertThat(estimate(scene, SECTOR).direction().azimuth()).isCloseTo(60, within(3.0));
      assertThat(survey(scene))
          .singleElement()
          .satisfies(
              source -> {
                assertThat(source.direction().azimuth()).isCloseTo(60, within(3.0));
                assertThat(source.fit()).isGreaterThan(Math.max(0.8, source.chance()));
              });
    }
  }

  @ParameterizedTest
  @MethodSource("arrays")
  void anEmptySectorSaysWhereTheSourceIs(double[][] positions) {
    Soundscape scene = new Soundscape(positions, RATE, 2);
    Estimate estimate = estimate(scene.add(scene.talker(300, 4000), 1, -20).noise(0.05), SECTOR);
    assertThat(estimate.sinrDb()).isNull();
    assertThat(estimate.direction()).isNull();
    assertThat(estimate.warnings().get(0).message()).containsPattern("azimuth -(19|20)\\.");
  }

  @Test
  void anArrayWithHeightFindsTheElevation() {
    double[][] frame = {{0.1, 0, 0}, {0, 0.1, 0}, {-0.1, 0, 0}, {0, -0.1, 0.05}, {0, 0, -0.1}};
    Soundscape scene = new Soundscape(frame, RATE, 3);
    scene.add(scene.talker(300, 3000), 1, new Direction(178, -60), 0).noise(0.05);
    Direction found = survey(scene).get(0).direction();
    assertThat(found.azimuth()).isCloseTo(178, within(1.5));
    assertThat(found.elevation()).isCloseTo(-60, within(1.0));
    assertThat(estimate(scene, "azimuth: [170, -170], elevation: [-70, -50]").sinrDb())
        .isPositive();
    assertThat(estimate(scene, "azimuth: [170, -170], elevation: [0, 30]").sinrDb()).isNull();
  }

  @Test
  void twoTalkersAreTwoSources() {
    Soundscape scene = new Soundscape(circle(6, 0.046), RATE, 4);
    scene.add(scene.talker(300, 4000), 1, -100).add(scene.talker(300, 4000), 1, 160).noise(0.03);
    StreamProcessor processor = processor(scene.spec(SECTOR, ""));
    processor.process(scene.samples(), 0, LENGTH);
    assertThat(processor.found().keySet())
        .extracting(heard -> 10 * Math.round(heard.direction().azimuth() / 10))
        .containsExactlyInAnyOrder(-100L, 160L);
  }

  @Test
  void aLoudSourceIsForgottenSoonAfterItStops() {
    Soundscape scene = new Soundscape(circle(6, 0.046), RATE, 5).noise(0.001);
    float[] quiet = scene.samples();
    StreamProcessor processor = processor(scene.spec(SECTOR, ""));
    processor.process(scene.add(scene.hiss(300, 4000), 1, 50).samples(), 0, LENGTH);
    assertThat(processor.estimate().sinrDb()).isGreaterThan(25);
    processor.process(quiet, 0, LENGTH);
    processor.process(quiet, 0, LENGTH / 2);
    assertThat(processor.estimate().sinrDb()).isNull();
  }

  @Test
  void aSurveySaysWhenASourceSounded() {
    Soundscape scene = new Soundscape(circle(6, 0.046), RATE, 6);
    double[] call = scene.hiss(500, 3000);
    Arrays.setAll(call, t -> Math.abs(t - 40_000) < 1500 ? call[t] : 0);
    assertThat(survey(scene.add(call, 1, -140).noise(0.1)).get(0).moments())
        .singleElement()
        .satisfies(moment -> assertThat(moment).isBetween(38_000L, 42_000L));
  }
}
