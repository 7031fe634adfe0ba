package io.locsme.beamform.weights;

import io.locsme.array.Manifold;
import io.locsme.beamform.state.StateIo;

/** Fixed weights toward the sector's centre. */
public final class DelayAndSum implements WeightRule {
  private final double[] weights;

  public DelayAndSum(Manifold manifold) {
    weights = manifold.subspace().presumed();
  }

  @Override
  public double[] weights() {
    return weights;
  }

  @Override
  public void transfer(StateIo io) {}
}
