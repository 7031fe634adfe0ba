package io.locsme.beamform;

import static io.locsme.linalg.ComplexVectors.dot;
import static io.locsme.linalg.ComplexVectors.energy;

import io.locsme.linalg.ComplexVectors;
import io.locsme.array.Direction;
import io.locsme.array.Manifold;
import io.locsme.array.Sector;
import io.locsme.array.Wave;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Turns a separated scene into the blind estimate and its warnings. */
final class Diagnosis {
  /** Fewer snapshots than this say too little. */
  static final int LEAST_SNAPSHOTS = 48;

  private Diagnosis() {}

  /**
   * @param w the weights as they are applied
   * @param recentPower the beam's power over the last hop, or NaN while the covariance is as recent
   */
  static Estimate of(
      Covariance covariance,
      Manifold manifold,
      double[] w,
      double recentPower,
      List<Warning> channelWarnings,
      Map<String, Double> variables) {
    Separation scene = Separation.of(covariance, manifold);
    OutputPowers powers = OutputPowers.of(scene, manifold, w);
    double signal = powers.signal();
    if (signal > 0 && !Double.isNaN(recentPower)) {
      // The long memory still holds a source that has just faded or grown.
      signal = recentPower - powers.unwanted();
      boolean gone = signal < powers.signal() / 4 && signal < 0.15 * powers.unwanted();
      signal = gone ? 0 : Math.max(signal, Math.min(powers.signal(), 0.15 * powers.unwanted()));
    }
    List<Warning> warnings = new ArrayList<>();
    Direction direction = null;
    Wave wave =
        signal > 0 ? manifold.grid().locateInSector(scene.wanted().get(0).signature()) : null;
    if (wave != null
        && wave.misfit() > 0.5
        && signal < 3 * powers.unwanted()
        && !scene.interferers().isEmpty()) {
      wave = null; // faint and like no direction: an echo of an interferer, or uneven noise
      signal = 0;
    }
    if (wave != null) {
      direction = wave.direction().normalized();
      if (wave.misfit() > 0.3) {
        warnings.add(
            Warning.of(
                "poor_fit",
                "The source matches the sector's best direction by only %.0f %%, so the SINR and"
                    + " direction may be wrong. Check the geometry, the channel order and the"
                    + " calibration.",
                100 * (1 - wave.misfit())));
      } else if (!manifold.subspace().contains(wave)) {
        warnings.add(
            Warning.of(
                "source_outside_sector",
                "The source being followed is at azimuth %.1f°, just outside the sector. If it is"
                    + " an interferer, move the sector away; if not, widen it.",
                direction.azimuth()));
      }
      if (powers.interference() > 3 * powers.noise() && powers.interference() > 0.1 * signal) {
        warnings.add(
            Warning.of(
                "interference_leak",
                "Interference is leaking through, %.0f dB above the noise. It may be too near the"
                    + " source or moving fast, or the algorithm may not null it.",
                10 * Math.log10(powers.interference() / powers.noise())));
      }
    } else {
      warnings.add(
          noSource(
              scene.interferers().isEmpty()
                  ? null
                  : manifold.grid().locate(strongest(scene)).direction(),
              manifold));
    }
    warnings.addAll(channelWarnings);
    noisyChannels(covariance).ifPresent(warnings::add);
    return new Estimate(
        new OutputPowers(signal, powers.interference(), powers.noise(), powers.sensorNoise()),
        direction,
        warnings,
        variables);
  }

  /** One estimate for sound: the powers of all bins, added up. */
  static Estimate broadband(
      List<Beamformer> bins, @Nullable Direction talker, List<Warning> channelWarnings) {
    OutputPowers total = new OutputPowers(0, 0, 0, 0);
    for (Beamformer bin : bins) {
      Covariance covariance = bin.covariance();
      if (covariance != null && covariance.count() >= LEAST_SNAPSHOTS) {
        // In a room, all but the strongest component in the sector are echoes, of anyone.
        Separation scene = Separation.of(covariance, bin.manifold());
        double[] w = bin.weights();
        double signal =
            scene.wanted().isEmpty() ? 0 : dot(w, scene.wanted().get(0).signature()).power();
        double noise = covariance.noise() * energy(w);
        total =
            total.plus(
                new OutputPowers(
                    signal,
                    Math.max(0, covariance.power(w) - signal - noise),
                    noise,
                    covariance.noise()));
      }
    }
    if (total.noise() == 0) {
      return new Estimate(null, null, channelWarnings, Map.of());
    }
    List<Warning> warnings = new ArrayList<>(channelWarnings);
    boolean heard = total.signal() > 0.1 * total.unwanted();
    Manifold manifold = bins.get(0).manifold();
    Sector sector = manifold.sector();
    if (!heard || (talker == null && sector.end().azimuth() > sector.start().azimuth())) {
      boolean quiet = total.signal() + total.interference() < total.noise() / 4;
      Direction strongest =
          new Direction(SpatialView.ofSound(bins).peakAzimuth(), sector.centre().elevation());
      warnings.add(0, noSource(quiet ? null : strongest, manifold));
      heard = false;
      total = new OutputPowers(0, total.interference(), total.noise(), total.sensorNoise());
    }
    // Parseval: the bins' powers add up to (frame/2)² times the power of the samples.
    return new Estimate(
        total.times(1.0 / bins.size() / bins.size()), heard ? talker : null, warnings, Map.of());
  }

  private static double[] strongest(Separation scene) {
    return scene.interferers().stream()
        .map(Separation.Component::signature)
        .max(Comparator.comparingDouble(ComplexVectors::energy))
        .orElseThrow();
  }

  static Warning noSource(@Nullable Direction strongest, Manifold manifold) {
    if (strongest == null) {
      return new Warning("no_source", "No source is heard, in the sector or outside it.");
    }
    Direction at = strongest.normalized();
    String elevation =
        manifold.grid().scansElevation()
            ? String.format(Locale.ROOT, ", elevation %.1f°", at.elevation())
            : "";
    return Warning.of(
        "no_source",
        "No source is heard in the sector. The strongest is at azimuth %.1f°%s. If that is yours,"
            + " check the sector and the angle convention.",
        at.azimuth(),
        elevation);
  }

  /**
   * A wave reaches every sensor, so power that no other sensor shares is that sensor's own noise.
   */
  private static Optional<Warning> noisyChannels(Covariance covariance) {
    List<Integer> noisy = new ArrayList<>();
    for (int m = 0; m < covariance.sensors(); m++) {
      int sensor = m;
      double own = covariance.spectrum(mode -> ComplexVectors.entry(mode, sensor).power());
      if (2 * covariance.sources() <= covariance.sensors() && own > 10 * covariance.noise()) {
        noisy.add(m); // 1/(R⁻¹)ₘₘ is what the other sensors cannot predict of this one
      }
    }
    return noisy.isEmpty()
        ? Optional.empty()
        : Optional.of(
            Warning.of(
                "noisy_channel",
                "Sensors %s (from 0) have over 10 dB more noise than the others. Check them, or"
                    + " leave them out with 'channels'.",
                noisy));
  }
}
