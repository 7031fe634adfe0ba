package io.locsme.beamform.sources;

import static io.locsme.beamform.sources.TrackingParameters.TRACKING;
import static io.locsme.linalg.ComplexVectors.coordinates;
import static io.locsme.linalg.ComplexVectors.energy;
import static io.locsme.linalg.ComplexVectors.realDot;
import static io.locsme.linalg.ComplexVectors.turning;

import io.locsme.beamform.covariance.Covariance;
import io.locsme.beamform.covariance.IntervalStatistics;
import io.locsme.linalg.Scratch;

/**
 * Where an interval shows a fitted source, as a monopulse measurement does. A source that has
 * turned by δ leaks δ·∂b out of the signal subspace. With d for that part of ∂b, δ =
 * Re(dᴴE[x·y*])/(‖d‖²·E|s|²).
 *
 * @param angleTracks one for each angle
 * @param leakage the power outside the signal subspace that is correlated with this source, beyond
 *     sampling error
 * @param turned the part of the leakage that the turns explain
 */
record AngleMeasurement(AngleTrack[] angleTracks, double leakage, double turned) {

  static AngleMeasurement of(Decomposition fit, int k, IntervalStatistics interval) {
    SourceComponent source = fit.sources().get(k);
    Covariance covariance = fit.covariance();
    Scratch scratch = interval.scratch();
    double[][] eigenvectors = covariance.eigenvectors();
    double[] product = covariance.levels().whiten(interval.cachedCorrelation(source.filter()));
    double[] productWithin =
        coordinates(eigenvectors, product, scratch.vector(2 * covariance.sources()));
    double power = interval.cachedPower(source.filter());
    double signal = power - covariance.noisePower(source.filter());
    double samplingVariance = covariance.noise() / interval.sampleSize().independentNoise();
    boolean clear = signal > 0 && fit.residuals().misfitOf(k) < BeamSources.POOR_FIT;
    double[][] slopes = fit.residuals().slopes(k);
    AngleTrack[] angleTracks = new AngleTrack[slopes.length];
    double turned = 0;
    for (int angle = 0; angle < slopes.length; angle++) {
      double[] turn =
          covariance
              .levels()
              .whiten(
                  turning(source.signature(), slopes[angle], 1, scratch.vector(product.length)));
      double[] within = coordinates(eigenvectors, turn, scratch.vector(productWithin.length));
      double whole = energy(turn);
      double outside = whole - energy(within);
      angleTracks[angle] = AngleTrack.UNMEASURED;
      if (clear && outside > (1 - TRACKING.hiddenTurn()) * whole) {
        double along = realDot(turn, product) - realDot(within, productWithin);
        double variance = samplingVariance * power / (2 * outside * signal * signal);
        angleTracks[angle] = AngleTrack.at(along / (outside * signal), variance);
        turned += along * along / (outside * power);
      }
    }
    double leakage = signal > 0 ? (energy(product) - energy(productWithin)) / power : 0;
    return new AngleMeasurement(
        angleTracks, leakage - covariance.noiseDimensions() * samplingVariance, turned);
  }
}
