package io.locsme.beamform.detection;

import static io.locsme.beamform.detection.DetectionParameters.DETECTION;
import static io.locsme.linalg.ComplexVectors.energy;
import static io.locsme.linalg.ComplexVectors.misfit;
import static io.locsme.linalg.ComplexVectors.realDot;

import io.locsme.array.Direction;
import io.locsme.array.SearchGrid;
import io.locsme.beamform.covariance.Covariance;
import io.locsme.beamform.sources.BeamSources;
import io.locsme.beamform.sources.Source;
import io.locsme.linalg.PackedHermitian;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Tests whether a source was on during one period, by the contrast of the period's Capon spectra:
 * the power 1/(aᴴQ⁻¹a) toward it, over the harmonic mean of all directions. Sound that comes from
 * everywhere has little contrast.
 */
final class SteadyFit {
  /** So many points of the grid stand for all directions. */
  private static final int SAMPLED_POINTS = 24;

  /** Above this share of the power, a source is measured by delay-and-sum, which it cannot null. */
  private static final double DOMINANT = 0.7;

  /** A source in no more bins than this may have aliases. */
  private static final int TONE_BINS = 6;

  /** An alias has odds of its share of the contrast to this power. */
  private static final double ALIAS_SHARPNESS = 5;

  /**
   * A source that the period shows, and the variances of its azimuth from noise and from aliases.
   */
  record Result(Source source, double variance, double ambiguity, double evidence) {}

  private final SoundLayout layout;
  private final double[][] matrices;
  private final int frames;
  private final Whitener whitener;
  private final double[] means;

  SteadyFit(SoundLayout layout, double[][] matrices, int frames) {
    this.layout = layout;
    this.matrices = matrices;
    this.frames = frames;
    whitener =
        new Whitener(
            layout, matrices, Arrays.stream(matrices).mapToDouble(matrix -> frames).toArray());
    means = new double[matrices.length];
  }

  private double inversePower(int bin, double[] advances) {
    return energy(whitener.wave(bin, advances));
  }

  private double mean(int bin) {
    if (means[bin] == 0) {
      SearchGrid.Grid grid = layout.grid();
      int points = Math.min(SAMPLED_POINTS, grid.size());
      for (int i = 0; i < points; i++) {
        means[bin] +=
            inversePower(bin, grid.advances((2 * i + 1) * grid.size() / (2 * points))) / points;
      }
    }
    return means[bin];
  }

  /**
   * The source near this direction, or null if there is none. Bins in which it looks like a known
   * source say nothing, since it may be that one's sidelobe.
   */
  @Nullable Result near(Direction start, List<Direction> known) {
    double[] advances = layout.advances(start);
    List<double[]> others = known.stream().map(layout::advances).toList();
    double[] ranks = new double[matrices.length];
    Arrays.setAll(ranks, k -> inversePower(k, advances) * PackedHermitian.trace(matrices[k]));
    int[] bins =
        IntStream.range(0, ranks.length)
            .boxed()
            .sorted(Comparator.comparingDouble(k -> ranks[k]))
            .mapToInt(k -> k)
            .filter(
                k ->
                    others.stream()
                        .allMatch(
                            other ->
                                misfit(layout.steering(other, k), layout.steering(advances, k))
                                    > BeamSources.HALF_POWER))
            .limit(DETECTION.steadyBins())
            .filter(k -> mean(k) > DETECTION.steadyContrast() * inversePower(k, advances))
            .toArray();
    double evidence =
        Arrays.stream(bins)
            .mapToDouble(
                k ->
                    StrictMath.log(
                        mean(k) / inversePower(k, advances) / DETECTION.steadyContrast()))
            .sum();
    if (evidence < DETECTION.steadyEvidence()) {
      return null;
    }
    // For a beam SNR γ, Nγ/(1 + γ) times the logarithm of the spectrum curves as the likelihood
    // does.
    double[] weights =
        Arrays.stream(bins)
            .mapToDouble(k -> frames * (1 - inversePower(k, advances) / mean(k)))
            .toArray();
    UnaryOperator<double[]> terms =
        at ->
            IntStream.range(0, bins.length)
                .mapToDouble(
                    i -> -weights[i] * StrictMath.log(inversePower(bins[i], at) / mean(bins[i])))
                .toArray();
    Direction peak = layout.grid().climb(start, at -> Arrays.stream(terms.apply(at)).sum());
    Source source = level(peak);
    return layout.areOne(source, start)
        ? new Result(
            source, AzimuthVariance.at(peak, layout, terms), ambiguity(peak, bins), evidence)
        : null;
  }

  /**
   * A tone fits several directions of a sparse array. The sensors' errors decide between those, so
   * more frames do not, and the odds rest on the mean contrast alone.
   */
  private double ambiguity(Direction peak, int[] bins) {
    if (bins.length > TONE_BINS) {
      return 0;
    }
    double[] scan = new double[layout.grid().size()];
    for (int k : bins) {
      float[] norms = whitener.norms(k);
      Arrays.setAll(scan, p -> scan[p] + StrictMath.log(mean(k) * whitener.power(k) / norms[p]));
    }
    ToDoubleFunction<double[]> contrast =
        at ->
            Arrays.stream(bins)
                .mapToDouble(k -> -StrictMath.log(inversePower(k, at) / mean(k)))
                .average()
                .orElseThrow();
    List<Direction> peaks =
        Stream.concat(
                Stream.of(peak),
                Peak.highest(layout.grid(), scan, contrast).stream()
                    .filter(
                        other -> layout.searchGrid().distance(peak, other) > layout.grid().step()))
            .toList();
    return Peak.among(
            peak, peaks, one -> ALIAS_SHARPNESS * contrast.applyAsDouble(layout.advances(one)))
        .ambiguity();
  }

  private Source level(Direction direction) {
    double[] advances = layout.advances(direction);
    int sensors = layout.sensors();
    double[] signal = new double[matrices.length];
    double[] noise = new double[matrices.length];
    double[] residual = new double[matrices.length];
    double[] contrast = new double[matrices.length];
    double[] product = new double[2 * sensors];
    for (int k = 0; k < signal.length; k++) {
      double[] a = layout.steering(advances, k);
      PackedHermitian.times(matrices[k], a, product);
      double power = PackedHermitian.trace(matrices[k]) / sensors;
      double summed = (realDot(a, product) / sensors - power) / (sensors - 1);
      double capon = 1 / inversePower(k, advances);
      noise[k] = whitener.noise(k);
      // The loading is as large as the noise, unless the bin is nearly white.
      double floor = Math.min(power, 2 * noise[k]) / sensors;
      signal[k] =
          summed > DOMINANT * power ? summed : Math.min(capon, Math.max(summed, capon - floor));
      contrast[k] = 1 + Math.max(0, signal[k]) / floor;
      residual[k] =
          Math.max(power - signal[k], Covariance.ROUNDING_FLOOR * power + Double.MIN_NORMAL);
    }
    return OccupiedBand.of(direction, contrast, signal, noise, residual, frames, layout);
  }
}
