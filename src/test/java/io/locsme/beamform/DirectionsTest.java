package io.locsme.beamform;

import static io.locsme.linalg.ComplexVectors.addScaled;
import static io.locsme.linalg.ComplexVectors.scaled;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.locsme.array.Direction;
import io.locsme.array.Manifold;
import io.locsme.beamform.sources.Source;
import io.locsme.linalg.Complex;
import io.locsme.simulate.Scene;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A direction is right, or it comes with a warning. */
class DirectionsTest {
  private static Station circle(int sensors, double radius, String beams) {
    return new Station(
        "geometry: {circle: {sensors: %d, radius: %s}, unit: wavelengths}"
            .formatted(sensors, radius),
        false,
        beams);
  }

  private static Station hearing(Station station, List<double[]> waves) {
    station.process(new Scene(station.manifold().sensors(), waves, List.of(), 1).next(6000));
    return station;
  }

  private static double[] wave(Station station, double azimuth, double elevation) {
    return scaled(station.manifold().steering(new Direction(azimuth, elevation)), 10);
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 1.5, 3, 4.5})
  void aSourceWithAnEchoIsWhereItsStrongestPathIs(double radians) {
    Station finder = circle(5, 0.4, "");
    double[] both = wave(finder, 40, 0);
    addScaled(both, Complex.phasor(radians).times(0.7), wave(finder, 100, 0));
    assertThat(hearing(finder, List.of(both)).processor.sources(0))
        .singleElement()
        .satisfies(source -> assertThat(source.direction().azimuth()).isCloseTo(40, within(1.0)));
    assertThat(finder.codes(0)).isEmpty();

    Station beam = hearing(circle(5, 0.4, "b: {azimuth: [30, 50]}"), List.of(both));
    assertThat(beam.processor.estimate(0, 0).direction().azimuth()).isCloseTo(40, within(1.0));
  }

  @Test
  void aFinderWarnsOfASourceThatNoDirectionExplains() {
    Station finder = circle(16, 1.3, "");
    double[] many = wave(finder, 40, 0);
    for (double echo : new double[] {85, 130, 170, -140, -95, -40}) {
      addScaled(many, Complex.phasor(echo).times(0.35), wave(finder, echo, 0));
    }
    assertThat(hearing(finder, List.of(many)).codes(0)).containsExactly("poor_fit");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", ", algorithm: power-inversion"})
  void aLevelArrayWithoutASectorGivesTheElevationsThatItCanTell(String keys) {
    Station finder =
        new Station(
            "geometry: {circle: {sensors: 8, radius: 0.65}, unit: wavelengths}" + keys,
            false,
            keys.isEmpty() ? "" : "all: {}");
    List<Source> sources =
        hearing(finder, List.of(wave(finder, 30, 50), wave(finder, -100, 3))).processor.sources(0);
    assertThat(sources).hasSize(2);
    for (Source source : sources) {
      boolean high = source.direction().azimuth() > 0;
      assertThat(source.direction().azimuth()).isCloseTo(high ? 30 : -100, within(2.0));
      assertThat(source.direction().elevation()).isCloseTo(high ? 50 : 0, within(high ? 3.0 : 0));
    }
  }

  @Test
  void aBeamWarnsOfAJammerThatMayBeUnderItsSector() {
    String sky = "sky: {azimuth: [-90, 90], elevation: [%d, 90]}";
    for (int[] test : new int[][] {{15, 5, 1}, {15, 50, 0}, {0, 5, 0}}) {
      Station station = circle(7, 0.48, sky.formatted(test[0]));
      assertThat(hearing(station, List.of(wave(station, 20, test[1]))).codes(0))
          .isEqualTo(test[2] == 0 ? List.of() : List.of("source_outside_sector"));
    }
  }

  @Test
  void aFaintSourceIsFollowedWhenItTurns() {
    Station finder = circle(8, 0.6, "");
    Manifold array = finder.manifold();
    for (int step = -100; step < 120; step++) {
      double azimuth = 40 + 0.6 * Math.max(0, step);
      finder.process(
          new Scene(8, List.of(Scenes.source(array, azimuth, -5)), List.of(), step).next(1000));
      if (step >= 0) {
        assertThat(finder.processor.sources(0))
            .singleElement()
            .satisfies(
                one -> assertThat(one.direction().azimuth()).isCloseTo(azimuth, within(15.0)));
      }
    }
  }
}
