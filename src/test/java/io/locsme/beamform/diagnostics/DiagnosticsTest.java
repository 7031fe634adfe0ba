package io.locsme.beamform.diagnostics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.locsme.array.Direction;
import io.locsme.array.Wiring;
import io.locsme.beamform.Scenes;
import io.locsme.beamform.Warning;
import io.locsme.beamform.filterbank.Snapshots;
import io.locsme.beamform.health.UserNumbering;
import io.locsme.beamform.sources.Sectors;
import io.locsme.beamform.sources.SourceFit;
import io.locsme.linalg.Complex;
import io.locsme.simulate.Scene;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DiagnosticsTest {
  private static final UserNumbering NUMBERING = new UserNumbering(Wiring.direct(12), 1000);

  private static Findings findings(Scene scene, Function<SourceFit, double[]> weights) {
    SourceFit fit =
        SourceFit.of(Sectors.of(Scenes.LINE), Scenes.covariance(Scenes.LINE, scene, 2048));
    return NarrowbandDiagnosis.of(
        fit,
        0,
        new double[24],
        true,
        new BeamOutput(Scenes.LINE, weights.apply(fit), Complex.ZERO, Double.NaN, new LastHeard()),
        NUMBERING);
  }

  private static double[] delayAndSum(SourceFit fit) {
    return Scenes.source(Scenes.LINE, 10, 0);
  }

  private static double sinrDb(Findings findings) {
    return 10 * Math.log10(findings.powers().signal() / findings.powers().unwanted());
  }

  @Test
  void theSinrOfGoodWeightsIsEstimatedWithoutAWarning() {
    Scene scene = Scenes.of(12, 10, 1, 35);
    Findings found =
        findings(scene, fit -> fit.beamSources(0).nulling().solve(fit.beamSources(0).steering()));
    assertThat(sinrDb(found)).isCloseTo(scene.optimumDb(), within(0.5));
    assertThat(found.direction().azimuth()).isCloseTo(12, within(0.2));
    assertThat(found.warnings()).isEmpty();
  }

  @Test
  void thatOfPoorWeightsIsEstimatedTooAndTheirLeakIsNamed() {
    Scene scene = Scenes.of(12, 10, 1, 35);
    Findings found = findings(scene, DiagnosticsTest::delayAndSum);
    assertThat(sinrDb(found))
        .isCloseTo(scene.sinrDb(Scenes.source(Scenes.LINE, 10, 0)), within(0.5));
    assertThat(found.warnings()).singleElement().matches(Warning.Code.INTERFERENCE_LEAK::matches);
  }

  @Test
  void anEmptySectorNamesTheStrongestSourceElsewhere() {
    Findings found = findings(Scenes.of(-40, 10, 1, 50), DiagnosticsTest::delayAndSum);
    assertThat(found.powers().signal()).isZero();
    assertThat(found.warnings().get(0).message())
        .contains("Nothing in the sector stands above the noise", "azimuth 50.0°");
  }

  @Test
  void aSourceThatWasHeardTwiceHasPausedAndIsNotMissing() {
    LastHeard heard = new LastHeard();
    heard.note(new Direction(11, 0), 100, 200);
    assertThat(heard.absence(null, false, NUMBERING)).isEqualTo(Findings.NOTHING_HEARD);
    heard.note(new Direction(12, 0), 200, 300);
    assertThat(heard.absence(null, false, NUMBERING).message())
        .contains("azimuth 12.0°", "first near snapshot 1100", "last near 1300");
  }

  @Test
  void aLoudPastIsForgottenWholeAfterTwoStretches() {
    RecentMeans means = new RecentMeans(1, 24);
    IntStream.range(0, 96).forEach(step -> means.add(new double[] {step < 48 ? 1e12 : 1}));
    assertThat(means.means()).containsExactly(1);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aSpectrumPeaksAtItsToneHoweverTheSamplesAreSplit(boolean complex) {
    SpectrumEstimator.Settings settings =
        complex ? SpectrumEstimator.Settings.radio(48e3) : SpectrumEstimator.Settings.sound(64);
    int width = complex ? 2 : 1;
    float[] tone = new float[width * 5000];
    IntStream.range(0, tone.length)
        .forEach(
            i -> tone[i] = (float) Math.cos(Math.PI / 4 * (i / width) - Math.PI / 2 * (i % width)));
    SpectrumEstimator whole = new SpectrumEstimator(settings);
    SpectrumEstimator split = new SpectrumEstimator(settings);
    whole.add(new Snapshots(tone, 0, 5000), 1, 0);
    for (int t = 0; t < 5000; t += 25) {
      split.add(new Snapshots(tone, t, 25), 1, t);
    }
    assertThat(split.decibels(whole)).hasSize(complex ? 256 : 32).isEqualTo(whole.decibels(whole));
    assertThat(whole.decibels(whole)[complex ? 160 : 8]).isZero();
    assertThat(whole.decibels(whole)[12]).isLessThan(-60);
  }
}
