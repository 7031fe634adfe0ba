package io.locsme.job;

import java.io.DataInput;
import java.io.IOException;
import java.util.Map;

/**
 * Reads version 2 of the stored state: version 1's fields, and then its own. Its timer counts in
 * watermarks, and its map state also holds pages of waiting blocks.
 */
final class ArrayStateV2 {
  private ArrayStateV2() {}

  static ArrayState read(DataInput in) throws IOException {
    ArrayState state = ArrayStateV1.read(in);
    in.readLong(); // when a rest ends; its timer still fires, and the array goes on
    for (StreamOrder stream : state.orders.values()) {
      StreamBeam beam = state.beamOf(stream);
      stream.carried = ArrayStateV1.readConfig(state.config, in);
      stream.offered = ArrayStateV1.readConfig(state.config, in);
      stream.lastHeard = in.readLong();
      stream.channels = in.readInt();
      stream.blockSnapshots = in.readInt();
      stream.silent = in.readBoolean();
      beam.silent = in.readBoolean();
      beam.gapFrom = in.readLong();
      beam.gapTo = in.readLong();
      stream.waiting.keptBytes = in.readLong();
      for (int left = in.readInt(); left > 0; left--) {
        stream.waiting.pages.add(
            new WaitingBlocks.Page(in.readLong(), in.readLong(), in.readLong()));
      }
    }
    return state;
  }

  /** Fills in what version 1 lacks. Its processing-time timer still fires, and sets the new one. */
  static ArrayState migrated(ArrayState state) {
    state.timer = 0;
    for (StreamOrder stream : state.orders.values()) {
      stream.lastHeard = state.lastHeard;
      stream.waiting.keptBytes =
          stream.waiting.front.values().stream().mapToLong(WaitingBlocks.Block::bytes).sum();
      Map.Entry<Long, Long> gap = stream.gaps.lastEntry();
      if (gap != null) {
        state.beamOf(stream).gapFrom = gap.getKey();
        state.beamOf(stream).gapTo = gap.getValue();
      }
    }
    return state;
  }
}
