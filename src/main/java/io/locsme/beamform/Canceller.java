package io.locsme.beamform;

import static io.locsme.linalg.ComplexVectors.addScaled;
import static io.locsme.linalg.ComplexVectors.dot;
import static io.locsme.linalg.ComplexVectors.scaled;

import io.locsme.linalg.Complex;
import java.util.ArrayList;
import java.util.List;

/** Subtracts from a beam what the interferers' own outputs predict of it. */
final class Canceller {
  /** A correlation counts once its power is this many times what chance gives. */
  static final double SIGNIFICANCE = 3;

  private final Covariance covariance;
  private final List<double[]> references = new ArrayList<>();
  private final List<double[]> images = new ArrayList<>();

  private final double[] expectedLeaks;
  private final double[] modelled;

  Canceller(Separation scene, List<PlaneWaves.Fit> waves) {
    covariance = scene.covariance();
    expectedLeaks = new double[scene.interferers().size()];
    modelled = new double[expectedLeaks.length];
    for (Separation.Component interferer : scene.interferers()) {
      // Make the references' outputs uncorrelated and of unit power, so each is regressed alone.
      double[] reference = subtract(interferer.filter(), 0);
      reference = scaled(reference, 1 / Math.sqrt(covariance.power(reference)));
      for (PlaneWaves.Fit wave : waves) {
        double share = dot(reference, wave.signature()).power();
        expectedLeaks[references.size()] += wave.error() * share;
        modelled[references.size()] += share;
      }
      references.add(reference);
      images.add(covariance.times(reference));
    }
  }

  /**
   * The weights with each leak cancelled as far as it is significant, or expected of a model that
   * fits badly. Cancelling one that is only chance would add 1/N of the output power as error, and
   * cap the SINR near N/K.
   */
  double[] cancel(double[] weights) {
    return subtract(weights, covariance.power(subtract(weights, 0)) / covariance.count());
  }

  private double[] subtract(double[] weights, double chance) {
    double[] result = weights.clone();
    for (int k = 0; k < references.size(); k++) {
      Complex leak = dot(images.get(k), weights);
      double share = 1;
      if (chance > 0) {
        // Overruling a model that fits takes three times the evidence.
        double threshold = SIGNIFICANCE * (1 + 2 * Math.min(1, modelled[k]));
        share =
            Math.max(
                1 - threshold * chance / leak.power(),
                expectedLeaks[k] / (expectedLeaks[k] + chance));
      }
      addScaled(result, leak.times(-share), references.get(k));
    }
    return result;
  }
}
