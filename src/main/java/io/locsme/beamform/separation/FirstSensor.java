package io.locsme.beamform.separation;

import io.locsme.array.Direction;
import io.locsme.beamform.state.StateIo;
import io.locsme.linalg.Bases;

/** Stands in for the beam that a direction finder lacks. */
public final class FirstSensor implements SubbandWeights {
  private final int sensors;

  public FirstSensor(int sensors) {
    this.sensors = sensors;
  }

  @Override
  public void apply(double[][] snapshots, double[] beam, boolean learns) {
    for (int k = 0; k < snapshots.length; k++) {
      System.arraycopy(snapshots[k], 0, beam, 2 * k, 2);
    }
  }

  @Override
  public void steer(Direction direction, double misfit) {}

  @Override
  public double[] weights(int bin) {
    return Bases.axis(2 * sensors, 0);
  }

  @Override
  public void transfer(StateIo io) {}
}
