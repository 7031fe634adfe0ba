package io.locsme.job;

import io.locsme.array.BadInputException;
import io.locsme.beamform.Warning;
import io.locsme.job.Intake.Placed;
import io.locsme.wire.Limits;
import io.locsme.wire.Reject;
import io.locsme.wire.Samples;
import io.locsme.wire.v1.SnapshotBlock;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Puts one array's blocks in order, and turns them into steps for the filter. It works a little at
 * a time: {@link #accept} a record, {@link #advance} for as long as there is time, then {@link
 * #pause}.
 */
final class Sequencer {
  private static final int REMEMBERED_STREAMS = 8;

  private final String arrayId;
  private final ArrayState state;
  private final BlockStore store;
  private final Steering steering;
  private final Deadlines deadlines;
  private final List<Step> steps = new ArrayList<>();

  /** When the last record came. */
  private long now;

  private boolean stopsAtCostlyWork;
  private boolean stopped;

  /** The block whose turn has come. */
  private @Nullable Placed inHand;

  Sequencer(
      String arrayId,
      ArrayState state,
      BlockStore store,
      ArrayDefaults defaults,
      Deadlines deadlines,
      long now) {
    this.arrayId = arrayId;
    this.state = state;
    this.store = store;
    this.steering = new Steering(state, defaults, arrayId);
    this.deadlines = deadlines;
    this.now = now;
  }

  /** For the subtask's own thread: it does not advance into a block whose model is costly. */
  Sequencer stoppingAtCostlyWork() {
    stopsAtCostlyWork = true;
    return this;
  }

  /** Whether such a block is in hand. */
  boolean hasStopped() {
    return stopped;
  }

  /** The steps since it was last asked. */
  List<Step> takeSteps() {
    List<Step> taken = List.copyOf(steps);
    steps.clear();
    return taken;
  }

  void accept(Arrival arrival, long arrivedAt) throws Exception {
    now = arrivedAt;
    Placed placed = new Intake(state, steering, steps, now).accept(arrival);
    if (placed == null) {
      return;
    }
    StreamOrder stream = placed.stream();
    if (placed.index() <= stream.next) {
      steering.carry(stream, placed.index(), arrival.config());
      if (!steering.inForce(stream).isEmpty()) {
        stream.progressAt = now;
        inHand = placed;
        return;
      }
    } else if (stream.offered.isEmpty() && steering.inForce(stream).isEmpty()) {
      stream.offered = arrival.config();
    }
    shelve(placed);
  }

  /** Leaves the rest of the block in hand waiting. */
  void pause() throws Exception {
    if (inHand != null) {
      shelve(inHand);
      inHand = null;
    }
  }

  private void shelve(Placed placed) throws Exception {
    StreamOrder stream = placed.stream();
    repeats(stream, store.add(state, stream.waiting, placed.arrival(), placed.index(), now));
  }

  private void repeats(StreamOrder stream, int count) {
    steps.addAll(Collections.nCopies(count, new Step.Repeat(stream.name, true)));
  }

  /**
   * Does the next thing, given that all that Kafka held at this time has come. False if there is
   * none. Waits run out last, and the earliest first, so that the result does not depend on how
   * often this is called.
   */
  boolean advance(long readThrough) throws Exception {
    if (inHand != null) {
      passOn(inHand);
      return !stopped;
    }
    if (advanceAt(Long.MIN_VALUE)) {
      return true;
    }
    long earliest = readThrough == Deadlines.END_OF_INPUT ? readThrough : deadlines.earliest(state);
    return earliest <= readThrough && advanceAt(earliest);
  }

  private boolean advanceAt(long readThrough) throws Exception {
    boolean crowded = state.isCrowded();
    boolean full = state.waitingBlocks() > Limits.WAITING_BLOCKS;
    for (StreamOrder stream : state.orders.values()) {
      boolean overdue = crowded || full || readThrough >= deadlines.givesUpAt(stream);
      if (advance(stream, overdue)) {
        return true;
      }
      if (crowded) {
        break;
      }
    }
    if (state.orders.size() > Limits.OPEN_STREAMS
        && (crowded || readThrough >= deadlines.closesAt(state))) {
      return abandonOldest("newer streams took its place");
    }
    StreamOrder newest = state.newest();
    if (newest != null
        && readThrough < Deadlines.END_OF_INPUT
        && readThrough >= deadlines.silentAt(newest)) {
      newest.silent = true;
      steps.add(new Step.Silence(newest.name, newest.lastHeard));
      return true;
    }
    return deadlines.hasExpired(state, readThrough)
        && abandonOldest("the array fell silent and its state expired");
  }

  /**
   * Does the next thing toward closing a stream whose producer never did. False if there is none.
   */
  private boolean abandonOldest(String why) throws Exception {
    if (state.orders.isEmpty()) {
      return false;
    }
    if (!advance(state.oldest(), true)) {
      String name = state.oldest().name; // it may start afresh under the same name
      state.orders.remove(name);
      steps.add(
          new Step.End(
              name,
              List.of(
                  Warning.Code.STREAM_ABANDONED.warning(
                      "The stream was closed without an end, because %s.", why))));
    }
    return true;
  }

  private boolean advance(StreamOrder stream, boolean overdue) throws Exception {
    boolean due = !stream.waiting.isEmpty() && stream.waiting.first().index() <= stream.next;
    if (due && !steering.inForce(stream).isEmpty()) {
      pickUp(stream);
    } else if (stream.end >= 0 && stream.next >= stream.end) {
      finish(stream);
    } else if (!overdue || !stream.isHeld()) {
      return false;
    } else if (due) {
      steering.fallBack(stream);
      pickUp(stream);
    } else {
      long resume = stream.waiting.isEmpty() ? stream.end : stream.waiting.first().index();
      skip(stream, stream.end < 0 ? resume : Math.min(resume, stream.end));
    }
    return true;
  }

  private void skip(StreamOrder stream, long index) {
    stream.skipTo(index);
    steps.add(new Step.Gap(stream.name, index));
  }

  private void pickUp(StreamOrder stream) throws Exception {
    WaitingBlocks.Block first = stream.waiting.first();
    boolean repeat = first.index() + first.count() <= stream.next;
    Arrival arrival = repeat ? null : store.read(arrayId, stream.name, first);
    repeats(stream, store.removeFirst(state, stream.waiting) + (repeat ? 1 : 0));
    if (arrival != null) {
      steering.carry(stream, first.index(), arrival.config());
      passOn(new Placed(stream, first.index(), arrival));
    }
  }

  /** Passes on a slice of the block under the configuration in force, or refuses the block. */
  private void passOn(Placed placed) {
    StreamOrder stream = placed.stream();
    Arrival arrival = placed.arrival();
    long end = placed.index() + arrival.count();
    inHand = null;
    if (arrival.block().getLost() > 0) {
      skip(stream, stream.end < 0 ? end : Math.min(end, stream.end));
      return;
    }
    stream.silent = false;
    String config = steering.inForce(stream);
    if (config.isEmpty()) {
      steps.add(
          new Step.Refusal(
              arrival.origin(),
              Reject.Code.UNKNOWN_ARRAY,
              "no configuration came for this array; send one with 'locsme configure', or add it to"
                  + " the job's defaults"));
      skip(stream, end);
      return;
    }
    Setup setup = admit(stream, config, arrival);
    if (setup != null && stopsAtCostlyWork && setup.model().isCostly()) {
      stopped = true;
      inHand = placed;
    } else if (setup != null) {
      long to = Math.min(end, stream.next + setup.model().slice());
      to = stream.scheduled.isEmpty() ? to : Math.min(to, stream.scheduled.firstKey());
      steps.add(
          new Step.Filter(
              stream.name, setup, arrival, placed.index(), stream.next, to, to == stream.end));
      stream.setup = setup;
      stream.next = to;
      inHand = to < end ? placed : null;
    } else if (arrival.block().getEnd() && !arrival.block().hasIndex()) {
      stream.end = stream.next;
    }
  }

  /**
   * Null if the block is refused. Its place then stays open for a good copy, until the gap timeout.
   */
  private @Nullable Setup admit(StreamOrder stream, String config, Arrival arrival) {
    SnapshotBlock block = arrival.block();
    Reject.Code stage = Reject.Code.WRONG_SHAPE;
    try {
      if (stream.setup != null
          && stream.setup.key().sound() != Samples.isSound(block.getFormat())) {
        throw new BadInputException(
            "the stream changed between complex and real samples; start a new stream");
      }
      stage = Reject.Code.BAD_CONFIG;
      Setup setup = Steering.setupFor(stream, config, block);
      stage = Reject.Code.WRONG_SHAPE;
      setup.model().spec().wiring().check(block.getChannels());
      return setup;
    } catch (BadInputException e) {
      steps.add(new Step.Refusal(arrival.origin(), stage, e.getMessage()));
    } catch (RuntimeException e) {
      steps.add(
          new Step.Refusal(
              arrival.origin(),
              Reject.Code.INTERNAL_ERROR,
              "the configuration cannot be used (" + e + "); please report this"));
    }
    return null;
  }

  private void finish(StreamOrder stream) throws Exception {
    if (!stream.waiting.isEmpty()) {
      steps.add(
          new Step.Refusal(
              stream.waiting.first().origin(),
              Reject.Code.TOO_LATE,
              "the block lies beyond the end of its stream, at "
                  + stream.end
                  + "; check the indices"));
      repeats(stream, store.removeFirst(state, stream.waiting));
      return;
    }
    steps.add(new Step.End(stream.name, List.of()));
    state.orders.remove(stream.name);
    if (!stream.name.isEmpty()) { // the unnamed stream may be used again
      state.finished.put(stream.name, stream.next);
    }
    if (state.finished.size() > REMEMBERED_STREAMS) {
      state.finished.remove(state.finished.keySet().iterator().next());
    }
  }
}
