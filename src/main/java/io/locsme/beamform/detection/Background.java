package io.locsme.beamform.detection;

import static io.locsme.beamform.detection.DetectionParameters.DETECTION;
import static io.locsme.linalg.ComplexVectors.addScaled;
import static io.locsme.linalg.ComplexVectors.realDot;
import static io.locsme.linalg.ComplexVectors.scaled;

import io.locsme.linalg.Buffers;
import io.locsme.linalg.ComplexVectors;
import io.locsme.linalg.PackedHermitian;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What the sensors hear between arrivals: a covariance for each bin, with the noise's colour and
 * any steady sources in it. It is renewed after each period, and in the first whenever its data
 * double.
 */
public final class Background {
  /** The level follows the frames' energy over about this many of them. */
  private static final int LEVEL_FRAMES = 16;

  private static final int POWER_ITERATIONS = 4;

  /**
   * Each matrix is a {@link PackedHermitian}.
   *
   * @param settled the means with which frames are whitened, each of its {@code counts} frames
   * @param fresh the sums of the present period
   * @param level the usual energy of a whitened cell, over the number of sensors
   */
  public record State(
      double[][] settled,
      double[][] fresh,
      long frames,
      double[] counts,
      int freshFrames,
      double level) {
    State regrouped(int[] former) {
      return new State(
          PackedHermitian.regrouped(settled, former),
          PackedHermitian.regrouped(fresh, former),
          frames,
          counts,
          freshFrames,
          level);
    }
  }

  private final SoundLayout layout;
  private final double[][] settled;
  private final double[][] fresh;
  private long frames;
  private final double[] counts;
  private int freshFrames;
  private double level = 1;
  private @Nullable Whitener whitener;

  Background(SoundLayout layout) {
    this.layout = layout;
    settled = new double[layout.band().size()][layout.sensors() * layout.sensors()];
    fresh = Buffers.copy(settled);
    counts = new double[settled.length];
  }

  /** The number of frames that it has learnt from. */
  long frames() {
    return frames;
  }

  /** The number of frames that its bins average, on the whole. */
  double memory() {
    return Arrays.stream(counts).average().orElseThrow();
  }

  /** Only once it has learnt from a frame. */
  Whitener whitener() {
    if (whitener == null) {
      whitener = new Whitener(layout, settled, counts);
    }
    return whitener;
  }

  /** The usual energy of a whitened cell in each of its dimensions. */
  double level() {
    return level;
  }

  /** Learns from a frame, whose whitened cells have these energies. */
  void add(double[][] snapshots, double[] energies) {
    double usual = layout.sensors() * level;
    for (int k = 0; k < snapshots.length; k++) {
      double limit = DETECTION.clipping() * usual;
      PackedHermitian.blend(
          fresh[k], 1, energies[k] > limit ? limit / energies[k] : 1, snapshots[k]);
    }
    freshFrames++;
    if (frames++ > 0) {
      double[] sorted = energies.clone();
      Arrays.sort(sorted);
      double median =
          sorted[sorted.length / 2] / (layout.sensors() - 1 / 3.0); // of a gamma distribution
      level += (Math.min(median, 4 * level) - level) / Math.min(frames, LEVEL_FRAMES);
    }
    if (frames < DETECTION.period() && Long.bitCount(frames) == 1) {
      renew(false);
    }
  }

  /** The frames of the present period. */
  int freshFrames() {
    return freshFrames;
  }

  /** Their means. */
  double[][] fresh() {
    return Arrays.stream(fresh)
        .map(sum -> scaled(sum, 1.0 / freshFrames()))
        .toArray(double[][]::new);
  }

  /** Adds a whole period to the settled means, and starts the next. */
  void endPeriod() {
    renew(frames > DETECTION.period());
    freshFrames = 0;
    Arrays.stream(fresh).forEach(sum -> Arrays.fill(sum, 0));
  }

  private void renew(boolean keeps) {
    for (int k = 0; k < settled.length; k++) {
      double kept = keeps ? retained(k) * Math.min(counts[k], DETECTION.memory() - freshFrames) : 0;
      counts[k] = kept + freshFrames;
      addScaled(ComplexVectors.scale(settled[k], kept / counts[k]), 1 / counts[k], fresh[k]);
    }
    whitener = null;
  }

  /**
   * The share of the past that a bin keeps. If its strongest source has stopped, the past would
   * whiten that direction away, and every other one would seem coherent.
   */
  private double retained(int bin) {
    double[] v = ComplexVectors.ones(layout.sensors());
    for (int round = 0; round < POWER_ITERATIONS; round++) {
      double[] next = new double[v.length];
      PackedHermitian.times(settled[bin], v, next);
      v = ComplexVectors.unit(next);
    }
    double[] product = new double[v.length];
    PackedHermitian.times(fresh[bin], v, product);
    double now = realDot(v, product) / freshFrames();
    PackedHermitian.times(settled[bin], v, product);
    double ratio = now / realDot(v, product);
    return ratio < DETECTION.fallenPower() ? ratio * ratio * ratio : 1;
  }

  State state() {
    return new State(
        Buffers.copy(settled), Buffers.copy(fresh), frames, counts.clone(), freshFrames, level);
  }

  void restore(State state) {
    Buffers.fill(settled, state.settled);
    Buffers.fill(fresh, state.fresh);
    frames = state.frames;
    Buffers.fill(counts, state.counts);
    freshFrames = Objects.checkIndex(state.freshFrames, DETECTION.period());
    level = state.level;
  }
}
