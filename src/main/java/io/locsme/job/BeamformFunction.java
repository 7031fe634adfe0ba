package io.locsme.job;

import io.locsme.kafka.Rereader;
import io.locsme.linalg.Kernels;
import io.locsme.wire.Json;
import io.locsme.wire.Reject;
import io.locsme.wire.Status;
import io.locsme.wire.v1.BeamBlock;
import io.locsme.wire.v1.SnapshotBlock;
import java.io.IOException;
import java.util.List;
import java.util.Objects;
import java.util.Properties;
import org.apache.flink.api.common.functions.OpenContext;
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

/** Keeps each array's state, and takes its records one way: parse, order, filter, send. */
final class BeamformFunction extends KeyedProcessFunction<String, InputRecord, OutputRecord> {
  static final OutputTag<OutputRecord> STATUS =
      new OutputTag<>("status", Types.POJO(OutputRecord.class));
  static final OutputTag<OutputRecord> REJECTS =
      new OutputTag<>("rejects", Types.POJO(OutputRecord.class));

  private static final Logger LOG = LoggerFactory.getLogger(BeamformFunction.class);
  private static final long serialVersionUID = 2;

  private final ArrayDefaults defaults;
  private final Timeouts timeouts;
  private final Processors processors;
  private final Properties kafka;

  private transient ValueState<ArrayState> arrays;
  private transient BlockStore store;
  private transient JobMetrics metrics;
  private transient Turns turns;
  private transient @Nullable Deadlines deadlines;

  BeamformFunction(
      ArrayDefaults defaults, Timeouts timeouts, Processors processors, Properties kafka) {
    this.defaults = defaults;
    this.timeouts = timeouts;
    this.processors = processors;
    this.kafka = kafka;
  }

  @Override
  public void open(OpenContext context) {
    LOG.info("Beamforming kernels: {}", Kernels.CHOSEN.description());
    arrays =
        getRuntimeContext()
            .getState(new ValueStateDescriptor<>("array", ArrayStateSerializer.INSTANCE));
    metrics = new JobMetrics(getRuntimeContext().getMetricGroup());
    store =
        BlockStore.inState(
            getRuntimeContext()
                .getMapState(
                    new MapStateDescriptor<>(
                        "waiting", LongSerializer.INSTANCE, BytePrimitiveArraySerializer.INSTANCE)),
            new Rereader(kafka),
            metrics.rereads);
    turns = new Turns(timeouts.turn());
  }

  @Override
  public void close() {
    if (store != null) {
      store.close();
    }
  }

  @Override
  public void processElement(InputRecord record, Context context, Collector<OutputRecord> beams)
      throws Exception {
    long now = context.timerService().currentProcessingTime();
    turns.heard(record.arrayId, now);
    Outbox outbox = new Outbox(record.arrayId);
    Arrival arrival = Arrival.parse(record, outbox);
    if (arrival == null) {
      send(outbox, context, beams);
      return;
    }
    Turn turn =
        new Turn(
            Objects.requireNonNullElseGet(arrays.value(), ArrayState::new), context, beams, now);
    turn.sequencer.accept(arrival);
    // What follows such an end could not be told from the stream that it ends.
    SnapshotBlock block = arrival.block();
    turn.take(block.getEnd() && (block.getStream().isEmpty() || !block.hasIndex()));
  }

  @Override
  public void onTimer(long time, OnTimerContext context, Collector<OutputRecord> beams)
      throws Exception {
    ArrayState state = arrays.value();
    if (state == null) {
      return;
    }
    long now = context.timerService().currentProcessingTime();
    if (context.timeDomain() == TimeDomain.PROCESSING_TIME) {
      state.restsUntil = time >= state.restsUntil ? 0 : state.restsUntil;
    } else if (time == state.timer) {
      state.timer = 0;
    }
    new Turn(state, context, beams, now).take(false);
  }

  /** One array's use of the subtask, after a record or a timer. */
  private final class Turn {
    private final ArrayState state;
    private final Context context;
    private final Collector<OutputRecord> beams;
    private final TimerService timers;
    private final Deadlines limits;
    private final Sequencer sequencer;
    private final long readThrough;
    private final long start;

    Turn(ArrayState state, Context context, Collector<OutputRecord> beams, long start) {
      this.state = state;
      this.context = context;
      this.beams = beams;
      this.start = start;
      timers = context.timerService();
      readThrough = timers.currentWatermark();
      deadlines = deadlines == null ? new Deadlines(timeouts, start) : deadlines;
      limits = deadlines;
      sequencer = new Sequencer(context.getCurrentKey(), state, store, defaults, limits, start);
    }

    void take(boolean toTheEnd) throws Exception {
      boolean unlimited = toTheEnd || readThrough == Deadlines.END_OF_INPUT;
      boolean rests = state.restsUntil > 0;
      boolean over = rests;
      while ((unlimited || !over || sequencer.isOverfull()) && sequencer.advance(readThrough)) {
        filterAndSend();
        over |= turns.isOver(start, timers.currentProcessingTime());
      }
      sequencer.pause();
      filterAndSend();
      if (readThrough == Deadlines.END_OF_INPUT) {
        arrays.update(state);
      } else if (!over && readThrough >= limits.expiresAt(state)) {
        forget();
      } else {
        if (over && !rests) {
          metrics.pauses.inc();
          state.restsUntil = turns.restUntil(start, timers.currentProcessingTime());
          timers.registerProcessingTimeTimer(state.restsUntil);
        }
        keep();
      }
    }

    private void filterAndSend() {
      List<Step> steps = sequencer.takeSteps();
      if (!steps.isEmpty()) {
        Outbox outbox = new Outbox(context.getCurrentKey());
        new StreamFilter(state.beams, processors, outbox, timers.currentProcessingTime())
            .apply(steps);
        send(outbox, context, beams);
      }
    }

    private void forget() throws Exception {
      while (sequencer.abandonOldest("the array fell silent and its state expired")) {
        filterAndSend();
      }
      timers.deleteEventTimeTimer(state.timer);
      arrays.clear();
    }

    /**
     * One timer serves all deadlines. It is moved only to fire sooner, so a steady stream seldom
     * moves it.
     */
    private void keep() throws IOException {
      long due = Math.max(limits.earliest(state), readThrough + 1);
      if (state.timer == 0 || due < state.timer) {
        timers.deleteEventTimeTimer(state.timer);
        timers.registerEventTimeTimer(due);
        state.timer = due;
      }
      arrays.update(state);
    }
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
