package io.locsme.beamform.separation;

import static io.locsme.linalg.ComplexVectors.combine;
import static io.locsme.linalg.ComplexVectors.dotPower;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.locsme.array.Tuning;
import io.locsme.beamform.Outdoors;
import io.locsme.beamform.Scenes;
import io.locsme.beamform.covariance.Adaptation;
import io.locsme.beamform.sources.Sectors;
import io.locsme.beamform.stages.NarrowbandBeamformer;
import io.locsme.beamform.weights.LocsmeSg;
import io.locsme.linalg.Bases;
import io.locsme.linalg.Scratch;
import io.locsme.simulate.Modulation;
import io.locsme.simulate.Scene;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.ejml.data.ZMatrixRMaj;
import org.ejml.dense.row.CommonOps_ZDRM;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class SourceSeparationTest {
  private static final int LENGTH = 2048;

  /** Its columns turn two sources by 25°. */
  private static final double[][] MIXING = {{0.9, 0, 0.3, 0.3}, {-0.3, 0.3, 0.9, 0}};

  private static double[] noise(SplittableRandom random) {
    return IntStream.range(0, 2 * LENGTH).mapToDouble(i -> random.nextGaussian()).toArray();
  }

  private static double[] segment(double[] signal, int number) {
    return Arrays.copyOfRange(signal, 128 * number, 128 * (number + 1));
  }

  private static IndependentComponents separate(double[]... sent) {
    double[][] mixed = {
      combine(sent, new double[] {0.9, 0, -0.3, 0.3}),
      combine(sent, new double[] {0.3, 0.3, 0.9, 0})
    };
    return IndependentComponents.of(
        IntStream.range(0, LENGTH / 64)
            .mapToObj(s -> new double[][] {segment(mixed[0], s), segment(mixed[1], s)})
            .toList(),
        new double[2],
        new double[][] {Bases.axis(4, 0), Bases.axis(4, 1)},
        16,
        Scratch.NONE);
  }

  @ParameterizedTest
  @EnumSource(Modulation.class)
  void eachModulationIsToldFromWhiteNoiseAsWellAsItClaims(Modulation modulation) {
    SplittableRandom random = new SplittableRandom(1);
    IndependentComponents found = separate(modulation.waveform(random, LENGTH, 0.5), noise(random));
    double[] filter = found.unmixing()[0];
    double leak = 2 * dotPower(filter, MIXING[1]) / dotPower(filter, MIXING[0]);
    assertThat(leak).isLessThan(3e-3).isLessThan(10 * found.variances()[0][1]);
  }

  @Test
  void gaussianSourcesWithOneSpectrumTellNothing() {
    SplittableRandom random = new SplittableRandom(1);
    long informative =
        IntStream.range(0, 40)
            .mapToObj(
                trial ->
                    trial % 2 == 0
                        ? separate(noise(random), noise(random))
                        : separate(
                            Modulation.OFDM.waveform(random, LENGTH, 0.3),
                            Modulation.OFDM.waveform(random, LENGTH, 0.3)))
            .filter(IndependentComponents::isInformative)
            .count();
    assertThat(informative).isZero();
  }

  @Test
  void theScoreFunctionIsThatOfAPlainSolution() {
    SplittableRandom random = new SplittableRandom(1);
    double[][] y = {
      segment(Modulation.QAM16.waveform(random, 64, 0.5), 0),
      segment(Modulation.FM.waveform(random, 64, 0.5), 0)
    };
    ScoreFunction[] scores = {new ScoreFunction(0, 2, 1), new ScoreFunction(1, 2, 1)};
    ScoreFunction.Segment outputs = new ScoreFunction.Segment();
    outputs.set(y);
    Arrays.stream(scores).forEach(score -> score.add(outputs));
    ScoreFunction.Leak found = scores[0].leakFrom(scores[1], 0);

    // The slopes by differences: half the response to a real leak, less j times that to j.
    ZMatrixRMaj slope = new ZMatrixRMaj(8, 1);
    for (double[] step : new double[][] {{1e-6, 0}, {0, 1e-6}}) {
      ZMatrixRMaj rise = new ZMatrixRMaj(8, 1);
      double[] leaked = combine(y, new double[] {1, 0, step[0], step[1]});
      CommonOps_ZDRM.subtract(
          mean(functions(leaked), row(y[1])), mean(functions(y[0]), row(y[1])), rise);
      CommonOps_ZDRM.scale(step[0] / 2e-12, -step[1] / 2e-12, rise);
      CommonOps_ZDRM.add(slope, rise, slope);
    }
    ZMatrixRMaj covariance = mean(functions(y[0]), functions(y[0]));
    IntStream.range(0, 8)
        .forEach(c -> covariance.data[18 * c] += SeparationParameters.SEPARATION.loading());
    ZMatrixRMaj mix = new ZMatrixRMaj(8, 1);
    CommonOps_ZDRM.solve(covariance, slope, mix);
    ZMatrixRMaj value = new ZMatrixRMaj(1, 1);
    CommonOps_ZDRM.multTransA(mix, slope, value);
    assertThat(found.slope() / value.getReal(0, 0)).isCloseTo(1, within(1e-3));
    CommonOps_ZDRM.multTransA(mix, mean(functions(y[0]), row(y[1])), value);
    assertThat(new double[] {found.correlations()[0].re(), found.correlations()[0].im()})
        .containsExactly(value.data, within(1e-3));
  }

  private static ZMatrixRMaj row(double[] y) {
    return new ZMatrixRMaj(1, 60, true, Arrays.copyOfRange(y, 4, 124));
  }

  private static ZMatrixRMaj functions(double[] y) {
    double level = SeparationParameters.SEPARATION.powerFloor() + ScoreFunction.power(y);
    ZMatrixRMaj functions = new ZMatrixRMaj(8, 60);
    for (int t = 2; t < 62; t++) {
      double power = y[2 * t] * y[2 * t] + y[2 * t + 1] * y[2 * t + 1];
      double[] factors = {1, power, 1 / Math.sqrt(power + 1), 1 / level, 1, 1, 1, 1};
      int[] lags = {0, 0, 0, 0, -2, -1, 1, 2};
      for (int c = 0; c < 8; c++) {
        int at = 2 * (t + lags[c]);
        functions.set(c, t - 2, factors[c] * y[at], factors[c] * y[at + 1]);
      }
    }
    return functions;
  }

  /** Of a·bᴴ over their columns. */
  private static ZMatrixRMaj mean(ZMatrixRMaj a, ZMatrixRMaj b) {
    ZMatrixRMaj sum = new ZMatrixRMaj(a.numRows, b.numRows);
    CommonOps_ZDRM.multTransB(a, b, sum);
    CommonOps_ZDRM.scale(1.0 / 60, 0, sum);
    return sum;
  }

  private static SourceSeparation.State after(NarrowbandBeamformer beamformer, float[] samples) {
    beamformer.process(samples, 0, samples.length / 10, new float[1][samples.length / 5]);
    return beamformer.state().separation();
  }

  private static NarrowbandBeamformer beamformer() {
    return new NarrowbandBeamformer(
        Sectors.of(Outdoors.CIRCLE),
        LocsmeSg::new,
        Adaptation.narrowband(Tuning.DEFAULT),
        0,
        NarrowbandBeamformer.Observer.NONE);
  }

  @Test
  void itsSampleIsBoundedAndIsDroppedOnceItHasSettled() {
    NarrowbandBeamformer beamformer = beamformer();
    float[] samples = Outdoors.withEchoes(1).samples();
    assertThat(after(beamformer, samples).sample().segments()).hasSizeBetween(16, 32);
    after(beamformer, samples);
    assertThat(after(beamformer, samples).sample()).isNull();
    assertThat(beamformer.state().fit().separated()).hasSize(3);
  }

  @Test
  void itRestsWhileGeometryExplainsAll() {
    List<double[]> waves =
        List.of(Scenes.source(Outdoors.CIRCLE, 0, 10), Scenes.source(Outdoors.CIRCLE, 90, 30));
    assertThat(after(beamformer(), new Scene(5, waves, List.of(), 1).next(4000)).sample()).isNull();
  }
}
