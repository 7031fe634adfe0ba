package io.locsme.job;

import io.locsme.wire.Reject;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.function.BooleanSupplier;
import java.util.function.LongSupplier;

/**
 * A turn of an array that is behind, as a transaction. The subtask's thread orders some records on
 * a copy of the array's state, and a worker filters them. Flink's state changes only at {@link
 * #commit}, in the call that sends the results. So a checkpoint never waits for a worker, and after
 * a restore the turn is simply taken again.
 */
final class WorkerTurn {
  /** A turn takes about this many slices, which makes up for copying the state. */
  private static final double MOST_SLICES = 4;

  /** These two bound the memory that a turn holds. */
  private static final long MOST_BYTES = 8 << 20;

  private static final int MOST_RECORDS = 1024;

  final ArrayState state;
  final Outbox outbox;

  /** The watermark when the turn began. */
  final long readThrough;

  private final Inbox inbox;
  private final Tickets.Staged tickets;
  private final List<Step> steps = new ArrayList<>();
  private CompletableFuture<?> work = CompletableFuture.completedFuture(null);
  private int records;
  private long keptBytes;
  private long bytes;
  private double slices;
  private boolean ranOutOfWork;

  WorkerTurn(String arrayId, ArrayState stored, Inbox inbox, Tickets tickets, long readThrough) {
    state = ArrayStateSerializer.INSTANCE.copy(stored);
    outbox = new Outbox(arrayId);
    this.inbox = inbox;
    this.tickets = new Tickets.Staged(tickets);
    this.readThrough = readThrough;
  }

  /** Those that the turn's ordering must use. */
  Tickets tickets() {
    return tickets;
  }

  /**
   * Orders the inbox's records as if each were coming now: first what was due by its watermark,
   * then the record. So an array that is behind gets the results that it would have had in time.
   */
  void order(Sequencer sequencer, BooleanSupplier timeIsUp) throws Exception {
    InboxEntry next = inbox.peek(0);
    do {
      if (!sequencer.advance(next == null ? readThrough : next.readThrough())) {
        if (next == null) {
          ranOutOfWork = true;
          return;
        }
        accept(sequencer, next);
        next = inbox.peek(records);
      }
      sequencer.takeSteps().forEach(this::add);
    } while (slices < MOST_SLICES
        && bytes < MOST_BYTES
        && records < MOST_RECORDS
        && !timeIsUp.getAsBoolean());
    sequencer.pause();
    sequencer.takeSteps().forEach(this::add);
  }

  private void accept(Sequencer sequencer, InboxEntry entry) throws Exception {
    records++;
    keptBytes += entry.keptBytes();
    InputRecord record = inbox.read(outbox.arrayId, entry);
    if (record == null) {
      outbox.reject(
          entry.origin(),
          Reject.Code.TOO_FAR_BEHIND,
          "Kafka deleted the record before its array had caught up; raise the topic's retention");
      return;
    }
    bytes += record.value.length;
    Arrival arrival = Arrival.parse(record, outbox);
    if (arrival != null) {
      sequencer.accept(arrival.withTime(entry.sentAt()), entry.arrivedAt());
      sequencer.advance(entry.readThrough()); // or the turn might end only to put it away again
    }
  }

  private void add(Step step) {
    steps.add(step);
    if (step instanceof Step.Filter filter) {
      long count = filter.to() - filter.from();
      slices += (double) count / filter.setup().model().slice();
      bytes += count * filter.arrival().block().getSamples().size() / filter.arrival().count();
    }
  }

  /** Each step is a task of its own, so that the arrays of one worker take turns. */
  void start(Workers workers, Processors processors, LongSupplier clock) {
    boolean costly =
        state.isCostly()
            || steps.stream()
                .anyMatch(
                    step ->
                        step instanceof Step.Filter filter && filter.setup().model().isCostly());
    Executor worker = costly ? workers.forCostly() : workers.forSmall();
    for (Step step : steps) {
      work =
          work.thenRunAsync(
              () ->
                  new StreamFilter(state.beams, processors, outbox, clock.getAsLong())
                      .apply(List.of(step)),
              worker);
    }
    work = work.thenRunAsync(() -> state.beams.values().forEach(StreamBeam::save), worker);
  }

  boolean isDone() {
    return work.isDone();
  }

  /**
   * Waits for the worker, and stores all but {@link #state}. Returns whether the array has caught
   * up.
   */
  boolean commit() throws Exception {
    try {
      work.get();
    } catch (ExecutionException e) {
      if (e.getCause() instanceof Error error) {
        throw error; // Flink must see an OutOfMemoryError as such
      }
      throw e;
    }
    tickets.commit();
    inbox.remove(outbox.arrayId, records, keptBytes);
    return ranOutOfWork && inbox.size() == 0;
  }
}
