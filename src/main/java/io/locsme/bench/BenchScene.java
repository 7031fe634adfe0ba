package io.locsme.bench;

import static io.locsme.linalg.ComplexVectors.addScaled;
import static io.locsme.linalg.ComplexVectors.scaled;

import io.locsme.array.Direction;
import io.locsme.array.Geometry;
import io.locsme.array.Manifold;
import io.locsme.array.Sector;
import io.locsme.simulate.Modulation;
import io.locsme.simulate.Scene;
import io.locsme.simulate.Transmissions;
import java.nio.FloatBuffer;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;

/** A line with the sector 5° to 15°, a source at 10 dB and two interferers at 30 dB. */
public enum BenchScene {
  STEADY,

  /** The platform rolls by a fifth of a beam each way, and the interferers fade in and out. */
  MOVING,

  /**
   * The source sends QPSK, one interferer FM and the other packets. Each has an echo, so they have
   * to be separated by what they send.
   */
  MODULATED;

  /** The snapshots after which the scene repeats. */
  static final int PERIOD = 32_768;

  static Manifold line(int sensors) {
    return new Manifold(Geometry.line(sensors, 0.5), Sector.azimuth(5, 15));
  }

  /** One period. */
  float[] samples(Manifold line) {
    if (this == MODULATED) {
      return modulated(line);
    }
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

  private static float[] modulated(Manifold line) {
    SplittableRandom random = new SplittableRandom(1);
    List<double[]> signatures =
        List.of(wave(line, 10, 10, 1), wave(line, 45, 30, 1), wave(line, -25, 30, 1));
    addScaled(signatures.get(0), 0.25, wave(line, -60, 10, 1));
    addScaled(signatures.get(1), 0.25, wave(line, -5, 30, 1));
    addScaled(signatures.get(2), 0.25, wave(line, 70, 30, 1));
    List<double[]> waveforms =
        Stream.of(Modulation.QPSK, Modulation.FM, Modulation.PACKETS)
            .map(modulation -> modulation.waveform(random, PERIOD, 0.5))
            .toList();
    return new Transmissions(signatures, waveforms).samples(1);
  }

  private static double[] wave(Manifold line, double azimuth, double decibels, double fade) {
    return scaled(line.steering(new Direction(azimuth, 0)), fade * Math.pow(10, decibels / 20));
  }
}
