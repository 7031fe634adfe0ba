package io.locsme.beamform.sources;

import static io.locsme.linalg.ComplexVectors.dotPower;
import static io.locsme.linalg.ComplexVectors.energy;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.locsme.beamform.Scenes;
import io.locsme.beamform.covariance.Covariance;
import io.locsme.linalg.Scratch;
import java.util.List;
import org.junit.jupiter.api.Test;

class MusicTest {
  private static final Covariance COVARIANCE =
      Scenes.covariance(Scenes.LINE, Scenes.of(10, 10, 1, 50, -30), 4096);

  @Test
  void thePeaksAreTheSources() {
    assertThat(
            Music.of(COVARIANCE)
                .peaks(Scenes.LINE.grid(), 0.3, 3)
                .mapToDouble(peak -> peak.direction().azimuth())
                .sorted()
                .toArray())
        .containsExactly(new double[] {-30, 10, 50}, within(0.1));
  }

  @Test
  void eachComponentHasItsPowerAndItsFilterBlocksTheOthers() {
    List<SourceComponent> sources = Music.of(COVARIANCE).components(COVARIANCE, Scenes.LINE);
    assertThat(
            sources.stream()
                .mapToDouble(source -> 10 * Math.log10(energy(source.signature()) / 12))
                .sorted()
                .toArray())
        .containsExactly(new double[] {10, 30, 30}, within(0.5));
    assertThat(dotPower(sources.get(0).filter(), sources.get(1).signature())).isLessThan(1e-6);
  }

  @Test
  void theFitsSchedulerStoresWhatAStepCosts() {
    FitScheduler scheduler = new FitScheduler();
    scheduler.advance(
        new Likelihood(COVARIANCE, new SteeringModel(Scenes.LINE), 1, List.of(), Scratch.NONE),
        16,
        1,
        true,
        false);
    FitScheduler restored = new FitScheduler();
    restored.restore(scheduler.state());
    scheduler.searched(40, 0);
    restored.searched(40, 0);
    assertThat(restored.state()).isEqualTo(scheduler.state());
    assertThat(scheduler.state().stepCost()).isLessThan(0.1);
  }
}
