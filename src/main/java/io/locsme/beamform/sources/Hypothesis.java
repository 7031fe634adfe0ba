package io.locsme.beamform.sources;

import io.locsme.array.Direction;

/**
 * One way to split a covariance into sources. Source k has the steering vector Ftₖ and the power
 * 1/‖tₖ‖², in units of the noise.
 *
 * @param mixing the columns tₖ of T
 * @param own νₖ, the variance of each source's own errors
 * @param shared ν_g, the variance of the sensors' errors
 */
record Hypothesis(double[][] mixing, Direction[] directions, double[] own, double shared) {
  static final Hypothesis NONE =
      new Hypothesis(new double[0][], new Direction[0], new double[0], 1);

  int size() {
    return mixing.length;
  }

  Hypothesis withVariances(double[] nextOwn, double nextShared) {
    return new Hypothesis(mixing, directions, nextOwn, nextShared);
  }
}
