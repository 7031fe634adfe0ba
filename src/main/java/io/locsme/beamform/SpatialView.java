package io.locsme.beamform;

import static io.locsme.linalg.ComplexVectors.addScaled;
import static io.locsme.linalg.ComplexVectors.dot;
import static io.locsme.linalg.ComplexVectors.scaled;
import static io.locsme.linalg.ComplexVectors.unit;

import io.locsme.array.Direction;
import io.locsme.array.Manifold;
import io.locsme.beamform.sound.Bin;
import io.locsme.beamform.track.Covariance;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A cut through azimuth at the sector's elevation, in equal steps. Internal.
 *
 * @param patternDb the beam's gain
 * @param spectrumDb the Capon spectrum of what arrives, relative to its peak
 */
public record SpatialView(
    double firstAzimuth, double lastAzimuth, double[] patternDb, double[] spectrumDb) {
  private static final int POINTS = 361;

  /** Sixteen bins from the lower half of the band stand for all. */
  static SpatialView ofSound(List<Bin> bins) {
    return of(IntStream.rangeClosed(1, 16).mapToObj(k -> bins.get(k * bins.size() / 32)).toList());
  }

  /** The mean over some frequency bins, each counting alike. */
  static SpatialView of(List<Bin> bins) {
    double[] range = bins.get(0).manifold().grid().azimuths();
    double[] pattern = new double[POINTS];
    double[] spectrum = new double[POINTS];
    for (Bin bin : bins) {
      Manifold manifold = bin.manifold();
      Covariance covariance = bin.covariance();
      double[] weights = bin.weights();
      double[] capon = new double[POINTS];
      for (int i = 0; i < POINTS; i++) {
        double[] d =
            manifold.steering(
                new Direction(
                    range[0] + (range[1] - range[0]) * i / (POINTS - 1),
                    manifold.sector().centre().elevation()));
        pattern[i] += dot(weights, d).power() / bins.size();
        double[] toward = unit(d);
        capon[i] = covariance == null ? 1 : covariance.spectrum(toward);
      }
      addScaled(spectrum, 1 / Arrays.stream(capon).max().orElseThrow(), capon);
    }
    double peak = Arrays.stream(spectrum).max().orElseThrow();
    return new SpatialView(
        range[0], range[1], decibels(pattern), decibels(scaled(spectrum, 1 / peak)));
  }

  private static double[] decibels(double[] powers) {
    return Arrays.stream(powers).map(p -> 10 * Math.log10(Math.max(p, 1e-12))).toArray();
  }

  double peakAzimuth() {
    int point =
        IntStream.range(0, POINTS)
            .boxed()
            .max(Comparator.comparingDouble(i -> spectrumDb[i]))
            .orElseThrow();
    return Math.IEEEremainder(
        firstAzimuth + (lastAzimuth - firstAzimuth) * point / (POINTS - 1), 360);
  }
}
