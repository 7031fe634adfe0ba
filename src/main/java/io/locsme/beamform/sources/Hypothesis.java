package io.locsme.beamform.sources;

import io.locsme.array.Direction;
import io.locsme.beamform.state.StateIo;
import java.io.IOException;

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

  /** Saves this one, or loads another, for a covariance of so many sources. */
  Hypothesis transfer(StateIo io, int rank) throws IOException {
    double[][] columns = io.columns(mixing, 2 * rank);
    boolean known = columns == mixing;
    Direction[] toward = new Direction[columns.length];
    for (int k = 0; k < toward.length; k++) {
      toward[k] =
          new Direction(
              io.field(known ? directions[k].azimuth() : 0),
              io.field(known ? directions[k].elevation() : 0));
    }
    double[] variances = known ? own : new double[columns.length];
    io.fill(variances);
    return new Hypothesis(columns, toward, variances, io.field(shared));
  }
}
