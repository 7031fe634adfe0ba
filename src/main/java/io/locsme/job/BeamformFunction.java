package io.locsme.job;

import static java.util.Objects.requireNonNullElseGet;

import io.locsme.linalg.Kernels;
import io.locsme.wire.Json;
import io.locsme.wire.Limits;
import io.locsme.wire.Reject;
import io.locsme.wire.Status;
import io.locsme.wire.v1.BeamBlock;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Properties;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.api.common.functions.RuntimeContext;
import org.apache.flink.api.common.state.MapStateDescriptor;
import org.apache.flink.api.common.state.ValueState;
import org.apache.flink.api.common.state.ValueStateDescriptor;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.common.typeutils.base.LongSerializer;
import org.apache.flink.api.common.typeutils.base.array.BytePrimitiveArraySerializer;
import org.apache.flink.streaming.api.TimeDomain;
import org.apache.flink.streaming.api.TimerService;
import org.apache.flink.streaming.api.functions.KeyedProcessFunction;
import org.apache.flink.util.Collector;
import org.apache.flink.util.OutputTag;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps each array's state, and takes its records one way: parse, order, filter, send.
 *
 * <p>That happens within the call, unless the array is costly or has used up its {@linkplain Turns
 * turn}. It is then behind: its records queue in its {@link Inbox}, and are filtered in {@linkplain
 * WorkerTurn turns on a worker} until it has caught up.
 */
final class BeamformFunction extends KeyedProcessFunction<String, InputRecord, OutputRecord> {
  static final OutputTag<OutputRecord> STATUS =
      new OutputTag<>("status", Types.POJO(OutputRecord.class));
  static final OutputTag<OutputRecord> REJECTS =
      new OutputTag<>("rejects", Types.POJO(OutputRecord.class));

  private static final Logger LOG = LoggerFactory.getLogger(BeamformFunction.class);
  private static final long serialVersionUID = 2;

  /** An array that was heard within this time would notice if the subtask were held up. */
  private static final long LATELY_MILLIS = 60_000;

  /** A worker is looked at again after this share of the time that it has had. */
  private static final double POLL_SHARE = 1.0 / 16;

  private final ArrayDefaults defaults;
  private final Timeouts timeouts;
  private final Processors processors;
  private final Properties kafka;

  /** Null in a job that an earlier release submitted, and that high availability has kept. */
  private final Workers.@Nullable Factory workerFactory;

  private transient ValueState<ArrayState> arrays;
  private transient Tickets tickets;
  private transient RecordRoom room;
  private transient Inbox inbox;
  private transient JobMetrics metrics;
  private transient Turns turns;
  private transient Workers workers;
  private transient Map<String, Running> running;
  private transient @Nullable Deadlines deadlines;

  /** The last array to be heard while it was not behind, and when that was. */
  private transient @Nullable String lastInTime;

  private transient long lastInTimeAt;

  /** A turn that a worker has, and when the subtask looks at it. */
  private static final class Running {
    final WorkerTurn turn;
    final long startedAt;

    /** What the subtask's own thread spent on it, until it has booked as much for the next. */
    long unbookedMillis;

    long timer;

    Running(WorkerTurn turn, long startedAt, long unbookedMillis) {
      this.turn = turn;
      this.startedAt = startedAt;
      this.unbookedMillis = unbookedMillis;
    }
  }

  BeamformFunction(
      ArrayDefaults defaults,
      Timeouts timeouts,
      Processors processors,
      Properties kafka,
      Workers.Factory workerFactory) {
    this.defaults = defaults;
    this.timeouts = timeouts;
    this.processors = processors;
    this.kafka = kafka;
    this.workerFactory = workerFactory;
  }

  @Override
  public void open(OpenContext context) {
    LOG.info("Beamforming kernels: {}", Kernels.CHOSEN.description());
    RuntimeContext runtime = getRuntimeContext();
    arrays = runtime.getState(new ValueStateDescriptor<>("array", ArrayStateSerializer.INSTANCE));
    tickets =
        new Tickets.InState(
            runtime.getMapState(
                new MapStateDescriptor<>(
                    "waiting", LongSerializer.INSTANCE, BytePrimitiveArraySerializer.INSTANCE)));
    metrics = new JobMetrics(runtime.getMetricGroup());
    room = new RecordRoom(kafka, metrics.rereads);
    inbox = new Inbox(runtime, room);
    metrics.watch(inbox);
    turns = new Turns(timeouts.turn());
    workers = workerFactory == null ? Workers.threads() : workerFactory.make();
    running = new HashMap<>();
  }

