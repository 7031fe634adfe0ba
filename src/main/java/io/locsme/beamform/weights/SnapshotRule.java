package io.locsme.beamform.weights;

import io.locsme.array.Manifold;
import io.locsme.beamform.state.StateIo;
import java.io.IOException;

/** A rule that learns from every snapshot, starting from the weights of delay-and-sum. */
abstract class SnapshotRule implements WeightRule {
  /** The unit steering vector of the sector's centre. */
  final double[] presumed;

  final double[] weights;

  SnapshotRule(Manifold manifold) {
    presumed = manifold.subspace().presumed();
    weights = presumed.clone();
  }

  @Override
  public final double[] weights() {
    return weights;
  }

  /** Takes these weights, scaled for unit gain on a. */
  final void adopt(double[] w, double[] a) {
    System.arraycopy(WeightRule.withUnitGain(w, a), 0, weights, 0, weights.length);
  }

  @Override
  public final boolean adaptsEachSnapshot() {
    return true;
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    io.fill(weights);
  }
}
