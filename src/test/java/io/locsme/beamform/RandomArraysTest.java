package io.locsme.beamform;

import static org.assertj.core.api.Assertions.assertThat;

import io.locsme.array.Geometry;
import io.locsme.array.Manifold;
import io.locsme.array.Sector;
import io.locsme.simulate.RandomArray;
import io.locsme.simulate.RandomTrials;
import io.locsme.simulate.Scene;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Arrays, sectors, interferers and flaws that nobody chose. */
class RandomArraysTest {
  private static final int ARRAYS = 200;

  @Test
  void losesLittleAndSeldomFails() {
    RandomTrials trials = RandomTrials.of(Algorithm.LOCSME_SG, ARRAYS);
    assertThat(trials.meanLoss()).isLessThan(0.9);
    assertThat(trials.medianLoss()).isLessThan(0.1);
    assertThat(trials.failed()).isLessThanOrEqualTo(0.02);
    assertThat(trials.overclaimed()).isLessThanOrEqualTo(0.03);
  }

  @Test
  void anEmptySectorGivesNoSinr() {
    long heard =
        IntStream.range(0, ARRAYS)
            .mapToObj(RandomArray::drawEmpty)
            .filter(
                array -> {
                  Beamformer beamformer = new Beamformer(array.manifold(), Algorithm.LOCSME_SG);
                  beamformer.process(array.scene().next(2000));
                  return beamformer.estimate().sinrDb() != null;
                })
            .count();
    assertThat(heard).isLessThanOrEqualTo(ARRAYS * 3 / 100);
  }

  @Test
  void theArraysThatWarnOfAmbiguityAreThoseThatLose() {
    Map<Boolean, List<Double>> losses = Map.of(true, new ArrayList<>(), false, new ArrayList<>());
    for (int seed = 0; seed < 3 * ARRAYS; seed++) {
      RandomArray array = RandomArray.draw(seed);
      if (array.manifold().sensors() <= 6) {
        Beamformer beamformer = new Beamformer(array.manifold(), Algorithm.LOCSME_SG);
        double loss = Scenes.lossAfter(beamformer, array.scene(), 1000);
        losses.get(Scenes.codes(beamformer).contains("ambiguous_sources")).add(loss);
      }
    }
    ToDoubleFunction<Boolean> mean =
        warns -> losses.get(warns).stream().mapToDouble(loss -> loss).average().orElseThrow();
    assertThat(losses.get(true)).hasSizeBetween(3, losses.get(false).size() / 10);
    assertThat(mean.applyAsDouble(true)).isGreaterThan(2 * mean.applyAsDouble(false));
  }

  @Test
  void aSmallCircleIsNotDrawnToItsInterferers() {
    for (int look = -180; look < 180; look += 15) {
      Manifold circle =
          new Manifold(Geometry.circle(5, 0.35), Sector.azimuth(look - 10, look + 10));
      List<double[]> interferers =
          List.of(Scenes.source(circle, look - 90, 30), Scenes.source(circle, look + 130, 30));
      Scene scene = new Scene(5, List.of(Scenes.source(circle, look + 4, 20)), interferers, look);
      Beamformer beamformer = new Beamformer(circle, Algorithm.LOCSME_SG);
      assertThat(Scenes.lossAfter(beamformer, scene, 2000)).isLessThan(1);
      assertThat(beamformer.estimate().sinrDb())
          .isBetween(scene.optimumDb() - 1.5, scene.optimumDb() + 0.5);
    }
  }
}
