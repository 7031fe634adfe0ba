package io.locsme.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.locsme.simulate.Mismatch;
import io.locsme.simulate.Scenario;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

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
    List<SurveyedSource> sources = SourceSurvey.narrowband(channels(scenario), scenario.manifold());
    assertThat(sources).hasSize(2);
    assertThat(sources.get(0).direction().azimuth()).isCloseTo(-40, within(0.1));
    assertThat(sources.get(1).direction().azimuth()).isBetween(6.0, 14.0);
    assertThat(sources.get(0).fit()).isGreaterThan(0.99);
    assertThat(sources.get(0).chance()).isBetween(0.25, 0.6);
    assertThat(sources.get(1).levelDb()).isCloseTo(-20, within(1.0));
  }

  @Test
  void anAliasHidesNoWeakerSource() {
    Scenario scenario =
        new Scenario(
            Scenario.paper(Mismatch.LOOK, 0, 0).manifold(), Mismatch.LOOK, 0, 30, List.of(90.0));
    assertThat(SourceSurvey.narrowband(channels(scenario), scenario.manifold()))
        .extracting(source -> Math.abs(source.direction().azimuth()))
        .satisfiesExactly(
            end -> assertThat(end).isGreaterThan(88),
            end -> assertThat(end).isGreaterThan(88),
            weak -> assertThat(weak).isBetween(6.0, 14.0));
  }

  @Test
  void anOffsetIsNoLevel() {
    Random random = new Random(1);
    double[][] channels = new double[3][2 * LENGTH];
    for (int m = 0; m < 3; m++) {
      double offset = 1000 * m;
      double size = m == 2 ? 0 : 1;
      Arrays.setAll(channels[m], i -> i % 2 == 1 ? 0 : offset + size * random.nextGaussian());
    }
    List<ChannelSurvey.Channel> survey = ChannelSurvey.of(channels, true);
    assertThat(survey.get(1).levelDb()).isCloseTo(0, within(0.3));
    assertThat(survey.get(1).offset()).isCloseTo(1000, within(0.1));
    assertThat(survey).flatExtracting(ChannelSurvey.Channel::faults).containsExactly("dead");
  }

  /** As GPS does: codes that repeat, each with its own Doppler shift and direction. */
  @ParameterizedTest
  @ValueSource(ints = {1, 100})
  void aToneOrARepeatedCodeIsNoTimingFault(int period) {
    Random random = new Random(period);
    double[][] channels = new double[6][2 * LENGTH];
    for (int source = 0; source < 6; source++) {
      double[] code = random.doubles(period).map(u -> Math.signum(u - 0.5)).toArray();
      double doppler = random.nextDouble(-0.02, 0.02);
      for (double[] channel : channels) {
        double phase = random.nextDouble(7);
        for (int t = 0; t < LENGTH; t++) {
          channel[2 * t] += code[t % period] * Math.cos(doppler * t + phase);
          channel[2 * t + 1] += code[t % period] * Math.sin(doppler * t + phase);
        }
      }
    }
    assertThat(TimingSurvey.ofRadio(channels, null, 0).misaligned()).containsOnly(false);
  }

  @Test
  void namesTheFaultyChannelsAndNoOthers() {
    double[][] channels = channels(Scenario.paper(Mismatch.LOOK, 10, 0));
    System.arraycopy(channels[0], 0, channels[0], 2 * 37, 2 * (LENGTH - 37));
    Arrays.fill(channels[4], 0);
    Arrays.setAll(channels[7], i -> Math.max(-3, Math.min(3, channels[7][i])));
    List<ChannelSurvey.Channel> survey = ChannelSurvey.of(channels, false);
    assertThat(survey)
        .extracting(channel -> String.join("", channel.faults()))
        .containsExactly("", "", "", "", "dead", "", "", "clipped", "", "", "", "");
    assertThat(TimingSurvey.ofRadio(channels, null, 0).delays())
        .containsExactly(37, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0);
  }
}
