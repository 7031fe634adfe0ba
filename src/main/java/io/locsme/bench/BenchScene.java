package io.locsme.bench;

import static io.locsme.linalg.ComplexVectors.scaled;

import io.locsme.array.Direction;
import io.locsme.array.Geometry;
import io.locsme.array.Manifold;
import io.locsme.array.Sector;
import io.locsme.simulate.Scene;
import java.nio.FloatBuffer;
import java.util.List;
import java.util.SplittableRandom;

/** A line with the sector 5° to 15°, a source at 10 dB and two interferers at 30 dB. */
public enum BenchScene {
  STEADY,

  /** The platform rolls by a fifth of a beam each way, and the interferers fade in and out. */
  MOVING;

  /** The snapshots after which the scene repeats. */
  static final int PERIOD = 32_768;

  static Manifold line(int sensors) {
    return new Manifold(Geometry.line(sensors, 0.5), Sector.azimuth(5, 15));
  }

  /** One period. */
  float[] samples(Manifold line) {
    FloatBuffer samples = FloatBuffer.allocate(2 * line.sensors() * PERIOD);
    SplittableRandom seeds = new SplittableRandom(1);
    for (int t = 0; t < PERIOD; t++) {
      double turn = this == MOVING ? 2 * Math.PI * t / PERIOD : 0;
      double roll = 24.0 / line.sensors() * Math.sin(turn);
      List<double[]> waves =
          List.of(
              wave(line, 10 + roll, 10, 1),
              wave(line, 45 + roll, 30, Math.cos(3 * turn)),
              wave(line, -25 + roll, 30, Math.cos(7 * turn)));
      samples.put(new Scene(line.sensors(), waves, List.of(), seeds.nextLong()).next(1));
    }
    return samples.array();
  }

  private static double[] wave(Manifold line, double azimuth, double decibels, double fade) {
    return scaled(line.steering(new Direction(azimuth, 0)), fade * Math.pow(10, decibels / 20));
  }
}
