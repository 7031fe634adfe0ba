package io.locsme.job;

import io.locsme.wire.Reject;
import io.locsme.wire.Status;
import io.locsme.wire.v1.BeamBlock;
import io.locsme.wire.v1.SnapshotBlock;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * The job's ordering and filtering in the caller's thread, with no Kafka and no Flink. It waits for
 * nothing, so each array's blocks must come in order.
 */
public final class DirectJob {
  /** What the job would have written to its three topics. */
  public record Output(List<BeamBlock> beams, List<Status> statuses, List<Reject> rejects) {}

  /** They do not matter, because at the end of the input every wait has run out. */
  private static final Deadlines DEADLINES = new Deadlines(new Timeouts(1, 1, 1, 1), 0);

  private final Map<String, ArrayState> arrays = new HashMap<>();
  private final Map<String, BlockStore> stores = new HashMap<>();
  private long offset;

  public Output process(String arrayId, SnapshotBlock block) {
    InputRecord record = new InputRecord();
    record.arrayId = arrayId;
    record.offset = offset++;
    record.value = block.toByteArray();
    Outbox outbox = new Outbox(arrayId);
    Arrival arrival = Arrival.parse(record, outbox);
    if (arrival != null) {
      long now = System.currentTimeMillis();
      ArrayState state = arrays.computeIfAbsent(arrayId, id -> new ArrayState());
      Sequencer sequencer =
          new Sequencer(
              arrayId,
              state,
              stores.computeIfAbsent(arrayId, id -> BlockStore.inMemory()),
              ArrayDefaults.NONE,
              DEADLINES,
              now);
      try {
        sequencer.accept(arrival);
        do {
          new StreamFilter(state.beams, Processors.BEAMFORMERS, outbox, now)
              .apply(sequencer.takeSteps());
        } while (sequencer.advance(Deadlines.END_OF_INPUT));
      } catch (Exception e) {
        throw new IllegalStateException(
            "the block of " + arrayId + " could not be put in order", e);
      }
    }
    return new Output(outbox.beams, outbox.statuses, outbox.rejects);
  }
}
