package io.locsme.beamform.diagnostics;

import static io.locsme.beamform.diagnostics.WarningParameters.WARNINGS;
import static io.locsme.linalg.ComplexVectors.dot;
import static io.locsme.linalg.ComplexVectors.dotPower;
import static io.locsme.linalg.ComplexVectors.misfit;
import static io.locsme.linalg.ComplexVectors.ones;

import io.locsme.array.Manifold;
import io.locsme.beamform.Warning;
import io.locsme.beamform.covariance.FalseAlarm;
import io.locsme.beamform.sources.BeamSources;
import io.locsme.beamform.sources.MeanComponents;
import java.util.List;

/** Names the DC offsets that stay in the beam. */
final class DcOffsetWarnings {

  static final Warning IN_SECTOR =
      Warning.Code.DC_OFFSET.warning(
          "Every channel holds about the same constant: a DC offset, or a carrier at 0 Hz from the"
              + " sector. It stays in the beam, and does not count as signal. Turn on the"
              + " receivers' DC removal, or tune a little off the carrier.");

  private DcOffsetWarnings() {}

  /** Whether what passes for a wanted carrier is as like an offset that all channels share. */
  static boolean passForCarrier(
      MeanComponents mean, BeamSources beamSources, Manifold manifold, double[] w) {
    double rest =
        BeamSources.power(beamSources.wanted(), w) + beamSources.covariance().noisePower(w);
    double significant =
        FalseAlarm.threshold(1) / beamSources.covariance().sampleSize().independentSignal();
    if (!(dotPower(w, mean.carrier()) > Math.max(WARNINGS.harmlessOffset(), significant) * rest)) {
      return false;
    }
    double asOffset = misfit(ones(manifold.sensors()), mean.carrier());
    double asWave = Math.max(0, manifold.grid().locateInSector(mean.carrier()).misfit());
    return (manifold.sensors() - 1)
                * Math.log(
                    (asOffset + WARNINGS.sensorMisfit()) / (asWave + WARNINGS.sensorMisfit()))
            < WARNINGS.offsetPrior()
        && asOffset < BeamSources.POOR_FIT;
  }

  /** Only locsme-sg takes offsets out of its beam. */
  static List<Warning> leak(MeanComponents mean, BeamOutput beam, OutputPowers powers) {
    double left = dot(beam.weights(), mean.offset()).minus(beam.offset()).power();
    return left > powers.noise() && left > powers.interference() / 2
        ? List.of(
            Warning.Code.DC_OFFSET.warning(
                "DC offsets, or a carrier at 0 Hz, reach the beam %.0f dB above its noise. Use the"
                    + " algorithm locsme-sg, which removes them.",
                10 * Math.log10(left / powers.noise())))
        : List.of();
  }
}
