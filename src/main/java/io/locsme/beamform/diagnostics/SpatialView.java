package io.locsme.beamform.diagnostics;

import static io.locsme.linalg.ComplexVectors.dot;
import static io.locsme.linalg.ComplexVectors.scaled;
import static io.locsme.linalg.ComplexVectors.unit;

import io.locsme.array.Delays;
import io.locsme.array.Direction;
import io.locsme.array.Manifold;
import io.locsme.beamform.covariance.Covariance;
import io.locsme.beamform.search.BinSubspace;
import io.locsme.beamform.search.WidebandSearch;
import io.locsme.beamform.separation.SubbandWeights;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleBiFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A cut through azimuth at the sector's elevation, in equal steps. Internal.
 *
 * @param patternDb the beam's gain
 * @param spectrumDb the Capon spectrum of what arrives, relative to its peak
 */
public record SpatialView(
    double firstAzimuth, double lastAzimuth, double[] patternDb, double[] spectrumDb) {
  /** A step of a degree, or of half a degree for a line. */
  private static final int POINTS = 361;

  /** The covariance is null until there is one, and the weights are null without a beam. */
  public static SpatialView of(
      Manifold manifold, @Nullable Covariance covariance, double @Nullable [] weights) {
    return of(
        manifold,
        toward -> weights == null ? 1 : dot(weights, manifold.steering(toward)).power(),
        toward -> covariance == null ? 1 : covariance.spectrum(unit(manifold.steering(toward))));
  }

  /** Both curves are means over some typical bins. The filter is null without a beam. */
  public static SpatialView ofSound(
      Delays delays, WidebandSearch search, @Nullable SubbandWeights filter) {
    record Bin(BinSubspace subspace, double @Nullable [] weights) {
      double gain(double[] advances) {
        return weights == null
            ? 1
            : dot(weights, Delays.steering(advances, subspace.frequency)).power();
      }

      double spectrum(double[] advances) {
        return subspace.contrast(Delays.steering(advances, subspace.frequency));
      }
    }
    List<Bin> bins =
        Arrays.stream(search.typicalBins())
            .mapToObj(k -> new Bin(search.subspace(k), filter == null ? null : filter.weights(k)))
            .toList();
    return of(
        delays.manifold(0.1 / delays.crossing(), true),
        toward -> mean(bins, Bin::gain, delays.advances(toward)),
        toward -> mean(bins, Bin::spectrum, delays.advances(toward)));
  }

  private static <T> double mean(
      List<T> bins, ToDoubleBiFunction<T, double[]> value, double[] advances) {
    return bins.stream()
        .mapToDouble(bin -> value.applyAsDouble(bin, advances))
        .average()
        .orElseThrow();
  }

  private static SpatialView of(
      Manifold manifold, ToDoubleFunction<Direction> gain, ToDoubleFunction<Direction> arriving) {
    double[] range = manifold.grid().azimuths();
    double elevation = manifold.sector().centre().elevation();
    List<Direction> cut =
        IntStream.range(0, POINTS)
            .mapToObj(
                i -> new Direction(range[0] + (range[1] - range[0]) * i / (POINTS - 1), elevation))
            .toList();
    double[] spectrum = cut.stream().mapToDouble(arriving).toArray();
    double peak = Arrays.stream(spectrum).max().orElseThrow();
    return new SpatialView(
        range[0],
        range[1],
        decibels(cut.stream().mapToDouble(gain).toArray()),
        decibels(scaled(spectrum, 1 / peak)));
  }

  private static double[] decibels(double[] powers) {
    return Arrays.stream(powers).map(p -> 10 * Math.log10(Math.max(p, 1e-12))).toArray();
  }
}
