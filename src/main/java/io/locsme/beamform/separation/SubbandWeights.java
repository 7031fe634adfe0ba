package io.locsme.beamform.separation;

import io.locsme.array.Direction;

/**
 * Chooses and applies the weights of each bin of a band. The snapshots have been divided by the
 * sensors' calibrated gains.
 */
public interface SubbandWeights {
  /** Each kind has a record of its own. */
  interface State {}

  /**
   * Works out y = wᴴx for each bin's snapshot, into {@code re, im} pairs. A kind that needs no
   * other beam also learns from them here, if it may.
   */
  void apply(double[][] snapshots, double[] beam, boolean learns);

  /**
   * Learns from the same frame, once all beams have been applied to it.
   *
   * @param others for each bin, how likely it is to belong to the source of another beam
   * @param crowded whether there are several interferers
   */
  default void learn(double[][] snapshots, double[] beam, double[] others, boolean crowded) {}

  /**
   * Takes this as the wanted source's direction from now on.
   *
   * @param misfit the share of that direction's vector that the data are seen to lack
   */
  void steer(Direction direction, double misfit);

  /** Starts from what the array has learnt before this beam was added. */
  default void join() {}

  /** Whether the beam is known to hold no sound that comes and goes. */
  default boolean isSteady() {
    return false;
  }

  double[] weights(int bin);

  State state();

  void restore(State state);
}
