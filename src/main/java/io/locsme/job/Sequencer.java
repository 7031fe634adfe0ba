package io.locsme.job;

import static java.util.Objects.requireNonNull;

import io.locsme.beamform.Warning;
import io.locsme.wire.Limits;
import io.locsme.wire.Reject;
import io.locsme.wire.Samples;
import io.locsme.wire.v1.SnapshotBlock;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.flink.api.common.state.MapState;

/** Puts one array's blocks in order: drops duplicates, holds early blocks and declares gaps. */
final class Sequencer {
  private static final int REMEMBERED_STREAMS = 8;

  private final ArrayState state;
  private final MapState<Long, byte[]> store;
  private final Outbox outbox;
  private final StreamFilter filter;
  private final BlockRunner runner;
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
    this.outbox = outbox;
    this.filter = new StreamFilter(outbox, passThrough);
    this.runner = new BlockRunner(state, defaults, outbox, filter);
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
      // A waiting block brings its own when its turn comes.
      if (count == 0 || index <= stream.next) {
        stream.scheduled.put(index, config);
        state.applyDueConfigs(stream);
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
    if (!runner.admits(config, origin)) {
      return;
    }
    state.streams.values().forEach(state::applyDueConfigs);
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
      runner.run(stream, block, index, origin);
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
    } else if (index <= stream.next && !runner.configOf(stream).isEmpty()) {
      runner.run(stream, block, index, origin);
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

  /** Filters the waiting blocks whose turn has come, and ends the stream when it is complete. */
  private void advance(StreamState stream, long before) throws Exception {
    while (!stream.waiting.isEmpty()
        && stream.waiting.firstKey() <= stream.next
        && !runner.configOf(stream).isEmpty()) {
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
    runner.run(stream, block, index, first.getValue().origin());
  }

  /** Stops waiting for what holds the stream up: the next gap, or a configuration. */
  private void giveUp(StreamState stream) throws Exception {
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
