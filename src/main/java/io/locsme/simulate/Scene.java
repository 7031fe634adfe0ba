package io.locsme.simulate;

import static io.locsme.linalg.ComplexVectors.addScaled;
import static io.locsme.linalg.ComplexVectors.dot;
import static io.locsme.linalg.ComplexVectors.energy;

import io.locsme.linalg.Complex;
import io.locsme.linalg.ComplexVectors;
import io.locsme.linalg.HermitianEigen;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;

/** Independent Gaussian sources in white noise of power 1, and the true SINR of any weights. */
public final class Scene {
  private final int sensors;
  private final List<double[]> wanted;
  private final List<double[]> interferers;
  private final SplittableRandom random;

  /** Each source is given as its steering vector times its amplitude. */
  public Scene(int sensors, List<double[]> wanted, List<double[]> interferers, long seed) {
    this.sensors = sensors;
    this.wanted = List.copyOf(wanted);
    this.interferers = List.copyOf(interferers);
    this.random = new SplittableRandom(seed);
  }

  /** The next snapshots. */
  public float[] next(int count) {
    float[] samples = new float[2 * sensors * count];
    double[] x = new double[2 * sensors];
    for (int t = 0; t < count; t++) {
      Arrays.setAll(x, i -> gaussian());
      for (List<double[]> sources : List.of(wanted, interferers)) {
        for (double[] source : sources) {
          addScaled(x, new Complex(gaussian(), gaussian()), source);
        }
      }
      for (int i = 0; i < x.length; i++) {
        samples[t * x.length + i] = (float) x[i];
      }
    }
    return samples;
  }

  private double gaussian() {
    return random.nextGaussian() * Math.sqrt(0.5);
  }

  public double sinrDb(double[] weights) {
    return 10
        * Math.log10(power(wanted, weights) / (power(interferers, weights) + energy(weights)));
  }

  public double oneSensorDb() {
    double[] first = new double[2 * sensors];
    first[0] = 1;
    return sinrDb(first);
  }

  private static double power(List<double[]> sources, double[] weights) {
    return sources.stream().mapToDouble(source -> dot(weights, source).power()).sum();
  }

  /**
   * The largest eigenvalue of SᴴR⁻¹S, for the wanted sources S and the covariance R of the rest.
   */
  public double optimumDb() {
    double[][] unwanted = new double[sensors][2 * sensors];
    for (int m = 0; m < sensors; m++) {
      unwanted[m][2 * m] = 1;
    }
    interferers.forEach(source -> ComplexVectors.addOuter(unwanted, 1, source));
    HermitianEigen eigen = HermitianEigen.of(unwanted);
    double[][] sources = wanted.toArray(double[][]::new);
    double[][] ratio = new double[sources.length][2 * sources.length];
    for (int k = 0; k < sensors; k++) {
      ComplexVectors.addOuter(
          ratio, 1 / eigen.values()[k], ComplexVectors.coordinates(sources, eigen.vectors()[k]));
    }
    return 10 * Math.log10(HermitianEigen.of(ratio).values()[0]);
  }
}
