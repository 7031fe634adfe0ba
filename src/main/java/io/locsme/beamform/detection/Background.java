package io.locsme.beamform.detection;

import static io.locsme.beamform.detection.DetectionParameters.DETECTION;
import static io.locsme.linalg.ComplexVectors.addScaled;
import static io.locsme.linalg.ComplexVectors.scaled;

import io.locsme.linalg.Buffers;
import io.locsme.linalg.ComplexVectors;
import io.locsme.linalg.PackedHermitian;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * What the sensors hear between arrivals: a covariance for each bin, with the noise's colour and
 * any steady sources in it. It is renewed after each period, and in the first whenever its data
 * double.
 */
public final class Background {
  /** The level follows the frames' energy over about this many of them. */
  private static final int LEVEL_FRAMES = 16;

  /**
   * Each matrix is a {@link PackedHermitian}.
   *
   * @param settled the means with which frames are whitened, as of {@code renewed} frames
   * @param fresh the sums of the present period
   * @param level the usual energy of a whitened cell, over the number of sensors
   */
  public record State(
      double[][] settled, double[][] fresh, long frames, long renewed, double level) {
    State regrouped(int[] former) {
      return new State(
          PackedHermitian.regrouped(settled, former),
          PackedHermitian.regrouped(fresh, former),
          frames,
          renewed,
          level);
    }
  }

  private final SoundLayout layout;
  private final double[][] settled;
  private final double[][] fresh;
  private long frames;
  private long renewed;
  private double level = 1;
  private @Nullable Whitener whitener;

  Background(SoundLayout layout) {
    this.layout = layout;
    settled = new double[layout.band().size()][layout.sensors() * layout.sensors()];
    fresh = Buffers.copy(settled);
  }

  /** The number of frames that it has learnt from. */
  long frames() {
    return frames;
  }

  /** Only once it has learnt from a frame. */
  Whitener whitener() {
    if (whitener == null) {
      whitener = new Whitener(layout, settled, (double) Math.min(renewed, DETECTION.memory()));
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
    if (frames++ > 0) {
      double[] sorted = energies.clone();
      Arrays.sort(sorted);
      double median =
          sorted[sorted.length / 2] / (layout.sensors() - 1 / 3.0); // of a gamma distribution
      level += (Math.min(median, 4 * level) - level) / Math.min(frames, LEVEL_FRAMES);
    }
    if (frames < DETECTION.period() && Long.bitCount(frames) == 1) {
      renew(0);
    }
  }

  /** The frames of the present period. */
  int freshFrames() {
    return (int) (frames - renewed / DETECTION.period() * DETECTION.period());
  }

  /** Their means. */
  double[][] fresh() {
    return Arrays.stream(fresh)
        .map(sum -> scaled(sum, 1.0 / freshFrames()))
        .toArray(double[][]::new);
  }

  /** Adds a whole period to the settled means, and starts the next. */
  void endPeriod() {
    renew((double) Math.min(frames, DETECTION.memory()) - DETECTION.period());
    Arrays.stream(fresh).forEach(sum -> Arrays.fill(sum, 0));
  }

  private void renew(double kept) {
    double count = kept + freshFrames();
    for (int k = 0; k < settled.length; k++) {
      addScaled(ComplexVectors.scale(settled[k], kept / count), 1 / count, fresh[k]);
    }
    renewed = frames;
    whitener = null;
  }

  State state() {
    return new State(Buffers.copy(settled), Buffers.copy(fresh), frames, renewed, level);
  }

  void restore(State state) {
    Buffers.fill(settled, state.settled);
    Buffers.fill(fresh, state.fresh);
    frames = state.frames;
    renewed = state.renewed;
    level = state.level;
  }
}
