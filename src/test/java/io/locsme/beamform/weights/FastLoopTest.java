package io.locsme.beamform.weights;

import static io.locsme.linalg.ComplexVectors.product;
import static org.assertj.core.api.Assertions.assertThat;

import io.locsme.array.Manifold;
import io.locsme.beamform.Algorithm;
import io.locsme.beamform.Beamformer;
import io.locsme.beamform.Field;
import io.locsme.beamform.Scenes;
import io.locsme.linalg.Phasors;
import io.locsme.simulate.Scene;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Each variable of LOCSME-SG has a scene in which the beam is worse without it. */
class FastLoopTest {
  private static final Manifold LINE = Scenes.line(4, 5, 15);
  private static final Manifold LONG_LINE = Scenes.line(32, 7, 13);

  /** No turn explains it, so no null can be led. */
  private static Field drifting(long seed) {
    return new Field(LINE, seed)
        .source(t -> 12, t -> -5)
        .interferer(t -> -15, t -> 30)
        .received(t -> x -> product(x, Phasors.ofTurns(new double[] {0, 2e-6 * t, -2e-6 * t, 0})));
  }

  private static Field strongAndSteady(long seed) {
    return new Field(LINE, seed)
        .source(t -> 12, t -> 20)
        .interferer(t -> 45, t -> 30)
        .interferer(t -> -25, t -> 30);
  }

  private static Field crossingTheSector(long seed) {
    return new Field(LONG_LINE, seed).source(t -> 7.5 + 5.0 * t / Field.LENGTH, t -> -6);
  }

  private static Field tooFaintForTheFit(long seed) {
    return new Field(LONG_LINE, seed).source(t -> 12, t -> -21).interferer(t -> 45, t -> 30);
  }

  /** The mean SINR in dB that is lost with this rule in place of the real one. */
  private static double cost(
      Manifold manifold, IntFunction<Field> scene, int segment, Supplier<LocsmeSg> frozen) {
    return IntStream.range(0, 3)
        .mapToObj(scene)
        .mapToDouble(
            field ->
                field.sinrDb(new Beamformer(manifold, Algorithm.LOCSME_SG), segment)
                    - field.sinrDb(Scenes.with(manifold, frozen.get()), segment))
        .average()
        .orElseThrow();
  }

  private static LocsmeSg with(OutputMixer mixer) {
    return new LocsmeSg(LINE, new SteeringEstimate(LINE), new GradientStep(4), mixer);
  }

  private static LocsmeSg with(SteeringEstimate steering) {
    return new LocsmeSg(LONG_LINE, steering, new GradientStep(32), new OutputMixer());
  }

  private static LocsmeSg withEpsilon(double value) {
    return with(
        new OutputMixer() {
          @Override
          double epsilon() {
            return value;
          }
        });
  }

  @Test
  void theFastWeightsFollowAnInterferer() {
    Supplier<LocsmeSg> frozen =
        () ->
            new LocsmeSg(
                LINE,
                new SteeringEstimate(LINE),
                new GradientStep(4) {
                  @Override
                  double[] gap() {
                    return new double[8];
                  }
                },
                new OutputMixer());
    assertThat(cost(LINE, FastLoopTest::drifting, 1000, frozen)).isGreaterThan(0.3);
  }

  @Test
  void noFixedEpsilonServesBothAMovingAndASteadyScene() {
    assertThat(cost(LINE, FastLoopTest::strongAndSteady, 1000, () -> withEpsilon(-4)))
        .isGreaterThan(0.3);
    assertThat(cost(LINE, FastLoopTest::strongAndSteady, 1000, () -> withEpsilon(0)))
        .isGreaterThan(0.1);
    assertThat(cost(LINE, FastLoopTest::drifting, 1000, () -> withEpsilon(4))).isGreaterThan(0.3);
  }

  @Test
  void qKeepsTheFastWeightsOutOfASteadyScene() {
    Beamformer real = new Beamformer(LINE, Algorithm.LOCSME_SG);
    Beamformer frozen =
        Scenes.with(
            LINE,
            with(
                new OutputMixer() {
                  @Override
                  double q() {
                    return 0;
                  }
                }));
    List<double[]> interferers = List.of(Scenes.source(LINE, 45, 30), Scenes.source(LINE, -25, 30));
    Scene scene = new Scene(4, List.of(Scenes.source(LINE, 12, 20)), interferers, 1);
    int hops = 1000;
    double cost = 0;
    for (int interval = 0; interval < hops; interval++) {
      float[] samples = scene.next(4096);
      real.process(samples);
      frozen.process(samples);
      cost += (scene.sinrDb(real.weights()) - scene.sinrDb(frozen.weights())) / hops;
    }
    assertThat(cost).isGreaterThan(0.1);
  }

  @Test
  void rhoLetsTheSteeringVectorFollowTheSource() {
    Supplier<LocsmeSg> frozen =
        () ->
            with(
                new SteeringEstimate(LONG_LINE) {
                  @Override
                  double rho() {
                    return 1;
                  }
                });
    assertThat(cost(LONG_LINE, FastLoopTest::crossingTheSector, 1000, frozen)).isGreaterThan(0.3);
  }

  @Test
  void theCorrelationVectorFindsASourceTooFaintForTheFit() {
    Supplier<LocsmeSg> frozen =
        () ->
            with(
                new SteeringEstimate(LONG_LINE) {
                  @Override
                  double[] correlation() {
                    return new double[64];
                  }
                });
    assertThat(cost(LONG_LINE, FastLoopTest::tooFaintForTheFit, 7000, frozen)).isGreaterThan(0.3);
  }
}
