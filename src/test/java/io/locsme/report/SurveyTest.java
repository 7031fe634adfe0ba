package io.locsme.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.locsme.simulate.Mismatch;
import io.locsme.simulate.Scenario;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SurveyTest {
  private static final int LENGTH = 4000;

  private static double[][] channels(Scenario scenario) {
    float[] samples = scenario.draw(1).next(LENGTH);
    double[][] channels = new double[12][2 * LENGTH];
    IntStream.range(0, samples.length)
        .forEach(i -> channels[i % 24 / 2][2 * (i / 24) + i % 2] = samples[i]);
    return channels;
  }

  @Test
  void findsEachSourceAndItsLevel() {
    Scenario scenario =
        new Scenario(
            Scenario.paper(Mismatch.LOOK, 0, 0).manifold(), Mismatch.LOOK, 10, 30, List.of(-40.0));
    List<SourceSurvey.Source> sources =
        SourceSurvey.narrowband(channels(scenario), scenario.manifold());
    assertThat(sources).hasSize(2);
    assertThat(sources.get(0).direction().azimuth()).isCloseTo(-40, within(0.1));
    assertThat(sources.get(1).direction().azimuth()).isBetween(6.0, 14.0);
    assertThat(sources.get(1).levelDb()).isCloseTo(-20, within(1.0));
  }

  @Test
  void namesTheFaultyChannelsAndNoOthers() {
    double[][] channels = channels(Scenario.paper(Mismatch.LOOK, 10, 0));
    System.arraycopy(channels[0], 0, channels[0], 2 * 37, 2 * (LENGTH - 37));
    Arrays.fill(channels[4], 0);
    Arrays.setAll(channels[7], i -> Math.max(-3, Math.min(3, channels[7][i])));
    List<ChannelSurvey.Channel> survey = ChannelSurvey.of(channels, false, 1);
    assertThat(survey)
        .extracting(channel -> String.join("", channel.faults()))
        .containsExactly(
            "out of time alignment", "", "", "", "dead", "", "", "clipped", "", "", "", "");
    assertThat(survey.get(0).lag()).isEqualTo(37);
  }
}
