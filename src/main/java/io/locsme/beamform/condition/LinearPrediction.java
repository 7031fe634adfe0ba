package io.locsme.beamform.condition;

import static io.locsme.linalg.ComplexVectors.addScaled;
import static io.locsme.linalg.ComplexVectors.dot;
import static io.locsme.linalg.ComplexVectors.energy;

import io.locsme.linalg.Complex;
import io.locsme.linalg.ComplexVectors;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Fills in the samples that some sensors lack, by least squares from the other sensors of the same
 * snapshot. Strong sources are predicted best, so a beam's nulls hold.
 */
final class LinearPrediction {
  /** Of a sensor that keeps less than this share of its energy, only rounding is left. */
  private static final double ROUNDING = 1e-12;

  interface Presence {
    boolean has(int sensor, int snapshot);
  }

  /** What the earlier sensors do not predict of one, in the training and in the samples to fill. */
  private record Innovation(double[] trained, double[] applied, double energy) {}

  private LinearPrediction() {}

  /**
   * This is Gram-Schmidt, from the most complete sensor on. An absent sample has no innovation.
   *
   * @param training snapshots of the same scene that lack nothing
   */
  static void fill(float[] samples, float[] training, int sensors, int width, Presence presence) {
    int count = samples.length / sensors / width;
    int trained = training.length / sensors / width;
    List<Innovation> earlier = new ArrayList<>();
    earlier.add(new Innovation(ComplexVectors.ones(trained), ComplexVectors.ones(count), trained));
    List<int[]> absent =
        IntStream.range(0, sensors)
            .mapToObj(m -> IntStream.range(0, count).filter(t -> !presence.has(m, t)).toArray())
            .toList();
    for (int m :
        IntStream.range(0, sensors)
            .boxed()
            .sorted(Comparator.comparingInt(k -> absent.get(k).length))
            .toList()) {
      double[] rest = channel(training, m, sensors, width);
      double whole = energy(rest);
      double[] applied = channel(samples, m, sensors, width);
      for (Innovation other : earlier) {
        Complex share = dot(other.trained, rest).times(-1 / other.energy);
        addScaled(rest, share, other.trained);
        addScaled(applied, share, other.applied);
      }
      for (int t : absent.get(m)) {
        for (int part = 0; part < width; part++) {
          samples[(t * sensors + m) * width + part] -= (float) applied[2 * t + part];
        }
        ComplexVectors.set(applied, t, Complex.ZERO);
      }
      if (energy(rest) > ROUNDING * whole) {
        earlier.add(new Innovation(rest, applied, energy(rest)));
      }
    }
  }

  /** As {@code re, im} pairs, with 0 for what is not finite. */
  private static double[] channel(float[] samples, int sensor, int sensors, int width) {
    double[] x = new double[2 * (samples.length / sensors / width)];
    for (int t = 0; t < x.length / 2; t++) {
      for (int part = 0; part < width; part++) {
        float value = samples[(t * sensors + sensor) * width + part];
        x[2 * t + part] = Float.isFinite(value) ? value : 0;
      }
    }
    return x;
  }
}
