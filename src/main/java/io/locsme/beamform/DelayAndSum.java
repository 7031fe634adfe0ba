package io.locsme.beamform;

import io.locsme.array.Manifold;

/** Fixed weights toward the sector's centre. */
final class DelayAndSum implements WeightRule {
  private final double[] weights;

  DelayAndSum(Manifold manifold) {
    weights = manifold.subspace().presumed();
  }

  @Override
  public double[] weights() {
    return weights;
  }

  @Override
  public void transfer(StateIo io) {}
}
