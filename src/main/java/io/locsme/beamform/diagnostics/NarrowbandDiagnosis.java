package io.locsme.beamform.diagnostics;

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
import io.locsme.beamform.sources.SourceComponent;
import io.locsme.beamform.sources.SourceFit;
import io.locsme.linalg.ComplexVectors;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Turns the fit's sources and a beam into the blind SINR and its warnings. */
public final class NarrowbandDiagnosis {
  /** Fewer snapshots than this say too little. */
  public static final int LEAST_SNAPSHOTS = 48;

  /** A source that is down by 6 dB, and lost in the ripple of the rest, has gone. */
  static final double FADED = 0.25;

  /** A leak is worth a warning once it costs 6 dB, and the SINR is under 10 dB. */
  private static final double LEAK_OVER_NOISE = 3;

  private static final double LEAK_OVER_SIGNAL = 0.1;

  private NarrowbandDiagnosis() {}

  /** Of the beam with this number. The fit must have been updated. */
  public static Findings of(
      SourceFit fit, int number, double[] mean, BeamOutput beam, UserNumbering naming) {
    Manifold manifold = beam.manifold();
    BeamSources explanation = fit.explanation(number);
    AmbiguityLoss doubt = fit.doubt(number);
    MeanComponents parts = MeanComponents.of(mean, explanation, manifold);
    boolean doubted = DcOffsetWarnings.passForCarrier(parts, explanation, manifold, beam.weights());
    // The latest power holds the doubted carrier too, and so says nothing of the signal.
    OutputPowers powers =
        doubted
            ? powers(
                explanation,
                new MeanComponents(new double[mean.length], parts.offset(), false),
                beam.withoutRecentPower())
            : powers(explanation, parts, beam);
    Findings findings =
        powers.signal() > 0
            ? ofSource(explanation, doubt, parts, beam, powers)
            : new Findings(
                powers, null, List.of(absence(manifold, explanation, beam.heard(), naming)));
    return findings
        .with(ambiguity(doubt))
        .with(
            doubted
                ? List.of(DcOffsetWarnings.IN_SECTOR)
                : DcOffsetWarnings.leak(parts, beam, powers));
  }

  private static Warning absence(
      Manifold manifold, BeamSources explanation, LastHeard heard, UserNumbering naming) {
    Direction strongest =
        explanation.interferers().stream()
            .map(SourceComponent::signature)
            .max(Comparator.comparingDouble(ComplexVectors::energy))
            .map(signature -> manifold.grid().locate(signature).direction())
            .orElse(null);
    boolean withElevation = manifold.grid().scansElevation();
    Warning pause =
        heard.pause(
            naming,
            strongest == null
                ? ""
                : " The strongest now is at " + place(strongest, withElevation) + ".");
    return pause != null ? pause : noSource(strongest, withElevation);
  }

  private static Findings ofSource(
      BeamSources explanation,
      AmbiguityLoss doubt,
      MeanComponents parts,
      BeamOutput beam,
      OutputPowers powers) {
    Manifold manifold = beam.manifold();
    // Whatever SINR is in doubt is counted as lost to interference.
    double doubted = powers.unwanted() * (Math.pow(10, doubt.expectedDb() / 10) - 1);
    SourceComponent followed = explanation.followed(beam.weights());
    Wave wave =
        followed == null
            ? manifold.grid().locateInSector(parts.carrier())
            : explanation.locate(followed);
    return new Findings(
            powers.plus(new OutputPowers(0, doubted, 0, 0)),
            wave.direction().normalized(),
            placement(wave, manifold))
        .with(leak(powers));
  }

  private static OutputPowers powers(
      BeamSources explanation, MeanComponents mean, BeamOutput beam) {
    double[] w = beam.weights();
    Covariance covariance = explanation.covariance();
    double interference =
        BeamSources.power(explanation.expected(), w)
            + explanation.hiddenLeak(w)
            + dot(w, mean.offset()).minus(beam.offset()).power();
    double signal = BeamSources.power(explanation.wanted(), w) + dotPower(w, mean.carrier());
    OutputPowers powers =
        new OutputPowers(signal, interference, covariance.noisePower(w), covariance.noise());
    if (signal == 0 || Double.isNaN(beam.recentPower())) {
      return powers;
    }
    // The long memory still holds a source that has just faded or grown.
    double recent = beam.recentPower() - powers.unwanted();
    double unclear = Covariance.RIPPLE * powers.unwanted();
    boolean gone = recent < FADED * signal && recent < unclear;
    return powers.withSignal(gone ? 0 : Math.max(recent, Math.min(signal, unclear)));
  }

  private static List<Warning> placement(Wave wave, Manifold manifold) {
    if (wave.misfit() > BeamSources.POOR_FIT) {
      return List.of(
          Warning.of(
              "poor_fit",
              "The source matches the sector's best direction by only %.0f %%, so the SINR and"
                  + " direction may be wrong. Check the geometry, the channel order and the"
                  + " calibration.",
              100 * (1 - wave.misfit())));
    }
    return manifold.sector().contains(wave.direction()) || manifold.subspace().contains(wave)
        ? List.of()
        : List.of(
            Warning.of(
                "source_outside_sector",
                "The source being followed is at azimuth %.1f°, just outside the sector. If it is"
                    + " an interferer, move the sector away; if not, widen it.",
                wave.direction().normalized().azimuth()));
  }

  private static List<Warning> leak(OutputPowers powers) {
    boolean leaks =
        powers.interference()
            > Math.max(LEAK_OVER_NOISE * powers.noise(), LEAK_OVER_SIGNAL * powers.signal());
    return leaks
        ? List.of(
            Warning.of(
                "interference_leak",
                "Interference is leaking through, %.0f dB above the noise. It may be too near the"
                    + " source or moving fast, or the algorithm may not null it.",
                10 * Math.log10(powers.interference() / powers.noise())))
        : List.of();
  }

  private static List<Warning> ambiguity(AmbiguityLoss doubt) {
    return doubt.isSerious()
        ? List.of(
            Warning.of(
                "ambiguous_sources",
                "Two sets of sources explain the data about equally well. The safer is used; if the"
                    + " other is right, the SINR is %.0f dB under what it could be. A calibration,"
                    + " a narrower sector or more sensors would settle it.",
                doubt.worstDb()))
        : List.of();
  }

  /** With the direction of the strongest source, if any is heard. */
  public static Warning noSource(@Nullable Direction strongest, boolean withElevation) {
    if (strongest == null) {
      return Findings.NOTHING_HEARD;
    }
    return Warning.of(
        "no_source",
        "No source is heard in the sector. The strongest is at %s. If that is yours, check the"
            + " sector and the angle convention.",
        place(strongest, withElevation));
  }

  private static String place(Direction direction, boolean withElevation) {
    Direction at = direction.normalized();
    return String.format(Locale.ROOT, "azimuth %.1f°", at.azimuth())
        + (withElevation ? String.format(Locale.ROOT, ", elevation %.1f°", at.elevation()) : "");
  }
}
