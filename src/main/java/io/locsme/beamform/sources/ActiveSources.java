package io.locsme.beamform.sources;

import static io.locsme.beamform.sources.TrackingParameters.TRACKING;
import static io.locsme.linalg.ComplexVectors.addScaled;
import static io.locsme.linalg.ComplexVectors.dot;
import static io.locsme.linalg.ComplexVectors.dotPower;
import static io.locsme.linalg.ComplexVectors.energy;
import static io.locsme.linalg.ComplexVectors.misfit;
import static io.locsme.linalg.ComplexVectors.realDot;
import static io.locsme.linalg.ComplexVectors.unit;
import static java.util.Objects.requireNonNull;

import io.locsme.array.Direction;
import io.locsme.array.Manifold;
import io.locsme.array.Wave;
import io.locsme.beamform.covariance.Covariance;
import io.locsme.beamform.covariance.FalseAlarm;
import io.locsme.beamform.covariance.IntervalStatistics;
import io.locsme.linalg.Bases;
import io.locsme.linalg.Complex;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/**
 * Finds which of the fit's sources were active in the last interval, where they were, and how loud.
 * The covariance holds a moving source as several components along its track, and those are joined
 * again.
 */
public final class ActiveSources {

  /** Waves with less misfit than this between them are one source, whatever their levels. */
  public static final double SAME = 0.05;

  /** A component, and what its filter y received in the interval: E[x·y*] and E|y|². */
  private record Output(SourceComponent source, double[] product, double power) {}

  private final Covariance covariance;
  private final Manifold array;
  private final boolean seeksElevation;
  private final List<Source> sources = new ArrayList<>();

  private ActiveSources(Covariance covariance, Manifold array, boolean seeksElevation) {
    this.seeksElevation = seeksElevation;
    this.covariance = covariance;
    this.array = array;
  }

  /**
   * The loudest first.
   *
   * @param seeksElevation whether they may be above a level array. That is so if no sector says at
   *     which elevation to look.
   */
  public static List<Source> of(
      Decomposition fit, IntervalStatistics interval, Manifold array, boolean seeksElevation) {
    List<Output> outputs = new ArrayList<>();
    for (SourceComponent source : fit.located()) {
      if (!source.isIdle(interval, fit.covariance())) {
        double[] product = interval.cachedCorrelation(source.filter());
        outputs.add(new Output(source, product, realDot(source.filter(), product)));
      }
    }
    outputs.sort(
        Comparator.comparingDouble(one -> -one.power() * energy(one.source().signature())));
    double limit =
        Math.max(
            TRACKING.sameCoherence(),
            Math.min(
                TRACKING.certainCoherence(),
                FalseAlarm.threshold(1) / interval.sampleSize().independentSignal()));
    ActiveSources found = new ActiveSources(fit.covariance(), array, seeksElevation);
    while (!outputs.isEmpty()) {
      Output loudest = outputs.remove(0);
      List<Output> parts =
          outputs.stream()
              .filter(
                  other ->
                      dotPower(other.source().filter(), loudest.product())
                          > limit * loudest.power() * other.power())
              .toList();
      outputs.removeAll(parts);
      found.add(loudest, parts);
    }
    return found.sources;
  }

  private void add(Output loudest, List<Output> parts) {
    double[] wave = loudest.source().signature().clone();
    for (Output part : parts) {
      Complex share = dot(part.source().filter(), loudest.product()).times(1 / loudest.power());
      addScaled(wave, share, part.source().signature());
    }
    Direction direction = requireNonNull(loudest.source().direction());
    double[] plane = unit(array.steering(direction));
    Wave best = new Wave(direction, plane, misfit(plane, wave));
    if (!parts.isEmpty()) { // it is now somewhere between the points of its track
      best = array.grid().walk(best, d -> misfit(d, wave));
    }
    Propagation paths = Propagation.of(array, wave, best);
    best = (seeksElevation ? paths.orFromAbove(array, wave) : paths).strongest();
    double above = loudest.power() - covariance.noisePower(loudest.source().filter());
    double snr = above * energy(wave) / (covariance.sensors() * covariance.noise());
    if (best.misfit() < BeamSources.HALF_POWER && snr > 0 && !joinsLouder(best.vector(), snr)) {
      sources.add(Source.untracked(array.grid().folded(best.direction()), snr, 1 - best.misfit()));
    }
  }

  /** Adds its power to a source of which it is the smear, if there is one. */
  private boolean joinsLouder(double[] wave, double snr) {
    for (int k = 0; k < sources.size(); k++) {
      Source louder = sources.get(k);
      double apart = misfit(array.steering(louder.direction()), wave);
      boolean faint = snr < TRACKING.smearShare() * louder.snr();
      if (apart < SAME
          || (faint && apart < BeamSources.HALF_POWER)
          || (faint
              && snr * covariance.sensors() < TRACKING.toleratedLeakage()
              && isOnTrack(louder.direction(), wave))) {
        sources.set(k, Source.untracked(louder.direction(), louder.snr() + snr, louder.fit()));
        return true;
      }
    }
    return false;
  }

  /** Whether most of a unit wave lies in the span of a source's wave and of its turning. */
  private boolean isOnTrack(Direction at, double[] wave) {
    double nudge = array.grid().beamwidth() / 100;
    List<double[]> span = new ArrayList<>();
    Bases.add(span, array.steering(at));
    Bases.add(span, array.steering(new Direction(at.azimuth() + nudge, at.elevation())));
    return energy(Bases.beyond(span, wave)) < BeamSources.HALF_POWER;
  }
}
