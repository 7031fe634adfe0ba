package io.locsme.beamform.sources;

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
 * Which of a fit's sources were there in the last hop, where, and how loud. The covariance holds a
 * moving source as several, along its track, and these are made one again.
 */
public final class ActiveSources {
  /** Two outputs that are more coherent than this are one source, at two points of its track. */
  private static final double COHERENT = 0.5;

  /** In a hop too short to tell, so much coherence is still taken for one source. */
  private static final double ALL_BUT_CERTAIN = 0.9;

  /** Waves with less misfit than this between them are one source, whatever their levels. */
  public static final double SAME = 0.05;

  /** Movement and scattering leave up to this share of a source elsewhere in its main beam. */
  private static final double SMEAR = 0.1;

  /** Slow movement is tolerated until it leaves about this much, over the noise, in the array. */
  private static final double SPILL = 2;

  /** A source, and all that its filter heard of the hop: E[x·y*] and E|y|². */
  private record Output(SourceComponent source, double[] product, double power) {}

  private final Covariance covariance;
  private final Manifold survey;
  private final List<Source> signs = new ArrayList<>();

  private ActiveSources(Covariance covariance, Manifold survey) {
    this.covariance = covariance;
    this.survey = survey;
  }

  /** The loudest first. */
  public static List<Source> of(Decomposition fit, IntervalStatistics hop, Manifold survey) {
    List<Output> outputs = new ArrayList<>();
    for (SourceComponent source : fit.located()) {
      if (!source.isIdle(hop, fit.covariance())) {
        double[] product = hop.through(source.filter());
        outputs.add(new Output(source, product, realDot(source.filter(), product)));
      }
    }
    outputs.sort(
        Comparator.comparingDouble(one -> -one.power() * energy(one.source().signature())));
    double limit =
        Math.max(COHERENT, Math.min(ALL_BUT_CERTAIN, FalseAlarm.limit(1) / hop.count().ofSignal()));
    ActiveSources found = new ActiveSources(fit.covariance(), survey);
    while (!outputs.isEmpty()) {
      Output lead = outputs.remove(0);
      List<Output> parts =
          outputs.stream()
              .filter(
                  other ->
                      dotPower(other.source().filter(), lead.product())
                          > limit * lead.power() * other.power())
              .toList();
      outputs.removeAll(parts);
      found.add(lead, parts);
    }
    return found.signs;
  }

  private void add(Output lead, List<Output> parts) {
    double[] wave = lead.source().signature().clone();
    for (Output part : parts) {
      Complex share = dot(part.source().filter(), lead.product()).times(1 / lead.power());
      addScaled(wave, share, part.source().signature());
    }
    Direction direction = requireNonNull(lead.source().direction());
    double[] plane = unit(survey.steering(direction));
    Wave best = new Wave(direction, plane, misfit(plane, wave));
    if (!parts.isEmpty()) { // it is now somewhere between the points of its track
      best = survey.grid().walk(best, d -> misfit(d, wave));
    }
    double above = lead.power() - covariance.noisePower(lead.source().filter());
    double snr = above * energy(wave) / (covariance.sensors() * covariance.noise());
    if (best.misfit() < BeamSources.HALF_POWER && snr > 0 && !joinsLouder(best.vector(), snr)) {
      signs.add(new Source(survey.grid().folded(best.direction()), snr, 1 - best.misfit()));
    }
  }

  /** Adds its power to a source of which it is the smear, if there is one. */
  private boolean joinsLouder(double[] wave, double snr) {
    for (int k = 0; k < signs.size(); k++) {
      Source louder = signs.get(k);
      double apart = misfit(survey.steering(louder.direction()), wave);
      boolean faint = snr < SMEAR * louder.snr();
      if (apart < SAME
          || (faint && apart < BeamSources.HALF_POWER)
          || (faint && snr * covariance.sensors() < SPILL && isOnTrack(louder.direction(), wave))) {
        signs.set(k, new Source(louder.direction(), louder.snr() + snr, louder.fit()));
        return true;
      }
    }
    return false;
  }

  /** Whether most of a unit wave lies in the span of a source's wave and of its turning. */
  private boolean isOnTrack(Direction at, double[] wave) {
    double nudge = survey.grid().beamwidth() / 100;
    List<double[]> span = new ArrayList<>();
    Bases.add(span, survey.steering(at));
    Bases.add(span, survey.steering(new Direction(at.azimuth() + nudge, at.elevation())));
    return energy(Bases.beyond(span, wave)) < BeamSources.HALF_POWER;
  }
}
