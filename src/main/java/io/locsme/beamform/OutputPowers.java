package io.locsme.beamform;

import static io.locsme.linalg.ComplexVectors.dot;
import static io.locsme.linalg.ComplexVectors.energy;

import io.locsme.array.Manifold;
import java.util.List;

/** The parts of a beam's power. The signal is 0 where no wanted source is seen. */
record OutputPowers(double signal, double interference, double noise, double sensorNoise) {
  double unwanted() {
    return interference + noise;
  }

  OutputPowers plus(OutputPowers other) {
    return new OutputPowers(
        signal + other.signal,
        interference + other.interference,
        noise + other.noise,
        sensorNoise + other.sensorNoise);
  }

  OutputPowers times(double factor) {
    return new OutputPowers(
        signal * factor, interference * factor, noise * factor, sensorNoise * factor);
  }

  /** The blind estimate for the weights w. */
  static OutputPowers of(Separation scene, Manifold manifold, double[] w) {
    Covariance covariance = scene.covariance();
    double signal = 0;
    for (Separation.Component source : scene.wanted()) {
      signal += dot(w, source.signature()).power();
    }
    // A leak below 1/N of the output cannot be measured. It is taken to be that large, unless
    // plane waves account for every interferer and so predict it.
    double chance = covariance.power(w) / covariance.count();
    double assumed = 0;
    double significant = 0;
    for (Separation.Component interferer : scene.interferers()) {
      double leak = dot(w, interferer.signature()).power();
      assumed += Math.max(leak, chance);
      significant += leak > 2 * Canceller.SIGNIFICANCE * chance ? leak : 0;
    }
    double noise = covariance.noise() * energy(w);
    double interference = assumed;
    if (assumed > significant + 0.1 * noise) {
      List<PlaneWaves.Fit> waves = PlaneWaves.interferers(scene, manifold);
      if (waves.size() == scene.interferers().size()) {
        double predicted = 0;
        for (PlaneWaves.Fit wave : waves) {
          predicted += dot(w, wave.signature()).power() + wave.error() * energy(w);
        }
        interference = Math.max(significant, Math.min(assumed, predicted));
      }
    }
    return new OutputPowers(signal, interference, noise, covariance.noise());
  }
}
