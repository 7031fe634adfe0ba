package io.locsme.beamform.diagnostics;

import static io.locsme.beamform.diagnostics.WarningParameters.WARNINGS;
import static io.locsme.linalg.ComplexVectors.dot;
import static io.locsme.linalg.ComplexVectors.dotPower;

import io.locsme.array.Direction;
import io.locsme.array.Manifold;
import io.locsme.array.Wave;
import io.locsme.beamform.Warning;
import io.locsme.beamform.covariance.Covariance;
import io.locsme.beamform.health.UserNumbering;
import io.locsme.beamform.sources.AmbiguityLoss;
import io.locsme.beamform.sources.BeamSources;
import io.locsme.beamform.sources.MeanComponents;
import io.locsme.beamform.sources.Source;
import io.locsme.beamform.sources.SourceComponent;
import io.locsme.beamform.sources.SourceFit;
import io.locsme.linalg.ComplexVectors;
import java.util.Comparator;
import java.util.List;

/**
 * Estimates a narrowband beam's SINR from the fitted sources, without knowing the truth, and gives
 * its warnings.
 */
public final class NarrowbandDiagnosis {
  /**
   * Nothing is estimated from fewer snapshots than this, since their powers scatter by over 0.6 dB.
   */
  public static final int LEAST_SNAPSHOTS = 48;

  private NarrowbandDiagnosis() {}

  /**
   * Of the beam with this number. The fit must have been updated. The mean can hold DC offsets only
   * in a band that is centred on the tuning.
   */
  public static Findings of(
      SourceFit fit,
      int number,
      double[] mean,
      boolean atTuning,
      BeamOutput beam,
      UserNumbering numbering) {
    Manifold manifold = beam.manifold();
    BeamSources beamSources = fit.beamSources(number);
    AmbiguityLoss ambiguity = fit.ambiguity(number);
    MeanComponents parts = beamSources.partsOf(mean);
    boolean offsetLike =
        atTuning && DcOffsetWarnings.passForCarrier(parts, beamSources, manifold, beam.weights());
    // The latest power holds that constant too, and so says nothing of the signal.
    OutputPowers powers =
        offsetLike
            ? powers(
                beamSources,
                new MeanComponents(new double[mean.length], parts.offset(), false),
                beam.withoutRecentPower())
            : powers(beamSources, parts, beam);
    Findings findings =
        powers.signal() > 0
            ? ofSource(beamSources, ambiguity, parts, beam, powers)
            : new Findings(
                powers, null, List.of(absence(manifold, beamSources, beam.heard(), numbering)));
    return findings
        .with(ambiguity(ambiguity))
        .with(
            offsetLike
                ? List.of(DcOffsetWarnings.IN_SECTOR)
                : DcOffsetWarnings.leak(parts, beam, powers));
  }

  private static Warning absence(
      Manifold manifold, BeamSources beamSources, LastHeard heard, UserNumbering numbering) {
    double sensorNoise = manifold.sensors() * beamSources.covariance().noise();
    Direction strongest =
        beamSources.interferers().stream()
            .map(SourceComponent::signature)
            .filter(signature -> ComplexVectors.energy(signature) > sensorNoise)
            .max(Comparator.comparingDouble(ComplexVectors::energy))
            .map(signature -> manifold.grid().locate(signature).direction())
            .orElse(null);
    return heard.absence(strongest, manifold.grid().scansElevation(), numbering);
  }

  private static Findings ofSource(
      BeamSources beamSources,
      AmbiguityLoss ambiguity,
      MeanComponents parts,
      BeamOutput beam,
      OutputPowers powers) {
    Manifold manifold = beam.manifold();
    // Whatever SINR is in doubt is counted as lost to interference.
    double lost = powers.unwanted() * (Math.pow(10, ambiguity.expectedDb() / 10) - 1);
    SourceComponent followed = beamSources.followed(beam.weights());
    Wave wave =
        followed == null
            ? manifold.grid().locateInSector(parts.carrier())
            : beamSources.locate(followed);
    return new Findings(
            powers.plus(new OutputPowers(0, lost, 0, 0)),
            wave.direction().normalized(),
            placement(wave, manifold))
        .with(leak(powers));
  }

