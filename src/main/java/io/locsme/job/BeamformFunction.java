package io.locsme.job;

import io.locsme.array.BadInputException;
import io.locsme.wire.BlockParser;
import io.locsme.wire.Json;
import io.locsme.wire.Reject;
import io.locsme.wire.Status;
import io.locsme.wire.v1.BeamBlock;
import io.locsme.wire.v1.SnapshotBlock;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.api.common.state.MapState;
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

/** Keeps each array's state, and turns its blocks into beams, statuses and rejects. */
final class BeamformFunction extends KeyedProcessFunction<String, InputRecord, OutputRecord> {
  static final OutputTag<OutputRecord> STATUS =
      new OutputTag<>("status", Types.POJO(OutputRecord.class));
  static final OutputTag<OutputRecord> REJECTS =
      new OutputTag<>("rejects", Types.POJO(OutputRecord.class));

  private static final long serialVersionUID = 1;

  /**
   * Event time is not used, so this is reached only when bounded input ends, or on a draining stop.
   */
  private static final long END_OF_INPUT = Long.MAX_VALUE;

  private static final long CATCH_UP_MILLIS = Duration.ofHours(1).toMillis();

  private final ArrayDefaults defaults;
  private final long gapMillis;
  private final long expiryMillis;
  private final boolean passThrough;

  private transient ValueState<ArrayState> arrays;
  private transient MapState<Long, byte[]> waiting;
  private transient JobMetrics metrics;
  private transient long startedAt;

  BeamformFunction(
      ArrayDefaults defaults, Duration gapTimeout, Duration expiry, boolean passThrough) {
    this.defaults = defaults;
    this.gapMillis = gapTimeout.toMillis();
    this.expiryMillis = expiry.toMillis();
    this.passThrough = passThrough;
  }

  @Override
  public void open(OpenContext context) {
    arrays =
        getRuntimeContext()
            .getState(new ValueStateDescriptor<>("array", ArrayStateSerializer.INSTANCE));
    waiting =
        getRuntimeContext()
            .getMapState(
                new MapStateDescriptor<>(
                    "waiting", LongSerializer.INSTANCE, BytePrimitiveArraySerializer.INSTANCE));
    metrics = new JobMetrics(getRuntimeContext().getMetricGroup());
    startedAt = -1;
  }

  @Override
  public void processElement(InputRecord record, Context context, Collector<OutputRecord> beams)
      throws Exception {
    Outbox outbox = new Outbox(record.arrayId);
    SnapshotBlock block = null;
    String config = "";
    Reject.Code stage = record.arrayId.isEmpty() ? Reject.Code.BAD_KEY : Reject.Code.BAD_RECORD;
    try {
      if (!record.fault.isEmpty()) {
        throw new BadInputException(record.fault);
      }
      SnapshotBlock parsed = BlockParser.parse(record.arrayId, record.value);
      stage = Reject.Code.BAD_CONFIG;
      config = parsed.getConfig().isEmpty() ? "" : ModelCache.checked(parsed.getConfig());
      block = parsed;
    } catch (RuntimeException e) {
      outbox.reject(
          record.origin(),
          stage,
          e instanceof BadInputException bad
              ? bad.getMessage()
              : "the record cannot be read: " + e);
    }
    if (block != null) {
      long now = now(context.timerService());
      ArrayState state = Objects.requireNonNullElseGet(arrays.value(), ArrayState::new);
      state.lastHeard = now;
      new Sequencer(state, waiting, defaults, outbox, passThrough, now)
          .accept(block, config, record.origin());
      store(state, context.timerService());
    }
    send(outbox, context, beams);
  }

  @Override
  public void onTimer(long time, OnTimerContext context, Collector<OutputRecord> beams)
      throws Exception {
    ArrayState state = arrays.value();
    if (state == null) {
      return;
    }
    long now =
        Math.max(
            now(context.timerService()), context.timeDomain() == TimeDomain.EVENT_TIME ? 0 : time);
    boolean inputEnded = context.timeDomain() == TimeDomain.EVENT_TIME;
    boolean expired = !inputEnded && now >= expiresAt(state);
    Outbox outbox = new Outbox(context.getCurrentKey());
    Sequencer sequencer = new Sequencer(state, waiting, defaults, outbox, passThrough, now);
    for (StreamState stream : List.copyOf(state.streams.values())) {
      if (expired) {
        sequencer.close(stream, "the array fell silent and its state expired");
      } else if (inputEnded) {
        sequencer.drain(stream);
      } else if (stream.isHeld() && now >= givesUpAt(stream)) {
        sequencer.drainOverdue(stream, now - gapMillis);
      }
    }
    if (expired) {
      arrays.clear();
      waiting.clear();
      context.timerService().deleteEventTimeTimer(END_OF_INPUT);
    } else {
      state.timer = inputEnded ? state.timer : 0;
      store(state, context.timerService());
    }
    send(outbox, context, beams);
  }

  private long now(TimerService timers) {
    long now = timers.currentProcessingTime();
    startedAt = startedAt < 0 ? now : startedAt;
    return now;
  }

  /**
   * After a restore, overdue timers fire before the backlog is read. Both deadlines allow for that.
   */
  private long givesUpAt(StreamState stream) {
    return Math.max(stream.heldSince, startedAt) + gapMillis;
  }

  private long expiresAt(ArrayState state) {
    return Math.max(
        state.lastHeard + expiryMillis, startedAt + Math.min(expiryMillis, CATCH_UP_MILLIS));
  }

  /**
   * One timer serves all deadlines. It is moved only to fire sooner, so a steady stream never moves
   * it.
   */
  private void store(ArrayState state, TimerService timers) throws IOException {
    long due = expiresAt(state);
    for (StreamState stream : state.streams.values()) {
      if (stream.isHeld()) {
        due = Math.min(due, givesUpAt(stream));
        timers.registerEventTimeTimer(END_OF_INPUT);
      }
    }
    if (state.timer == 0 || due < state.timer) {
      timers.deleteProcessingTimeTimer(state.timer);
      timers.registerProcessingTimeTimer(due);
      state.timer = due;
    }
    arrays.update(state);
  }

  private void send(Outbox outbox, Context context, Collector<OutputRecord> beams) {
    metrics.count(outbox);
    for (BeamBlock beam : outbox.beams) {
      beams.collect(OutputRecord.of(outbox.arrayId, beam.toByteArray()));
    }
    for (Reject reject : outbox.rejects) {
      context.output(REJECTS, OutputRecord.of(outbox.arrayId, Json.bytes(reject)));
    }
    for (Status status : outbox.statuses) {
      context.output(STATUS, OutputRecord.of(outbox.arrayId, Json.bytes(status)));
    }
  }
}
