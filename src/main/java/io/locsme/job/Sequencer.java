package io.locsme.job;

import static java.util.Objects.requireNonNull;

import io.locsme.array.BadInputException;
import io.locsme.beamform.Warning;
import io.locsme.wire.Limits;
import io.locsme.wire.Reject;
import io.locsme.wire.Samples;
import io.locsme.wire.v1.SnapshotBlock;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.flink.api.common.state.MapState;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Puts one array's blocks in order: drops duplicates, holds early blocks and declares gaps. */
final class Sequencer {
  private static final Logger LOG = LoggerFactory.getLogger(Sequencer.class);
  private static final int REMEMBERED_STREAMS = 8;

  private final ArrayState state;
  private final MapState<Long, byte[]> store;
  private final ArrayDefaults defaults;
  private final Outbox outbox;
  private final StreamFilter filter;
  private final long now;

  Sequencer(
      ArrayState state,
      MapState<Long, byte[]> store,
      ArrayDefaults defaults,
      Outbox outbox,
      boolean passThrough,
      long now) {
    this.state = state;
    this.store = store;
    this.defaults = defaults;
    this.outbox = outbox;
    this.filter = new StreamFilter(outbox, passThrough);
    this.now = now;
  }

  /** Takes a block whose configuration, if it has one, is checked. */
  void accept(SnapshotBlock block, String config, Origin origin) throws Exception {
    int count = Samples.count(block);
    if (count == 0 && !block.hasIndex() && !config.isEmpty()) {
      configureNow(config, origin);
      if (!block.getEnd()) {
        return;
      }
    }
    Long length = state.finished.get(block.getStream());
    if (length != null && (block.hasIndex() || count == 0)) {
      if (block.getIndex() + count <= length) {
        outbox.duplicates++;
      } else {
        outbox.reject(
            origin,
            Reject.Code.TOO_LATE,
            "stream '"
                + block.getStream()
                + "' ended at snapshot "
                + length
                + "; give each recording a new stream name");
      }
      return;
    }
    StreamState stream = open(block.getStream());
    long index = block.hasIndex() ? block.getIndex() : stream.endOfKnown();
    if (!config.isEmpty() && index >= stream.configIndex) {
      if (stream.scheduled.size() >= Limits.SCHEDULED_CONFIGS && count == 0) {
        outbox.reject(
            origin,
            Reject.Code.BAD_CONFIG,
            "over "
                + Limits.SCHEDULED_CONFIGS
                + " configurations wait for their index; send this one later");
        return;
      }
      if (count == 0
          || index <= stream.next) { // a waiting block brings its own when its turn comes
        stream.scheduled.put(index, config);
      }
    }
    if (block.getEnd()) {
      stream.end = index + count;
    }
    long before = stream.next;
    if (count > 0) {
      place(stream, block, index, origin);
    }
    advance(stream, before);
    while (stream.waiting.size() > Limits.WAITING_BLOCKS
        || stream.waitingBytes > Limits.WAITING_BYTES) {
      giveUp(stream);
    }
  }

  private void configureNow(String config, Origin origin) throws Exception {
    for (StreamState stream : state.streams.values()) {
      StreamState.Engine engine = stream.engine;
      try {
        if (engine != null) {
          ModelCache.model(
              new ModelCache.Key(
                  config,
                  engine.key().sound(),
                  engine.key().sampleRateHz(),
                  engine.key().frequencyHz()));
        }
      } catch (BadInputException e) {
        outbox.reject(origin, Reject.Code.BAD_CONFIG, e.getMessage());
        return;
      }
    }
    state.config = config;
    for (StreamState stream : List.copyOf(state.streams.values())) {
      stream.config = config;
      stream.configIndex = stream.next;
      advance(stream, stream.next);
    }
  }

