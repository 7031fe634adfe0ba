package io.locsme.beamform.sources;

import static io.locsme.beamform.sources.SelectionParameters.SELECTION;
import static io.locsme.beamform.sources.SubbandParameters.SUBBANDS;
import static io.locsme.beamform.sources.TrackingParameters.TRACKING;
import static io.locsme.linalg.ComplexVectors.addScaled;
import static io.locsme.linalg.ComplexVectors.energy;
import static io.locsme.linalg.ComplexVectors.misfit;
import static io.locsme.linalg.ComplexVectors.ones;
import static io.locsme.linalg.ComplexVectors.quotient;
import static io.locsme.linalg.ComplexVectors.scale;
import static java.util.Objects.requireNonNull;

import io.locsme.array.Direction;
import io.locsme.array.Manifold;
import io.locsme.beamform.covariance.Covariance;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What is on the air. Each sub-band is fitted by itself, and the fits are then joined into
 * transmitters and into the sensors' errors.
 */
public final class SubbandSurvey {
  private final SubbandSectors sectors;
  private final List<@Nullable Covariance> covariances;

  /** For each sub-band, 1 + g as its fit gives it, or null without a source. */
  private final double[] @Nullable [] errors;

  /** Each is worked out when it is first needed. */
  private final double[] @Nullable [] smoothedErrors;

  private final List<List<SubbandSource>> sources = new ArrayList<>();
  private final List<Transmitter> transmitters;

  /** A sub-band's covariance is null if it is silent. */
  public SubbandSurvey(SubbandSectors sectors, List<@Nullable Covariance> covariances) {
    this.sectors = sectors;
    this.covariances = covariances;
    errors = new double[sectors.size()][];
    smoothedErrors = new double[sectors.size()][];
    SourceFit below = null;
    for (int k = 0; k < errors.length; k++) {
      Covariance covariance = covariances.get(k);
      if (covariance == null || covariance.sources() == 0 || !sectors.isWithinChannel(k)) {
        sources.add(List.of());
        below = null;
        continue;
      }
      Sectors here = sectors.subbands().get(k);
      below =
          below == null ? SourceFit.of(here, covariance) : SourceFit.near(below, here, covariance);
      sources.add(sourcesOf(k, requireNonNull(below.decomposition())));
    }
    transmitters =
        new TransmitterGrouping(covariances)
            .group(sources, sectors).stream().filter(one -> !one.isDcOffset(sectors)).toList();
  }

  private List<SubbandSource> sourcesOf(int subband, Decomposition fit) {
    Sectors here = sectors.subbands().get(subband);
    Covariance covariance = fit.covariance();
    errors[subband] =
        quotient(fit.residuals().responses(), fit.residuals().likelihood().model().gains());
    List<SubbandSource> found = new ArrayList<>();
    List<SourceComponent> located = fit.located();
    for (SourceComponent source : located) {
      double[] signature = source.signature();
      Direction direction = requireNonNull(source.direction());
      int wantedBy = 0;
      for (int b = 0; b < fit.beams().size(); b++) {
        wantedBy |= fit.beams().get(b).wants(signature) ? 1 << b : 0;
      }
      double inverseSnr = covariance.noise() / energy(signature);
      found.add(
          new SubbandSource(
              subband,
              signature,
              here.array().grid().folded(direction),
              covariance.noise(),
              covariance.noiseDimensions()
                  * inverseSnr
                  * (1 + inverseSnr)
                  / covariance.sampleSize().snapshots(),
              misfit(signature, here.array().steering(direction)),
              wantedBy,
              isLeakage(subband, source.filter())
                  || (wantedBy == 0 && isSpread(signature, located))));
    }
    return found;
  }

  /**
   * A strong source's vector changes across the sub-band, which adds an eigenvalue. A filter that
   * blocks the source at the centre passes the more of it, the further from there it is used. The
   * skirts of the window rise toward their source too.
   */
  private boolean isLeakage(int subband, double[] filter) {
    int size = covariances.size();
    double beside =
        overNoise((subband + 1) % size, filter) + overNoise((subband + size - 1) % size, filter);
    return beside / 2 > SUBBANDS.leakageRise() * overNoise(subband, filter);
  }