  private static OutputPowers powers(
      BeamSources beamSources, MeanComponents mean, BeamOutput beam) {
    double[] w = beam.weights();
    Covariance covariance = beamSources.covariance();
    double interference =
        BeamSources.power(beamSources.expected(), w)
            + beamSources.hiddenLeak(w)
            + dot(w, mean.offset()).minus(beam.offset()).power();
    double signal = BeamSources.power(beamSources.wanted(), w) + dotPower(w, mean.carrier());
    OutputPowers powers =
        new OutputPowers(signal, interference, covariance.noisePower(w), covariance.noise());
    if (signal == 0 || Double.isNaN(beam.recentPower())) {
      return powers;
    }
    // The long memory still holds a source that has just faded or grown.
    double recent = beam.recentPower() - powers.unwanted();
    double unclear = Covariance.NOISE_TOLERANCE * powers.unwanted();
    boolean gone = recent < WARNINGS.fadedPower() * signal && recent < unclear;
    return powers.withSignal(gone ? 0 : Math.max(recent, Math.min(signal, unclear)));
  }

  static List<Warning> placement(Wave wave, Manifold manifold) {
    if (wave.misfit() > BeamSources.POOR_FIT) {
      return List.of(
          Warning.Code.POOR_FIT.warning(
              "The source matches the sector's best direction by only %.0f %%, so the SINR and"
                  + " direction may be wrong. Check the geometry, the channel order and the"
                  + " calibration.",
              100 * (1 - wave.misfit())));
    }
    if (mayBeUnderSector(wave, manifold)) {
      return List.of(
          Warning.Code.SOURCE_OUTSIDE_SECTOR.warning(
              "The source being followed, at azimuth %.1f°, may be under the sector: this array"
                  + " cannot tell it from one at the horizon. If it is a jammer, raise the sector's"
                  + " lowest elevation, or use the algorithm power-inversion; if not, lower it to"
                  + " 0.",
              wave.direction().normalized().azimuth()));
    }
    return manifold.sector().contains(wave.direction()) || manifold.subspace().contains(wave)
        ? List.of()
        : List.of(
            Warning.Code.SOURCE_OUTSIDE_SECTOR.warning(
                "The source being followed is at azimuth %.1f°, just outside the sector. If it is"
                    + " an interferer, move the sector away; if not, widen it.",
                wave.direction().normalized().azimuth()));
  }

  /**
   * A level array hardly resolves low elevations, so even a high sector can take in the horizon.
   */
  private static boolean mayBeUnderSector(Wave wave, Manifold manifold) {
    if (manifold.sector().start().elevation() <= 0) {
      return false;
    }
    double azimuth = wave.direction().azimuth();
    double[] horizon = manifold.steering(new Direction(azimuth, 0));
    double[] top = manifold.steering(new Direction(azimuth, manifold.sector().end().elevation()));
    double doubt = WARNINGS.horizonMisfit() / manifold.sensors();
    return ComplexVectors.misfit(horizon, wave.vector()) < doubt
        && ComplexVectors.misfit(horizon, top) > doubt;
  }

  /** Of a direction finder that lists these sources. */
  public static Findings ofFinder(List<Source> sources) {
    return Findings.NONE.with(
        sources.stream()
            .filter(source -> source.fit() < 1 - BeamSources.POOR_FIT)
            .limit(1)
            .map(
                source ->
                    Warning.Code.POOR_FIT.warning(
                        "The source at azimuth %.1f° matches that direction by only %.0f %%, so it"
                            + " may be wrong. Echoes can do that. If there are none, check the"
                            + " geometry, the channel order and the calibration.",
                        source.direction().azimuth(), 100 * source.fit()))
            .toList());
  }

  static List<Warning> leak(OutputPowers powers) {
    boolean leaks =
        powers.interference()
            > Math.max(
                WARNINGS.leakOverNoise() * powers.noise(),
                WARNINGS.leakOverSignal() * powers.signal());
    return leaks
        ? List.of(
            Warning.Code.INTERFERENCE_LEAK.warning(
                "Interference is leaking through, %.0f dB above the noise. It may be too near the"
                    + " source or moving fast, or the algorithm may not null it.",
                10 * Math.log10(powers.interference() / powers.noise())))
        : List.of();
  }

  private static List<Warning> ambiguity(AmbiguityLoss ambiguity) {
    return ambiguity.isSerious()
        ? List.of(
            Warning.Code.AMBIGUOUS_SOURCES.warning(
                "Two sets of sources explain the data about equally well. The safer is used; if the"
                    + " other is right, the SINR is %.0f dB under what it could be. A calibration,"
                    + " a narrower sector or more sensors would settle it.",
                ambiguity.worstDb()))
        : List.of();
  }
}
