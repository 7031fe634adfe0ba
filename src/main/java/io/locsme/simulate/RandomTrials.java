package io.locsme.simulate;

import io.locsme.beamform.Algorithm;
import io.locsme.beamform.Beamformer;
import java.util.Arrays;
import java.util.List;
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

  private record Trial(double loss, boolean overclaims) {}

  /** Every algorithm gets the same arrays and samples. */
  public static RandomTrials of(Algorithm algorithm, int arrays) {
    List<Trial> trials =
        IntStream.range(0, arrays)
            .parallel()
            .mapToObj(seed -> trial(algorithm, RandomArray.draw(seed)))
            .toList();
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
    double achieved = array.scene().sinrDb(beamformer.weights());
    Double claimed = beamformer.estimate().sinrDb();
    return new Trial(
        array.scene().optimumDb() - achieved, claimed != null && claimed > achieved + OVERCLAIM_DB);
  }
}
