package io.locsme.simulate;

import static io.locsme.linalg.ComplexVectors.scaled;

import io.locsme.array.Direction;
import io.locsme.array.Manifold;
import java.nio.FloatBuffer;
import java.util.List;
import java.util.SplittableRandom;

/** Sources that sweep to and fro, and pause, in noise of power 1. */
public final class MovingScene {
  /** A source holds still for so many snapshots. */
  private static final int STEP = 20;

  /**
   * One source.
   *
   * @param swing the degrees by which it moves each way, once in each period
   * @param duty the share of each period for which it is on
   */
  public record Mover(double azimuth, double swing, double seconds, double decibels, double duty) {
    public static Mover still(double azimuth, double decibels) {
      return new Mover(azimuth, 0, 1, decibels, 1);
    }

    private double[] at(Manifold manifold, double time) {
      double turns = time / seconds % 1;
      Direction direction = new Direction(azimuth + swing * Math.sin(2 * Math.PI * turns), 0);
      return scaled(manifold.steering(direction), turns < duty ? Math.pow(10, decibels / 20) : 0);
    }
  }

  private final Manifold manifold;
  private final List<Mover> movers;
  private final int deadSensor;
  private final SplittableRandom seeds;
  private long position;

  /** The dead sensor is −1 if there is none. */
  public MovingScene(Manifold manifold, List<Mover> movers, int deadSensor, long seed) {
    this.manifold = manifold;
    this.movers = movers;
    this.deadSensor = deadSensor;
    seeds = new SplittableRandom(seed);
  }

  public int sensors() {
    return manifold.sensors();
  }

  /** The next snapshots, of so many a second. */
  public float[] next(int count, double rate) {
    FloatBuffer samples = FloatBuffer.allocate(2 * sensors() * count);
    for (int done = 0; done < count; done += STEP) {
      double time = (position + done) / rate;
      List<double[]> waves = movers.stream().map(mover -> mover.at(manifold, time)).toList();
      samples.put(
          new Scene(sensors(), waves, List.of(), seeds.nextLong())
              .next(Math.min(STEP, count - done)));
    }
    for (int t = 0; t < count && deadSensor >= 0; t++) {
      samples.put(2 * (t * sensors() + deadSensor), new float[2]);
    }
    position += count;
    return samples.array();
  }
}
