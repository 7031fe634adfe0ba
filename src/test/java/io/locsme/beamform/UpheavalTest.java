package io.locsme.beamform;

import static io.locsme.linalg.ComplexVectors.energy;
import static org.assertj.core.api.Assertions.assertThat;

import io.locsme.simulate.RandomArray;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Random runs of degenerate input, after which the beam must be as good as a new one. */
class UpheavalTest {
  private static final int RUNS = 100;

  private static float[] degenerate(SplittableRandom random, RandomArray array) {
    int width = 2 * array.manifold().sensors();
    float[] scene = array.scene().next(1 << random.nextInt(12));
    double[] wave = Scenes.source(array.manifold(), random.nextDouble(-180, 180), 0);
    double[] wanted = array.manifold().steering(array.manifold().sector().centre());
    double pitch = random.nextBoolean() ? 0 : random.nextDouble();
    int channel = 2 * random.nextInt(width / 2);
    List<IntToDoubleFunction> kinds =
        List.of(
            i -> 0,
            i -> 1,
            i -> scene[i],
            i -> scene[i % width],
            i -> scene[i - i % width + i % 2],
            i -> i % width / 2 == channel / 2 ? scene[i] : 0,
            i -> i % width / 2 == channel / 2 ? 0 : scene[i],
            i -> Math.signum(scene[i]),
            i -> i / width % 7 == 0 ? scene[i] : Double.NaN,
            i -> wave[i % width] * Math.cos(pitch * Math.floorDiv(i, width)),
            i ->
                wanted[i % width] * Math.cos(pitch * Math.floorDiv(i, width))
                    + wave[i % width] * scene[i - i % width]);
    IntToDoubleFunction kind = kinds.get(random.nextInt(kinds.size()));
    double scale =
        Math.pow(10, random.nextBoolean() ? random.nextDouble(-2, 2) : random.nextDouble(-30, 30));
    float[] samples = new float[scene.length];
    IntStream.range(0, samples.length)
        .forEach(i -> samples[i] = (float) (scale * kind.applyAsDouble(i)));
    return samples;
  }

  @Test
  void theBeamStaysFiniteAndRecovers() {
    int worse = 0;
    for (int seed = 0; seed < RUNS; seed++) {
      SplittableRandom random = new SplittableRandom(seed);
      RandomArray array = RandomArray.draw(seed);
      Beamformer beamformer = new Beamformer(array.manifold(), Algorithm.LOCSME_SG);
      for (int run = 0; run < 10; run++) {
        assertThat(Scenes.allFinite(beamformer.process(degenerate(random, array)))).isTrue();
        assertThat(energy(beamformer.weights())).as("seed %d", seed).isFinite();
        Double sinr = beamformer.estimate().sinrDb();
        assertThat(sinr == null ? 0 : sinr).as("seed %d", seed).isFinite();
      }
      double fresh =
          Scenes.lossAfter(
              new Beamformer(array.manifold(), Algorithm.LOCSME_SG), array.scene(), 4000);
      double loss = Scenes.lossAfter(beamformer, array.scene(), 50_000);
      worse += loss > fresh + 3 ? 1 : 0;
    }
    assertThat(worse).isLessThanOrEqualTo(RUNS / 50);
  }
}
