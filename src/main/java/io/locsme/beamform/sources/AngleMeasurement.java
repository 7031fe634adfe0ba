package io.locsme.beamform.sources;

import static io.locsme.linalg.ComplexVectors.coordinates;
import static io.locsme.linalg.ComplexVectors.energy;
import static io.locsme.linalg.ComplexVectors.realDot;
import static io.locsme.linalg.ComplexVectors.turning;

import io.locsme.beamform.covariance.Covariance;
import io.locsme.beamform.covariance.IntervalStatistics;
import java.util.Arrays;

/**
 * Where a hop shows a fitted source. One that has turned by δ spills δ·∂b outside the known
 * sources, where no chance correlation blurs it: δ = Re(dᴴE[x·y*])/(‖d‖²·E|s|²), for that part d of
 * ∂b.
 *
 * @param courses for each angle
 * @param spill the power outside the sources that is in step with this one, beyond chance
 * @param turned the part of it that the turns explain
 */
record AngleMeasurement(AngleTrack[] courses, double spill, double turned) {
  /** A turn of which the known sources hide more than this cannot be measured. */
  private static final double HIDDEN = 0.9;

  static AngleMeasurement of(Decomposition fit, int k, IntervalStatistics hop) {
    SourceComponent source = fit.sources().get(k);
    Covariance covariance = fit.covariance();
    double[][] modes = Arrays.copyOf(covariance.modes(), covariance.sources());
    double[] product = covariance.levels().under(hop.through(source.filter()));
    double[] productWithin = coordinates(modes, product);
    double power = hop.powerThrough(source.filter());
    double signal = power - covariance.noisePower(source.filter());
    double chance = covariance.noise() / hop.count().ofNoise();
    boolean clear = signal > 0 && fit.residuals().misfitOf(k) < BeamSources.POOR_FIT;
    double[][] slopes = fit.residuals().slopes(k);
    AngleTrack[] courses = new AngleTrack[slopes.length];
    double turned = 0;
    for (int angle = 0; angle < slopes.length; angle++) {
      double[] turn = covariance.levels().under(turning(source.signature(), slopes[angle], 1));
      double[] within = coordinates(modes, turn);
      double whole = energy(turn);
      double outside = whole - energy(within);
      courses[angle] = AngleTrack.UNSEEN;
      if (clear && outside > (1 - HIDDEN) * whole) {
        double along = realDot(turn, product) - realDot(within, productWithin);
        double variance = chance * power / (2 * outside * signal * signal);
        courses[angle] = AngleTrack.at(along / (outside * signal), variance);
        turned += along * along / (outside * power);
      }
    }
    double spill = signal > 0 ? (energy(product) - energy(productWithin)) / power : 0;
    return new AngleMeasurement(courses, spill - covariance.freedom() * chance, turned);
  }
}
