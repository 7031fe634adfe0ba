package io.locsme.simulate;

import static io.locsme.linalg.ComplexVectors.addScaled;

import io.locsme.array.Tuning;
import io.locsme.beamform.Algorithm;
import io.locsme.beamform.Beamformer;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;

/** The mean true SINR of every algorithm over many trials: the paper's experiments. */
public final class Evaluation {
  public static final String OPTIMUM = "optimum";
  private static final int SNAPSHOTS = 500;

  private Evaluation() {}

  /** Curves that share their x values, by the algorithm's name. */
  public record Curves(double[] x, Map<String, double[]> sinrDb) {}

  /** SINR after every tenth snapshot. */
  public static Curves bySnapshots(Scenario scenario, int trials) {
    double[] x = IntStream.rangeClosed(1, SNAPSHOTS / 10).mapToDouble(i -> 10 * i).toArray();
    List<Map<String, double[]>> all =
        IntStream.range(0, trials)
            .parallel()
            .mapToObj(trial -> trial(scenario, trial, x.length))
            .toList();
    Map<String, double[]> means = new LinkedHashMap<>();
    for (Map<String, double[]> trial : all) {
      trial.forEach(
          (name, curve) ->
              addScaled(
                  means.computeIfAbsent(name, key -> new double[x.length]), 1.0 / trials, curve));
    }
    return new Curves(x, means);
  }

  /** SINR after 500 snapshots, for SNRs from −10 to 30 dB. */
  public static Curves bySnr(DoubleFunction<Scenario> scenarioAt, int trials) {
    double[] x = IntStream.rangeClosed(-2, 6).mapToDouble(i -> 5 * i).toArray();
    Map<String, double[]> curves = new LinkedHashMap<>();
    for (int i = 0; i < x.length; i++) {
      int point = i;
      bySnapshots(scenarioAt.apply(x[i]), trials)
          .sinrDb()
          .forEach(
              (name, curve) ->
                  curves.computeIfAbsent(name, key -> new double[x.length])[point] =
                      curve[curve.length - 1]);
    }
    return new Curves(x, curves);
  }

  private static Map<String, double[]> trial(Scenario scenario, int seed, int points) {
    Scene scene = scenario.draw(seed);
    float[] samples = scene.next(SNAPSHOTS);
    Map<String, double[]> curves = new LinkedHashMap<>();
    double[] optimum = new double[points];
    Arrays.fill(optimum, scene.optimumDb());
    curves.put(OPTIMUM, optimum);
    int step = SNAPSHOTS / points;
    for (Algorithm algorithm : Algorithm.followingSource()) {
      // The paper halves its step for incoherent scattering.
      boolean slower =
          algorithm == Algorithm.LOCSME_SG_PAPER && scenario.mismatch() == Mismatch.INCOHERENT;
      Beamformer beamformer =
          new Beamformer(
              scenario.manifold(),
              algorithm,
              slower ? Tuning.DEFAULT.with("step", 0.1) : Tuning.DEFAULT);
      double[] curve = new double[points];
      for (int i = 0; i < points; i++) {
        beamformer.process(samples, i * step, step, new float[2 * step]);
        curve[i] = scene.sinrDb(beamformer.weights());
      }
      curves.put(algorithm.toString(), curve);
    }
    return curves;
  }
}
