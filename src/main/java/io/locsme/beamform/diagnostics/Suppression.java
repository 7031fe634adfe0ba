package io.locsme.beamform.diagnostics;

import static io.locsme.beamform.diagnostics.WarningParameters.WARNINGS;
import static io.locsme.linalg.ComplexVectors.coordinates;
import static io.locsme.linalg.ComplexVectors.energy;

import io.locsme.beamform.Warning;
import io.locsme.beamform.covariance.Covariance;
import io.locsme.beamform.weights.PowerInversion;
import java.util.List;
import java.util.Map;

/**
 * What power inversion does to the jammers, which are all sources that stand above the noise.
 *
 * @param jamming their power at the first sensor
 * @param output the beam's powers, of which none is signal
 */
public record Suppression(double jamming, OutputPowers output) {
  /** The name of the ratio in dB among a beam's variables. */
  public static final String VARIABLE = "suppression_db";

  public static final Suppression NONE = new Suppression(0, new OutputPowers(0, 0, 0, 0));

  /** For weights w whose output has lately had this power, or NaN if that is not known. */
  public static Suppression of(Covariance covariance, double[] w, double recentPower) {
    double noise = covariance.noisePower(w);
    // Each null that is estimated from N snapshots leaks 1/N of the noise.
    double expected =
        received(covariance, w)
            + noise * covariance.sources() / covariance.sampleSize().independentNoise();
    double measured = recentPower - noise;
    double left = measured > Covariance.NOISE_TOLERANCE * noise ? measured : expected;
    return new Suppression(
        received(covariance, PowerInversion.firstSensor(covariance.sensors())),
        new OutputPowers(0, left, noise, covariance.noise()));
  }

  private static double received(Covariance covariance, double[] w) {
    return covariance.noise() * energy(coordinates(covariance.factor(), w));
  }

  /** Adds this share of another's powers, such as a sub-band's. */
  public Suppression plus(Suppression other, double share) {
    return new Suppression(jamming + share * other.jamming, output.plus(other.output.times(share)));
  }

  /** Empty without jammers. */
  public Map<String, Double> variables() {
    return jamming > 0
        ? Map.of(VARIABLE, 10 * StrictMath.log10(jamming / output.interference()))
        : Map.of();
  }

  /** For one band. In its last dimension, a jammer cannot be told from the noise. */
  public Findings findings(Covariance covariance, boolean knowsNoise) {
    if (knowsNoise || covariance.noiseDimensions() > 1) {
      return findings();
    }
    Warning doubt =
        Warning.Code.AMBIGUOUS_SOURCES.warning(
            "There are as many jammers as this array can null. Any more would pass for noise, and"
                + " the suppression would then be too high. Give noise_power to rule that out.");
    return findings().with(List.of(doubt));
  }

  public Findings findings() {
    if (!(output.interference() > WARNINGS.leakOverNoise() * output.noise())) {
      return new Findings(output, null, List.of());
    }
    Warning leak =
        Warning.Code.INTERFERENCE_LEAK.warning(
            "Jammers are leaking through, %.0f dB above the noise. They may be moving fast, or"
                + " there may be as many as sensors.",
            10 * Math.log10(output.interference() / output.noise()));
    return new Findings(output, null, List.of(leak));
  }
}
