package io.locsme.beamform.fit;

import io.locsme.beamform.state.StateIo;
import java.io.IOException;

/**
 * A moving source's way along one angle, in degrees from where the fit has it.
 *
 * @param offset where the last hop showed it
 * @param variance that of the offset; infinite if it could not be seen
 * @param lead where it is expected in the middle of the next hop
 * @param spread the mean square by which it will be off that during the hop
 */
record Course(double offset, double variance, double lead, double spread) {
  static final Course UNSEEN = new Course(0, Double.POSITIVE_INFINITY, 0, 0);

  boolean isSeen() {
    return Double.isFinite(variance);
  }

  Course transfer(StateIo io) throws IOException {
    return new Course(io.field(offset), io.field(variance), io.field(lead), io.field(spread));
  }
}