  /**
   * What is far fainter than another source, and within its half-power beam, may come from that
   * source's movement.
   */
  private static boolean isSpread(double[] signature, List<SourceComponent> all) {
    return all.stream()
        .map(SourceComponent::signature)
        .anyMatch(
            other ->
                energy(signature) < TRACKING.smearShare() * energy(other)
                    && misfit(signature, other) < BeamSources.HALF_POWER);
  }

  private double overNoise(int subband, double[] filter) {
    Covariance covariance = covariances.get(subband);
    return covariance == null ? 0 : covariance.power(filter) - covariance.noisePower(filter);
  }

  /** All that a sub-band's fit has found, whether or not it belongs to a transmitter. */
  public List<SubbandSource> sources(int subband) {
    return sources.get(subband);
  }

  public SubbandSectors sectors() {
    return sectors;
  }

  /** Null if the sub-band is silent. */
  public @Nullable Covariance covariance(int subband) {
    return covariances.get(subband);
  }

  /** The transmitters that users are told of. A beam may follow side lobes and faint ones too. */
  public List<Transmitter> listed() {
    return transmitters.stream().filter(one -> !one.sideLobe() && !one.mayBeSpur()).toList();
  }

  /**
   * The transmitters that a beam follows. One that is in doubt counts only while no clear one is in
   * the sector. One that is just outside must be clear, and counts only while none is inside.
   */
  public List<Transmitter> wanted(int beam) {
    Manifold manifold = sectors.centre().beams().get(beam);
    List<Transmitter> near =
        transmitters.stream()
            .filter(one -> one.isWantedBy(beam) && one.offSector(manifold) < SUBBANDS.sameVector())
            .filter(
                one ->
                    one.source().fit() > BeamSources.HALF_POWER
                        || (standsAlone(one) && !one.mayBeSpur()))
            .toList();
    List<Transmitter> inside =
        near.stream().filter(one -> one.offSector(manifold) < SELECTION.leastMisfit()).toList();
    List<Transmitter> clear =
        (inside.isEmpty() ? near : inside).stream().filter(this::isClear).toList();
    return clear.isEmpty() ? inside : clear;
  }

  /**
   * The fit can mix sources that are no plane waves into one that is a little like a wave from the
   * sector. So a transmitter is in doubt if it fits far worse than another does, and a source with
   * a quarter of its power or more shares most of its sub-bands.
   */
  public boolean isClear(Transmitter one) {
    double best =
        transmitters.stream().mapToDouble(other -> 1 - other.source().fit()).min().orElseThrow();
    return 1 - one.source().fit() <= SUBBANDS.doubtfulMisfit() * (best + SELECTION.leastMisfit())
        || standsAlone(one);
  }

  /** Whether no strong source shares most of its sub-bands. If so, it cannot be a mixture. */
  private boolean standsAlone(Transmitter one) {
    return 2 * one.parts().stream().filter(this::hasRival).count() <= one.parts().size();
  }

  private boolean hasRival(SubbandSource part) {
    return sources(part.subband()).stream()
        .anyMatch(
            other -> !other.equals(part) && other.power() > SELECTION.spreadShare() * part.power());
  }

  /** The weight of one sub-band in an average about another. The kernel is a triangle. */
  public double nearness(int subband, int other) {
    return Math.max(0, 1 - Math.abs(subband - other) / (double) reach());
  }

  private int reach() {
    return (int) Math.max(2, SUBBANDS.smoothingShare() * sectors.size());
  }

  /**
   * 1 + g about a sub-band: the sensors' errors, which all transmitters share, and which change
   * slowly with frequency. Callers must not change it.
   */
  public double[] sensorErrors(int subband) {
    double[] known = smoothedErrors[subband];
    if (known == null) {
      known = smoothErrors(subband);
      smoothedErrors[subband] = known;
    }
    return known;
  }

  private double[] smoothErrors(int subband) {
    double[] sum = ones(sectors.centre().array().sensors());
    double weights = 1;
    for (int k = Math.max(0, subband - reach());
        k < Math.min(errors.length, subband + reach());
        k++) {
      double[] own = errors[k];
      if (own != null) {
        addScaled(sum, nearness(subband, k), own);
        weights += nearness(subband, k);
      }
    }
    return scale(sum, 1 / weights);
  }
}