  @Override
  public void close() {
    if (workers != null) {
      workers.close();
      room.close();
    }
  }

  @Override
  public void processElement(InputRecord record, Context context, Collector<OutputRecord> beams)
      throws Exception {
    Call call = new Call(context, beams);
    if (!record.fault.isEmpty()) {
      Arrival.parse(record, call.outbox);
    } else if (inbox.isOpen()) {
      call.enqueue(record);
    } else {
      call.takeTurn(record);
    }
    call.end();
  }

  @Override
  public void onTimer(long time, OnTimerContext context, Collector<OutputRecord> beams)
      throws Exception {
    Call call = new Call(context, beams);
    if (!inbox.isOpen()) {
      call.takeTurn(null);
    } else if (context.timeDomain() == TimeDomain.PROCESSING_TIME) {
      call.poll();
    } else if (time == Deadlines.END_OF_INPUT) {
      call.nextWorkerTurn();
    }
    call.end();
  }

  /** What the subtask does for one array, after a record or a timer. */
  private final class Call {
    private final Context context;
    private final Collector<OutputRecord> beams;
    private final TimerService timers;
    private final String arrayId;
    private final Outbox outbox;
    private final Deadlines limits;
    private final long readThrough;
    private final long start;
    private final long sentAt;

    Call(Context context, Collector<OutputRecord> beams) {
      this.context = context;
      this.beams = beams;
      timers = context.timerService();
      arrayId = context.getCurrentKey();
      outbox = new Outbox(arrayId);
      readThrough = timers.currentWatermark();
      sentAt = Objects.requireNonNullElse(context.timestamp(), 0L);
      start = now();
      deadlines = deadlines == null ? new Deadlines(timeouts, start) : deadlines;
      limits = deadlines;
    }

    private long now() {
      return timers.currentProcessingTime();
    }

    private Sequencer sequencer(ArrayState state, Tickets itsTickets) {
      return new Sequencer(
          arrayId, state, new BlockStore(itsTickets, room), defaults, limits, start);
    }

    /** For an array that is not behind. The record is null after a timer. */
    void takeTurn(@Nullable InputRecord record) throws Exception {
      long overAt = turns.begin(arrayId, record == null ? 0 : record.value.length, start);
      if (record != null) {
        lastInTime = arrayId;
        lastInTimeAt = start;
      }
      ArrayState stored = arrays.value();
      if (stored != null && stored.isCostly()) {
        inbox.open(arrayId);
        if (record != null) {
          inbox.add(record, sentAt, start, readThrough);
        }
        startWorkerTurn(stored, start);
        return;
      }
      Arrival arrival = record == null ? null : Arrival.parse(record, outbox);
      if (stored != null || arrival != null || now() >= overAt) {
        work(requireNonNullElseGet(stored, ArrayState::new), arrival, overAt);
      }
      turns.charge(arrayId, now() - start);
    }

    private void work(ArrayState state, @Nullable Arrival arrival, long overAt) throws Exception {
      Sequencer sequencer = sequencer(state, tickets).stoppingAtCostlyWork();
      if (arrival != null) {
        sequencer.accept(arrival.withTime(sentAt), start);
      }
      boolean more;
      boolean over;
      do {
        more = sequencer.advance(readThrough);
        filter(state, sequencer.takeSteps());
        over = now() >= overAt;
      } while (more && !over);
      if (!over && !sequencer.hasStopped()) {
        settle(state, readThrough);
        return;
      }
      metrics.pauses.inc(over ? 1 : 0);
      sequencer.pause();
      filter(state, sequencer.takeSteps());
      arrays.update(state);
      inbox.open(arrayId);
      startWorkerTurn(state, now());
    }

    private void filter(ArrayState state, List<Step> steps) {
      if (!steps.isEmpty()) {
        new StreamFilter(state.beams, processors, outbox, now()).apply(steps);
      }
    }

