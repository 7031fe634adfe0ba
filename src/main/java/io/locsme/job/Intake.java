package io.locsme.job;

import io.locsme.array.ArraySpec;
import io.locsme.array.BadInputException;
import io.locsme.wire.Limits;
import io.locsme.wire.Reject;
import io.locsme.wire.Status;
import io.locsme.wire.v1.SnapshotBlock;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Files a new record under its stream: takes its configuration and its end, and drops repeats. */
final class Intake {
  /** Samples that are new, and where they belong. */
  record Placed(StreamOrder stream, long index, Arrival arrival) {}

  private final ArrayState state;
  private final Steering steering;
  private final List<Step> steps;
  private final long now;

  Intake(ArrayState state, Steering steering, List<Step> steps, long now) {
    this.state = state;
    this.steering = steering;
    this.steps = steps;
    this.now = now;
  }

  /** Null if the record holds no new samples. */
  @Nullable Placed accept(Arrival arrival) {
    SnapshotBlock block = arrival.block();
    int count = arrival.count();
    state.lastHeard = now;
    if (count == 0 && !arrival.config().isEmpty() && !(configure(arrival) && block.getEnd())) {
      return null;
    }
    if (isAfterEnd(arrival)) {
      return null;
    }
    StreamOrder stream = open(block.getStream());
    long index = block.hasIndex() ? block.getIndex() : stream.endOfKnown();
    if (block.getEnd()) {
      stream.progressAt = stream.isHeld() ? stream.progressAt : now;
      stream.end = index + count;
    }
    return count > 0 && isNew(stream, index, arrival) ? new Placed(stream, index, arrival) : null;
  }

  private boolean isAfterEnd(Arrival arrival) {
    SnapshotBlock block = arrival.block();
    Long length = state.finished.get(block.getStream());
    if (length == null || (!block.hasIndex() && arrival.count() > 0)) {
      return false;
    }
    steps.add(
        block.getIndex() + arrival.count() <= length
            ? new Step.Repeat(block.getStream(), false)
            : new Step.Refusal(
                arrival.origin(), Reject.Code.TOO_LATE, hasEnded(block.getStream())));
    return true;
  }

  private String hasEnded(String stream) {
    return "stream '"
        + stream
        + "' ended at snapshot "
        + state.finished.get(stream)
        + "; give each recording a new stream name";
  }

  private StreamOrder open(String name) {
    StreamOrder stream = state.orders.remove(name); // and put back as the newest
    if (stream == null) {
      state.finished.remove(name);
      stream = new StreamOrder(name);
      stream.config = state.config;
    }
    state.orders.put(name, stream);
    stream.lastHeard = now;
    return stream;
  }

  private boolean isNew(StreamOrder stream, long index, Arrival arrival) {
    long end = index + arrival.count();
    if (arrival.block().getLost() > 0) {
      return end > stream.next;
    }
    stream.channels = arrival.block().getChannels();
    stream.blockSnapshots = arrival.count();
    Map.Entry<Long, Long> gap = stream.gaps.lowerEntry(end);
    if (gap != null && gap.getValue() > index) {
      steps.add(
          new Step.Refusal(
              arrival.origin(),
              Reject.Code.TOO_LATE,
              "snapshots from "
                  + Math.max(index, gap.getKey())
                  + " came after they were declared missing; raise locsme.gap-timeout"));
    } else if (end <= stream.next) {
      steps.add(new Step.Repeat(stream.name, true));
    }
    return end > stream.next;
  }

  /** Takes a configuration that came without samples, and answers if asked. False if refused. */
  private boolean configure(Arrival arrival) {
    SnapshotBlock block = arrival.block();
    boolean asked = !block.getRequestId().isEmpty();
    StreamOrder target = block.hasIndex() ? state.orders.get(block.getStream()) : state.newest();
    StreamOrder live = target != null && target.hasHadSamples() && !target.silent ? target : null;
    Status.Outcome outcome = live == null ? Status.Outcome.STORED : Status.Outcome.APPLIED;
    String reason = null;
    try {
      if (asked || !block.hasIndex()) {
        steering.check(arrival.config());
      }
      // A producer may announce other channels, but a person who does has made a slip.
      if (asked && live != null && live.channels > 0) {
        ArraySpec.parse(arrival.config()).wiring().check(live.channels);
      }
      if (block.hasIndex()) {
        schedule(arrival, asked);
      } else {
        steering.onArrival(arrival.config());
      }
    } catch (BadInputException e) {
      outcome = Status.Outcome.REFUSED;
      reason = e.getMessage();
      steps.add(new Step.Refusal(arrival.origin(), Reject.Code.BAD_CONFIG, reason));
    }
    if (asked) {
      steps.add(
          new Step.Reply(
              live == null ? block.getStream() : live.name,
              new Status.Answer(block.getRequestId(), outcome, reason)));
    }
    return reason == null;
  }

  private void schedule(Arrival arrival, boolean asked) {
    String name = arrival.block().getStream();
    if (asked && state.finished.containsKey(name)) {
      throw new BadInputException(hasEnded(name));
    }
    if (state.finished.containsKey(name)) {
      if (!arrival.block().getEnd()) {
        isAfterEnd(arrival);
      }
      return;
    }
    StreamOrder stream = open(name);
    if (stream.scheduled.size() >= Limits.SCHEDULED_CONFIGS) {
      throw new BadInputException(
          "over "
              + Limits.SCHEDULED_CONFIGS
              + " configurations wait for their index; send this one later");
    }
    if (!steering.schedule(stream, arrival.block().getIndex(), arrival.config()) && asked) {
      throw new BadInputException(
          "another configuration has been in force since snapshot "
              + stream.configIndex
              + "; give a later index, or none");
    }
  }
}