  private StreamState open(String name) throws Exception {
    StreamState stream = state.streams.get(name);
    if (stream == null) {
      if (state.streams.size() >= Limits.OPEN_STREAMS) {
        close(state.streams.values().iterator().next(), "newer streams took its place");
      }
      state.finished.remove(name);
      stream = new StreamState(name);
      stream.config = state.config;
      state.streams.put(name, stream);
    } else if (state.streams.size() > 1) {
      state.streams.remove(name);
      state.streams.put(name, stream);
    }
    return stream;
  }

  private String configOf(StreamState stream) {
    state.applyDueConfigs(stream);
    return stream.config.isEmpty() ? defaults.find(outbox.arrayId) : stream.config;
  }

  private void place(StreamState stream, SnapshotBlock block, long index, Origin origin)
      throws Exception {
    int count = Samples.count(block);
    Map.Entry<Long, Long> gap = stream.gaps.lowerEntry(index + count);
    StreamState.Waiting twin = stream.waiting.get(index);
    if (gap != null && gap.getValue() > index) {
      outbox.reject(
          origin,
          Reject.Code.TOO_LATE,
          "snapshots from "
              + Math.max(index, gap.getKey())
              + " came after they were declared missing; raise locsme.gap-timeout");
      run(stream, block, index, origin);
    } else if (index + count <= stream.next || (twin != null && twin.count() >= count)) {
      outbox.duplicates++;
      if (Long.bitCount(++stream.duplicates) == 1) {
        filter.report(
            stream,
            false,
            false,
            List.of(
                Warning.of(
                    "duplicates",
                    "%d repeated blocks were dropped. If the producer restarted from index 0, it"
                        + " must name a new stream.",
                    stream.duplicates)));
      }
    } else if (index <= stream.next && !configOf(stream).isEmpty()) {
      run(stream, block, index, origin);
    } else {
      if (twin != null) {
        take(stream, index);
      }
      byte[] bytes = block.toByteArray();
      store.put(state.nextTicket, bytes);
      stream.waiting.put(
          index, new StreamState.Waiting(state.nextTicket++, count, bytes.length, now, origin));
      stream.waitingBytes += bytes.length;
    }
  }

  private SnapshotBlock take(StreamState stream, long index) throws Exception {
    StreamState.Waiting waiting = requireNonNull(stream.waiting.remove(index));
    stream.waitingBytes -= waiting.bytes();
    byte[] bytes = store.get(waiting.ticket());
    store.remove(waiting.ticket());
    return SnapshotBlock.parseFrom(bytes);
  }

  /** Filters what is new in a block that starts at or before the stream's position. */
  private void run(StreamState stream, SnapshotBlock block, long index, Origin origin) {
    long end = index + Samples.count(block);
    while (stream.next < end) {
      String config = configOf(stream);
      long stop = stream.scheduled.isEmpty() ? end : Math.min(end, stream.scheduled.firstKey());
      Reject.Code stage = Reject.Code.WRONG_SHAPE;
      try {
        if (config.isEmpty()) {
          outbox.reject(
              origin,
              Reject.Code.UNKNOWN_ARRAY,
              "no configuration came for this array; send one with 'locsme configure', or add it to"
                  + " the job's defaults");
          filter.skip(stream, end);
        } else {
          if (stream.engine != null
              && stream.engine.key().sound() != Samples.isSound(block.getFormat())) {
            throw new BadInputException(
                "the stream changed between complex and real samples; start a new stream");
          }
          stage = Reject.Code.BAD_CONFIG;
          StreamState.Engine engine = StreamFilter.engineFor(stream, config, block);
          stage = Reject.Code.WRONG_SHAPE;
          engine.model().spec().checkChannels(block.getChannels());
          filter.filter(stream, engine, block, index, stop);
        }
      } catch (BadInputException e) {
        outbox.reject(origin, stage, e.getMessage());
        if (block.getEnd() && !block.hasIndex()) {
          stream.end = stream.next;
        }
        return; // its place stays open for a sound copy, until the gap timeout
      } catch (RuntimeException e) {
        LOG.error("Array {} restarts its learning after a fault at {}", outbox.arrayId, origin, e);
        outbox.reject(
            origin,
            Reject.Code.INTERNAL_ERROR,
            "the beamformer failed and starts afresh (" + e + "); please report this");
        stream.engine = null;
        filter.skip(stream, end);
      }
    }
  }