    /**
     * Stores an array that has nothing left to do at this watermark. One timer serves all its
     * deadlines. It is moved only to fire sooner, so a steady stream seldom moves it.
     */
    private void settle(ArrayState state, long watermark) throws IOException {
      if (limits.hasExpired(state, watermark)) {
        timers.deleteEventTimeTimer(state.timer);
        arrays.clear();
        return;
      }
      if (watermark < Deadlines.END_OF_INPUT) {
        long due = Math.max(limits.earliest(state), watermark + 1);
        if (state.timer == 0 || state.timer <= watermark || due < state.timer) {
          timers.deleteEventTimeTimer(state.timer);
          timers.registerEventTimeTimer(due);
          state.timer = due;
        }
      }
      arrays.update(state);
    }

    /** A full inbox slows the subtask down, unless arrays that keep up would suffer from that. */
    void enqueue(InputRecord record) throws Exception {
      boolean othersKeepUp =
          !arrayId.equals(lastInTime)
              && start - lastInTimeAt < LATELY_MILLIS
              && readThrough >= limits.startedAt();
      if (othersKeepUp && inbox.size() >= Limits.RECORDS_BEHIND) {
        outbox.reject(
            record.origin(),
            Reject.Code.TOO_FAR_BEHIND,
            "the array is "
                + inbox.size()
                + " records behind; send more slowly, or use fewer sensors or beams");
        return;
      }
      inbox.add(record, sentAt, start, readThrough);
      while (inbox.isOpen() && inbox.size() > Limits.RECORDS_BEHIND) {
        nextWorkerTurn();
      }
    }

    void poll() throws Exception {
      Running current = running.get(arrayId);
      long due = start;
      if (current != null && !current.turn.isDone()) {
        due += 1 + Math.min(turns.length(), (long) (POLL_SHARE * (start - current.startedAt)));
      } else if (current != null && current.unbookedMillis > 0) {
        due = turns.book(current.unbookedMillis, start);
        current.unbookedMillis = 0;
      }
      if (current != null && due > start) {
        wakeAt(current, due);
      } else {
        nextWorkerTurn();
      }
    }

    private void wakeAt(Running current, long time) {
      timers.deleteProcessingTimeTimer(current.timer);
      timers.registerProcessingTimeTimer(time);
      current.timer = time;
    }

    /** Waits for the running turn and commits it. After a restore there is none. */
    void nextWorkerTurn() throws Exception {
      Running current = running.remove(arrayId);
      if (current == null) {
        startWorkerTurn(requireNonNullElseGet(arrays.value(), ArrayState::new), start);
        return;
      }
      timers.deleteProcessingTimeTimer(current.timer);
      ArrayState state = current.turn.state;
      boolean caughtUp = current.turn.commit();
      long since = now();
      if (caughtUp) {
        inbox.close(arrayId);
        timers.deleteEventTimeTimer(Deadlines.END_OF_INPUT);
        timers.deleteEventTimeTimer(state.timer); // it may have fired unheeded
        state.timer = 0;
        settle(state, current.turn.readThrough);
      } else {
        arrays.update(state);
        startWorkerTurn(state, since);
      }
      send(current.turn.outbox);
    }

    private void startWorkerTurn(ArrayState stored, long since) throws Exception {
      WorkerTurn turn = new WorkerTurn(arrayId, stored, inbox, tickets, readThrough);
      turn.order(sequencer(turn.state, turn.tickets()), () -> now() - since >= turns.length());
      turn.start(workers, processors, timers::currentProcessingTime);
      Running current = new Running(turn, now(), now() - since);
      running.put(arrayId, current);
      wakeAt(current, current.startedAt + 1);
      timers.registerEventTimeTimer(Deadlines.END_OF_INPUT); // which must wait for the array
    }

    /** Sending comes last, so that a slow sink is not charged to an array. */
    void end() {
      send(outbox);
      turns.end(now());
    }

    private void send(Outbox results) {
      metrics.count(results);
      for (BeamBlock beam : results.beams) {
        beams.collect(OutputRecord.of(arrayId, beam.toByteArray()));
      }
      for (Reject reject : results.rejects) {
        context.output(REJECTS, OutputRecord.of(arrayId, Json.bytes(reject)));
      }
      for (Status status : results.statuses) {
        context.output(STATUS, OutputRecord.of(arrayId, Json.bytes(status)));
      }
    }
  }
}
