package io.locsme.beamform.separation;

import io.locsme.array.Direction;
import io.locsme.beamform.state.StateIo;
import java.io.IOException;

/** Chooses and applies the weights of each bin of a band. Sensors come with their gains evened. */
public interface SubbandWeights {
  /** y = wᴴx for each bin's snapshot, into {@code re, im} pairs. */
  void apply(double[][] snapshots, double[] beam, boolean learns);

  /**
   * Takes this as the wanted source's direction from now on.
   *
   * @param misfit the share of that direction's vector that the data are seen to lack
   */
  void steer(Direction direction, double misfit);

  /** Starts from what the array has learnt before this beam was added. */
  default void join() {}

  double[] weights(int bin);

  void transfer(StateIo io) throws IOException;
}