  /** Filters the waiting blocks whose turn has come, and ends the stream when it is complete. */
  private void advance(StreamState stream, long before) throws Exception {
    while (!stream.waiting.isEmpty()
        && stream.waiting.firstKey() <= stream.next
        && !configOf(stream).isEmpty()) {
      runFirst(stream);
    }
    if (stream.end >= 0 && stream.next >= stream.end) {
      finish(stream, List.of());
    } else if (!stream.isHeld()) {
      stream.heldSince = 0;
    } else if (stream.heldSince == 0 || stream.next > before) {
      stream.heldSince = Math.max(1, now);
    }
  }

  private void runFirst(StreamState stream) throws Exception {
    Map.Entry<Long, StreamState.Waiting> first = stream.waiting.firstEntry();
    long index = first.getKey();
    SnapshotBlock block = take(stream, index);
    if (!block.getConfig().isEmpty() && index >= stream.configIndex) {
      stream.scheduled.put(index, ModelCache.checked(block.getConfig()));
    }
    if (index + first.getValue().count() <= stream.next) {
      outbox.duplicates++;
      stream.duplicates++;
    }
    run(stream, block, index, first.getValue().origin());
  }

  /** Stops waiting for what holds the stream up: the next gap, or a configuration. */
  void giveUp(StreamState stream) throws Exception {
    long resume = stream.waiting.isEmpty() ? stream.end : stream.waiting.firstKey();
    if (stream.end >= 0) {
      resume = Math.min(resume, stream.end);
    }
    if (resume > stream.next) {
      filter.skip(stream, resume);
    }
    if (!stream.waiting.isEmpty() && stream.waiting.firstKey() <= stream.next) {
      runFirst(stream);
    }
    advance(stream, stream.next);
  }

  /**
   * Gives up on each gap that was already known at the deadline, so that many gaps cost one
   * timeout.
   */
  void drainOverdue(StreamState stream, long deadline) throws Exception {
    do {
      giveUp(stream);
    } while (state.streams.containsKey(stream.name)
        && !stream.waiting.isEmpty()
        && stream.waiting.firstEntry().getValue().arrivedAt() <= deadline);
    stream.heldSince = stream.isHeld() ? now : 0;
  }

  /** Gives up on everything that the stream waits for. */
  void drain(StreamState stream) throws Exception {
    while (state.streams.containsKey(stream.name) && stream.isHeld()) {
      giveUp(stream);
    }
  }

  /** Ends a stream whose producer never did. It may start afresh under the same name. */
  void close(StreamState stream, String why) throws Exception {
    drain(stream);
    if (state.streams.containsKey(stream.name)) {
      finish(
          stream,
          List.of(
              Warning.of(
                  "stream_abandoned", "The stream was closed without an end, because %s.", why)));
      state.finished.remove(stream.name);
    }
  }

  private void finish(StreamState stream, List<Warning> events) throws Exception {
    for (Map.Entry<Long, StreamState.Waiting> beyond :
        List.copyOf(new TreeMap<>(stream.waiting).entrySet())) {
      outbox.reject(
          beyond.getValue().origin(),
          Reject.Code.TOO_LATE,
          "the block lies beyond the end of its stream, at " + stream.end + "; check the indices");
      take(stream, beyond.getKey());
    }
    filter.finish(stream, events);
    state.streams.remove(stream.name);
    if (!stream.name.isEmpty()) { // the unnamed stream may be used again
      state.finished.put(stream.name, stream.next);
    }
    if (state.finished.size() > REMEMBERED_STREAMS) {
      state.finished.remove(state.finished.keySet().iterator().next());
    }
  }
}
