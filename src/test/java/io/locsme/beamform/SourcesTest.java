package io.locsme.beamform;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.locsme.beamform.sources.Source;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;

class SourcesTest {
  /** What a direction finder lists after each thousand snapshots. */
  private static List<List<Source>> watch(Field field) {
    Station finder = Station.line(12, "");
    float[] samples = field.samples();
    List<List<Source>> lists = new ArrayList<>();
    for (int first = 0; first < Field.LENGTH; first += 1000) {
      assertThat(finder.processor.process(samples, first, 1000)).isEmpty();
      lists.add(finder.processor.sources(0));
    }
    assertThat(finder.codes(0)).isEmpty();
    return lists;
  }

  private static Source near(List<Source> sources, double azimuth) {
    List<Source> found =
        sources.stream().filter(one -> Math.abs(one.direction().azimuth() - azimuth) < 2).toList();
    assertThat(found).as("at %s in %s", azimuth, sources).hasSize(1);
    return found.get(0);
  }

  @Test
  void eachHasItsLevelAndAnIdThatLastsAsItMovesAndPauses() {
    List<List<Source>> lists =
        watch(
            new Field(Scenes.LINE, 1)
                .interferer(t -> -50, t -> 0)
                .interferer(t -> -20 + t / 1000.0, t -> 35)
                .interferer(t -> 45, t -> t < 8000 || t > 20_000 ? 20 : -100));
    Set<List<Long>> ids = new HashSet<>();
    for (int at : new int[] {3, 5, 7, 23, 26, 29}) {
      List<Source> sources = lists.get(at);
      List<Source> found = List.of(near(sources, -50), near(sources, at - 19), near(sources, 45));
      assertThat(sources).hasSize(3).noneMatch(Source::wanted);
      assertThat(found.stream().mapToDouble(SourcesTest::snrDb).toArray())
          .containsExactly(new double[] {0, 35, 20}, within(1.5));
      ids.add(found.stream().map(Source::id).toList());
    }
    assertThat(ids).hasSize(1);
    assertThat(lists.subList(13, 19)).allMatch(sources -> sources.size() == 2);
  }

  @Test
  void twoThatCrossKeepTheirIds() {
    List<List<Source>> lists =
        watch(
            new Field(Scenes.LINE, 2)
                .interferer(t -> -30 + t / 500.0, t -> 20)
                .interferer(t -> 30 - t / 500.0, t -> 20));
    assertThat(near(lists.get(29), 30).id()).isEqualTo(near(lists.get(1), -26).id());
    assertThat(near(lists.get(29), -30).id()).isEqualTo(near(lists.get(1), 26).id());
  }

  @Test
  void oneAtEndfireKeepsItsIdAtEitherEnd() {
    assertThat(watch(new Field(Scenes.LINE, 4).interferer(t -> 90, t -> 10)))
        .allSatisfy(sources -> assertThat(sources).extracting(Source::id).containsExactly(1L));
  }

  @Test
  void noiseIsNoSourceAndTwoInOneBeamAreTwo() {
    assertThat(watch(new Field(Scenes.LINE, 3))).allMatch(List::isEmpty);
    assertThat(
            watch(
                new Field(Scenes.LINE, 3)
                    .interferer(t -> 10, t -> 20)
                    .interferer(t -> 14, t -> 20)))
        .allMatch(sources -> sources.size() == 2);
  }

  @Test
  void soundsHaveTheirLevelsOverTheWholeBand() {
    Soundscape room = new Soundscape(Soundscape.circle(6, 0.06), 8000, 1);
    float[] samples =
        room.add(room.hiss(300, 3500), 1, 40)
            .add(room.talker(300, 3500), 3, -90)
            .noise(0.1)
            .samples();
    Station finder =
        new Station(
            "geometry: {circle: {sensors: 6, radius: 0.06}, unit: meters}, sample_rate_hz: 8000",
            true,
            "");
    finder.processor.process(samples, 0, Soundscape.LENGTH / 2);
    long id = near(finder.processor.sources(0), 40).id();
    finder.processor.process(samples, Soundscape.LENGTH / 2, Soundscape.LENGTH / 2);
    List<Source> sources = finder.processor.sources(0);
    assertThat(near(sources, 40).id()).isEqualTo(id);
    assertThat(snrDb(near(sources, 40))).isCloseTo(20, within(2.5));
    assertThat(snrDb(near(sources, -90))).isCloseTo(29.5, within(2.5));
    assertThat(finder.codes(0)).isEmpty();
  }

  private static double snrDb(Source source) {
    return 10 * Math.log10(source.snr());
  }
}
