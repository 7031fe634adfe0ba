package io.locsme.beamform.weights;

import io.locsme.array.Manifold;
import org.jspecify.annotations.Nullable;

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
  public @Nullable State state() {
    return null;
  }

  @Override
  public void restore(State state) {}
}
