package io.locsme.beamform.covariance;

import static io.locsme.linalg.ComplexVectors.addScaled;
import static io.locsme.linalg.ComplexVectors.realDot;
import static io.locsme.linalg.ComplexVectors.scale;

import io.locsme.beamform.filterbank.SubbandBlock;
import io.locsme.linalg.Buffers;
import io.locsme.linalg.HermitianEigen;
import io.locsme.linalg.PackedHermitian;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The covariance of each sub-band over a sliding window. The window is the present period and the
 * one before it. So a transmitter that stops is gone after two periods, however strong it was.
 */
public final class SlidingCovariances {
  /**
   * One frame in this many is taken. Frames that overlap by half are nearly independent, and those
   * between them add little.
   */
  private static final int STRIDE = 2;

  /** The snapshots that a block gives each sub-band. */
  public static final int SNAPSHOTS_IN_BLOCK = SubbandBlock.FRAMES / STRIDE;

  /** Each matrix is a {@link PackedHermitian} that holds a sum. */
  public record State(
      double[][] earlier, double[][] present, int[] earlierCounts, int[] presentCounts) {}

  private final int sensors;
  private final SourceCount.Prior prior;
  private final double[][] series;
  private final double[][] present;

  /** Empty during the first period. It is replaced, and never changed. */
  private double[][] earlier = new double[0][];

  private int[] earlierCounts;
  private int[] presentCounts;

  /** The noise power is 0 unless it is known. */
  public SlidingCovariances(int sensors, int subbands, double noise) {
    this.sensors = sensors;
    prior = new SourceCount.Prior(noise, 0);
    series = new double[sensors][2 * SNAPSHOTS_IN_BLOCK];
    present = new double[subbands][sensors * sensors];
    earlierCounts = new int[subbands];
    presentCounts = new int[subbands];
  }

  /** Adds the block's whole frames, in all sub-bands. */
  public void add(SubbandBlock block) {
    for (int k = 0; k < present.length; k++) {
      add(block, k);
    }
  }

  /** The same in one sub-band. */
  public void add(SubbandBlock block, int subband) {
    int taken = Math.max(0, block.endWhole() - block.firstWhole() + STRIDE - 1) / STRIDE;
    float[] samples = block.samples();
    int first = 2 * sensors * (block.first(subband) + block.firstWhole());
    for (int m = 0; m < sensors; m++) {
      double[] row = series[m];
      for (int t = 0, at = first + 2 * m; t < SNAPSHOTS_IN_BLOCK; t++, at += STRIDE * 2 * sensors) {
        row[2 * t] = t < taken ? samples[at] : 0;
        row[2 * t + 1] = t < taken ? samples[at + 1] : 0;
      }
    }
    PackedHermitian.addOuters(present[subband], series);
    presentCounts[subband] += taken;
  }

  /** Ends the present period, and forgets the one before it. */
  public void slide() {
    earlier = Buffers.copy(present);
    earlierCounts = presentCounts;
    Arrays.stream(present).forEach(sum -> Arrays.fill(sum, 0));
    presentCounts = new int[present.length];
  }

  /** The power that a filter has passed in the present period, or NaN if that is empty. */
  public double presentPower(int subband, double[] w) {
    double[] product = new double[w.length];
    PackedHermitian.times(present[subband], w, product);
    return realDot(w, product) / presentCounts[subband];
  }

  /** Null if the sub-band has been silent. */
  public @Nullable Covariance of(int subband) {
    return ofSubbands(subband, subband + 1);
  }

  /** The mean over all sub-bands, or null if they have been silent. */
  public @Nullable Covariance ofWholeBand() {
    return ofSubbands(0, present.length);
  }

  private @Nullable Covariance ofSubbands(int from, int to) {
    double[] sum = new double[sensors * sensors];
    double count = 0;
    for (int k = from; k < to; k++) {
      count += earlierCounts[k] + presentCounts[k];
      addScaled(sum, 1, present[k]);
      if (earlier.length > 0) {
        addScaled(sum, 1, earlier[k]);
      }
    }
    if (!(PackedHermitian.trace(sum) > 0)) {
      return null;
    }
    scale(sum, 1 / count);
    Covariance plain =
        Covariance.of(
            HermitianEigen.of(PackedHermitian.columns(sum, sensors)),
            PackedHermitian.trace(sum),
            new SampleSize(count, 1, 1),
            NoiseLevels.equal(sensors),
            prior);
    return NoiseLevelEstimator.whitened(plain, prior);
  }

  /** Of all sub-bands, in order. */
  public List<@Nullable Covariance> all() {
    List<@Nullable Covariance> all = new ArrayList<>();
    for (int k = 0; k < present.length; k++) {
      all.add(of(k));
    }
    return all;
  }

  public State state() {
    return new State(earlier, Buffers.copy(present), earlierCounts.clone(), presentCounts.clone());
  }

  public void restore(State state) {
    Buffers.fill(present, state.present);
    earlier = Buffers.checked(state.earlier, sensors * sensors);
    Buffers.checked(earlier.length, earlier.length > 0 ? present.length : 0);
    Buffers.fill(earlierCounts, state.earlierCounts);
    Buffers.fill(presentCounts, state.presentCounts);
  }
}
