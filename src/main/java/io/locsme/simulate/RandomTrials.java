package io.locsme.simulate;

import io.locsme.beamform.Algorithm;
import io.locsme.beamform.Beamformer;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * How an algorithm does on random arrays. Losses are in dB under the optimal SINR.
 *
 * @param failed the share of the arrays that lose over {@link #FAILURE_DB}
 * @param overclaimed the share whose blind SINR is over {@link #OVERCLAIM_DB} above the true one
 */
public record RandomTrials(double meanLoss, double medianLoss, double failed, double overclaimed) {
  public static final int SNAPSHOTS = 4000;
  public static final int FAILURE_DB = 10;
  public static final int OVERCLAIM_DB = 5;

  private record Trial(double loss, boolean overclaims) {
    static Trial of(double optimumDb, double achievedDb, Beamformer beamformer) {
      Double claimed = beamformer.estimate().sinrDb();
      return new Trial(
          optimumDb - achievedDb, claimed != null && claimed > achievedDb + OVERCLAIM_DB);
    }
  }

  /** Every algorithm gets the same arrays and samples. */
  public static RandomTrials of(Algorithm algorithm, int arrays) {
    return over(arrays, seed -> trial(algorithm, RandomArray.draw(seed)));
  }

  /** The same on {@link OutdoorArray}s, where the beam's samples are scored. */
  public static RandomTrials outdoors(Algorithm algorithm, int arrays) {
    return over(arrays, seed -> trial(algorithm, OutdoorArray.draw(seed)));
  }

  private static RandomTrials over(int arrays, IntFunction<Trial> trial) {
    List<Trial> trials = IntStream.range(0, arrays).parallel().mapToObj(trial).toList();
    double[] losses = trials.stream().mapToDouble(Trial::loss).sorted().toArray();
    return new RandomTrials(
        Arrays.stream(losses).sum() / arrays,
        (losses[(arrays - 1) / 2] + losses[arrays / 2]) / 2,
        (double) Arrays.stream(losses).filter(loss -> loss > FAILURE_DB).count() / arrays,
        (double) trials.stream().filter(Trial::overclaims).count() / arrays);
  }

  private static Trial trial(Algorithm algorithm, RandomArray array) {
    Beamformer beamformer = new Beamformer(array.manifold(), algorithm);
    beamformer.process(array.scene().next(SNAPSHOTS));
    return Trial.of(
        array.scene().optimumDb(), array.scene().sinrDb(beamformer.weights()), beamformer);
  }

  private static Trial trial(Algorithm algorithm, OutdoorArray array) {
    Beamformer beamformer = new Beamformer(array.manifold(), algorithm);
    double achieved = array.sinrDb(beamformer.process(array.samples()));
    return Trial.of(array.sources().optimumDb(), achieved, beamformer);
  }
}
