package io.locsme.beamform.sources;

import static io.locsme.linalg.ComplexVectors.addScaled;
import static io.locsme.linalg.ComplexVectors.energy;
import static io.locsme.linalg.ComplexVectors.misfit;
import static io.locsme.linalg.ComplexVectors.product;
import static io.locsme.linalg.ComplexVectors.unit;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.locsme.array.Direction;
import io.locsme.array.Geometry;
import io.locsme.array.Manifold;
import io.locsme.array.Sector;
import io.locsme.beamform.Algorithm;
import io.locsme.beamform.Beamformer;
import io.locsme.beamform.Scenes;
import io.locsme.beamform.covariance.Covariance;
import io.locsme.linalg.Complex;
import io.locsme.linalg.Panel;
import io.locsme.linalg.Scratch;
import io.locsme.simulate.Scene;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.RandomMatrices_DDRM;
import org.junit.jupiter.api.Test;

class FitTest {
  private static final Manifold LINE = Scenes.line(8, 5, 15);

  private static Covariance covariance(Manifold manifold, Scene scene) {
    Beamformer beamformer = new Beamformer(manifold, Algorithm.DAS);
    beamformer.process(scene.next(2048));
    return Scenes.covariance(beamformer);
  }

  private static double[] gains(int sensors, double error) {
    Random random = new Random(1);
    return IntStream.range(0, 2 * sensors)
        .mapToDouble(i -> 1 - i % 2 + error * random.nextGaussian())
        .toArray();
  }

  private static Scene scene(Manifold manifold, double[] gains, double... interferers) {
    return new Scene(
        manifold.sensors(),
        List.of(product(Scenes.source(manifold, 12, 20), gains)),
        Arrays.stream(interferers)
            .mapToObj(at -> product(Scenes.source(manifold, at, 30), gains))
            .toList(),
        1);
  }

  @Test
  void findsTheSourcesAndTheSensorsErrors() {
    double[] gains = gains(8, 0.1);
    SourceFit fit = SourceFit.of(Sectors.of(LINE), covariance(LINE, scene(LINE, gains, 45, -25)));
    BeamSources found = fit.beamSources(0);
    assertThat(
            fit.decomposition().sources().stream()
                .mapToDouble(source -> source.direction().azimuth())
                .sorted()
                .toArray())
        .containsExactly(new double[] {-25, 12, 45}, within(1.0));
    assertThat(found.wanted()).hasSize(1);
    assertThat(energy(found.wanted().get(0).signature()) / energy(gains))
        .isCloseTo(100, within(10.0));
    double[] ideal = gains(8, 0);
    double[] learnt = fit.decomposition().residuals().responses();
    // A tilt of the phases passes for a turn of all directions, so that much cannot be learnt.
    assertThat(misfit(learnt, gains)).isLessThan(0.2 * misfit(ideal, gains));
  }

  @Test
  void theGradientIsThatOfTheCost() {
    Manifold grid =
        new Manifold(
            Geometry.grid(3, 3, 0.5),
            Sector.azimuth(5, 15).withElevation(0, 20).withRange(30),
            gains(9, 0.3));
    Covariance covariance = covariance(grid, scene(grid, gains(9, 0.1), 100));
    double[] other = Scenes.source(grid, 100, 0);
    SeparatedSource separated =
        new SeparatedSource(Scenes.source(grid, 11, 20), new double[][] {other}, 100);
    Likelihood likelihood =
        new Likelihood(covariance, new SteeringModel(grid), 1, List.of(separated), Scratch.NONE);
    Direction[] directions = {new Direction(10, 15), new Direction(103, 5)};
    Residuals at =
        InitialGuesses.aligned(
            likelihood, new double[][] {{0.05, 0.02, 1, 0}, {1, 0, 0.03, -0.1}}, directions);
    Linearization linear = new Linearization(at);
    for (int i = 0; i < linear.gradient().length; i++) {
      double[] step = new double[linear.gradient().length];
      step[i] = 1e-6;
      double rise =
          Residuals.of(likelihood, linear.moved(step, 1)).cost()
              - Residuals.of(likelihood, linear.moved(step, -1)).cost();
      assertThat(2 * linear.gradient()[i])
          .isCloseTo(rise / 2e-6, within(1e-3 + 1e-4 * Math.abs(rise / 2e-6)));
    }
  }

  @Test
  void theSpreadIsTheInverse() {
    DMatrixRMaj matrix = RandomMatrices_DDRM.symmetricPosDef(13, new Random(1));
    DMatrixRMaj expected = new DMatrixRMaj(13, 13);
    CommonOps_DDRM.invert(matrix, expected);
    Panel hessian = new Panel().clear(13, 13);
    for (int row = 0; row < 13; row++) {
      System.arraycopy(matrix.data, 13 * row, hessian.data(), row * hessian.width(), row + 1);
    }
    ParameterCovariance parameters = ParameterCovariance.of(hessian, 13);
    assertThat(
            IntStream.range(0, 13 * 13).mapToDouble(i -> parameters.get(i / 13, i % 13)).toArray())
        .containsExactly(expected.data, within(1e-9));
    assertThat(parameters.logVolume())
        .isCloseTo(Math.log(CommonOps_DDRM.det(matrix)) / 2, within(1e-9));
  }

  @Test
  void aRivalCountsOnlyIfItIsAboutAsLikely() {
    Decomposition right =
        SourceFit.of(Sectors.of(LINE), covariance(LINE, scene(LINE, gains(8, 0), 45)))
            .decomposition();
    Hypothesis at = right.residuals().at();
    double[][] turned = {unit(at.mixing()[0]), unit(at.mixing()[1])};
    Complex angle = new Complex(0.1, 0);
    double[] first = turned[0].clone();
    addScaled(turned[0], angle, turned[1]);
    addScaled(turned[1], angle.times(-1), first);
    Decomposition rival =
        new Decomposition(
            InitialGuesses.aligned(right.residuals().likelihood(), turned, at.directions()),
            Sectors.of(LINE));
    IntFunction<ModelSelection> choice =
        against ->
            ModelSelection.among(
                List.of(
                    new ModelSelection.Candidate(rival, against),
                    new ModelSelection.Candidate(right, 0)));
    assertThat(choice.apply(1).ambiguities().get(0).isSerious()).isTrue();
    assertThat(choice.apply(1).ambiguities().get(0).expectedDb())
        .isBetween(1.0, choice.apply(1).ambiguities().get(0).worstDb());
    assertThat(choice.apply(10)).isEqualTo(new ModelSelection(right, List.of(AmbiguityLoss.NONE)));
  }
}
