package io.locsme.beamform.detection;

import static io.locsme.linalg.ComplexVectors.scaled;

import io.locsme.array.Direction;
import io.locsme.array.Geometry;
import io.locsme.array.Manifold;
import io.locsme.array.Sector;
import io.locsme.beamform.ArrayModel;
import io.locsme.linalg.ComplexVectors;
import io.locsme.linalg.Phasors;
import io.locsme.wire.DetectionRecord;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;

/**
 * What a circle of five antennas hears at 50 kHz: noise of power 1, and transmitters that come and
 * go.
 */
public final class Keyed {
  public static final double RATE = 50_000;
  public static final int SENSORS = 5;
  public static final String GEOMETRY =
      "geometry: {circle: {sensors: 5, radius: 0.35}, unit: wavelengths}";
  private static final Manifold ARRAY =
      new Manifold(Geometry.circle(SENSORS, 0.35), Sector.azimuth(0, 0));

  public final float[] samples;
  private final SplittableRandom random;
  private final double[] errors = new double[2 * SENSORS];

  /** The antennas' gains are off by about this share, and their phases by as many radians. */
  public Keyed(double seconds, double error, long seed) {
    random = new SplittableRandom(seed);
    samples = new float[(int) (seconds * RATE) * 2 * SENSORS];
    for (int i = 0; i < samples.length; i++) {
      samples[i] = (float) (Math.sqrt(0.5) * random.nextGaussian());
    }
    Arrays.setAll(errors, i -> 1 - i % 2 + error * random.nextGaussian());
  }

  /** An FM transmission from a fixed azimuth, a tenth of the band wide. */
  public Keyed send(double start, double seconds, double azimuth, double snrDb, double offsetHz) {
    return send(start, seconds, time -> azimuth, snrDb, offsetHz);
  }

  /** The same from an azimuth that depends on the time. Returns itself. */
  public Keyed send(
      double start, double seconds, DoubleUnaryOperator azimuth, double snrDb, double offsetHz) {
    double phase = random.nextDouble();
    double swing = 0;
    double[] wave = {};
    int first = (int) (start * RATE);
    for (int t = first;
        t < Math.min(samples.length / (2.0 * SENSORS), (start + seconds) * RATE);
        t++) {
      if ((t - first) % 16 == 0) {
        wave =
            ComplexVectors.product(
                ARRAY.steering(new Direction(azimuth.applyAsDouble(t / RATE), 0)), errors);
      }
      swing = 0.9 * swing + 0.008 * random.nextGaussian();
      phase += offsetHz / RATE + swing;
      double[] x = scaled(wave, Phasors.ofTurns(phase).times(Math.pow(10, snrDb / 20)));
      for (int i = 0; i < x.length; i++) {
        samples[t * x.length + i] += (float) x[i];
      }
    }
    return this;
  }

  public static ArrayModel model(String keys) {
    return new ArrayModel(ArrayModel.parse("{" + GEOMETRY + ", " + keys + "}"), false, RATE, 0);
  }

  public List<DetectionRecord> detections(String keys) {
    return Detected.of(model(keys), samples, 1000).detections();
  }
}
