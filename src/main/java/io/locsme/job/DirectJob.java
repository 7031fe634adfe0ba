package io.locsme.job;

import io.locsme.kafka.Origin;
import io.locsme.wire.Reject;
import io.locsme.wire.Status;
import io.locsme.wire.v1.BeamBlock;
import io.locsme.wire.v1.SnapshotBlock;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import org.apache.flink.metrics.SimpleCounter;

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

  /** Of blocks that come in order, only a loss before the first samples has to wait. */
  private final Map<String, Tickets> tickets = new HashMap<>();

  private final RecordRoom room = new RecordRoom(new Properties(), new SimpleCounter());
  private long offset;

  public Output process(String arrayId, SnapshotBlock block) {
    InputRecord record = InputRecord.of(arrayId, new Origin("", 0, offset++), block.toByteArray());
    Outbox outbox = new Outbox(arrayId);
    Arrival arrival = Arrival.parse(record, outbox);
    if (arrival != null) {
      long now = System.currentTimeMillis();
      ArrayState state = arrays.computeIfAbsent(arrayId, id -> new ArrayState());
      Sequencer sequencer =
          new Sequencer(
              arrayId,
              state,
              new BlockStore(tickets.computeIfAbsent(arrayId, id -> new Tickets.InMemory()), room),
              ArrayDefaults.NONE,
              DEADLINES,
              now);
      try {
        sequencer.accept(arrival, now);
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
