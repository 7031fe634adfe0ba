package io.locsme.beamform.diagnostics;

import static io.locsme.beamform.sources.SubbandParameters.SUBBANDS;
import static io.locsme.linalg.ComplexVectors.dotPower;
import static io.locsme.linalg.ComplexVectors.misfit;

import io.locsme.array.Direction;
import io.locsme.array.Manifold;
import io.locsme.array.Wave;
import io.locsme.beamform.covariance.Covariance;
import io.locsme.beamform.health.UserNumbering;
import io.locsme.beamform.sources.FaintSource;
import io.locsme.beamform.sources.Source;
import io.locsme.beamform.sources.SubbandSource;
import io.locsme.beamform.sources.SubbandSurvey;
import io.locsme.beamform.sources.Transmitter;
import io.locsme.beamform.weights.SubbandSteering;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a survey tells of a sub-band beam.
 *
 * @param powers over the whole band, or null if that is silent
 * @param followed the wanted transmitters, the strongest first
 * @param faint the direction of a wanted source that no sub-band shows by itself
 */
public record SubbandDiagnosis(
    @Nullable OutputPowers powers, List<Source> followed, @Nullable Direction faint) {
  public static final SubbandDiagnosis NONE = new SubbandDiagnosis(null, List.of(), null);

  /** For a beam with this steering, and these weights in each sub-band. */
  public static SubbandDiagnosis of(
      SubbandSurvey survey,
      List<Transmitter> wanted,
      @Nullable FaintSource faint,
      SubbandSteering steering,
      double[][] weights) {
    OutputPowers sum = new OutputPowers(0, 0, 0, 0);
    for (int k = 0; k < weights.length; k++) {
      Covariance covariance = survey.covariance(k);
      if (covariance != null) {
        boolean holdsSignal = faint != null || (!wanted.isEmpty() && steering.tolerance(k) > 0);
        double power = covariance.power(weights[k]);
        double noise = covariance.noisePower(weights[k]);
        double leak =
            holdsSignal
                ? leak(survey.sources(k), steering.vector(k), weights[k], covariance)
                : Math.max(0, power - noise);
        sum =
            sum.plus(
                new OutputPowers(
                    holdsSignal ? power - noise - leak : 0, leak, noise, covariance.noise()));
      }
    }
    // What a faint source's own wave does not explain is interference that the fits have missed.
    double signal =
        Math.max(0, faint == null ? sum.signal() : Math.min(sum.signal(), faint.power()));
    OutputPowers powers =
        new OutputPowers(
            signal,
            sum.interference() + Math.max(0, sum.signal() - signal),
            sum.noise(),
            sum.sensorNoise());
    return new SubbandDiagnosis(
        sum.noise() > 0 ? powers.times(1.0 / weights.length) : null,
        wanted.stream()
            .sorted(Comparator.comparingDouble(one -> -one.power()))
            .map(Transmitter::source)
            .toList(),
        faint == null ? null : faint.direction());
  }

  /**
   * What the weights pass of the sources that are unlike a. Chance correlation with each lets a
   * further 1/N of the beam's power through. A fit that has missed the wanted source has shared it
   * out among the others, and tells only their number.
   */
  private static double leak(
      List<SubbandSource> sources, double[] a, double[] w, Covariance covariance) {
    double chance = covariance.power(w) / covariance.sampleSize().snapshots();
    List<SubbandSource> others =
        sources.stream()
            .filter(
                source ->
                    misfit(source.signature(), a) > SUBBANDS.sameVector() + 2 * source.variance())
            .toList();
    boolean missed = others.size() == sources.size();
    return others.stream()
        .mapToDouble(source -> chance + (missed ? 0 : dotPower(w, source.signature())))
        .sum();
  }

  /** Null if no wanted source is heard. */
  public @Nullable Direction direction() {
    return followed.isEmpty() ? faint : followed.get(0).direction();
  }

  /** Whether the beam follows a source of the same survey. */
  public boolean follows(Source source) {
    return followed.stream()
        .anyMatch(
            one ->
                one.direction().equals(source.direction())
                    && one.frequencyHz() == source.frequencyHz());
  }

  /** The sources are all that are heard. */
  public Findings findings(
      Manifold manifold, List<Source> sources, LastHeard heard, UserNumbering numbering) {
    Direction found = direction();
    if (powers == null) {
      return Findings.SILENCE;
    }
    if (found == null) {
      Direction strongest =
          sources.stream()
              .max(Comparator.comparingDouble(one -> one.snr() * one.bandwidthHz()))
              .map(Source::direction)
              .orElse(null);
      return new Findings(
          powers,
          null,
          List.of(heard.absence(strongest, manifold.grid().scansElevation(), numbering)));
    }
    Direction direction = manifold.grid().folded(found);
    Wave wave =
        new Wave(
            direction,
            manifold.steering(direction),
            followed.isEmpty() ? 0 : 1 - followed.get(0).fit());
    return new Findings(powers, direction, NarrowbandDiagnosis.placement(wave, manifold))
        .with(NarrowbandDiagnosis.leak(powers));
  }
}
