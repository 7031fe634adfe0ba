package io.locsme.job;

import io.locsme.array.BadInputException;
import io.locsme.wire.Reject;
import io.locsme.wire.Samples;
import io.locsme.wire.v1.SnapshotBlock;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Filters a block whose turn has come under the configuration in force, or rejects it. */
final class BlockRunner {
  private static final Logger LOG = LoggerFactory.getLogger(BlockRunner.class);

  private final ArrayState state;
  private final ArrayDefaults defaults;
  private final Outbox outbox;
  private final StreamFilter filter;

  BlockRunner(ArrayState state, ArrayDefaults defaults, Outbox outbox, StreamFilter filter) {
    this.state = state;
    this.defaults = defaults;
    this.outbox = outbox;
    this.filter = filter;
  }

  /** "" if the stream has none yet. */
  String configOf(StreamState stream) {
    state.applyDueConfigs(stream);
    return stream.config.isEmpty() ? defaults.find(outbox.arrayId) : stream.config;
  }

  /** Whether the configuration makes sense for the running streams. If not, it is rejected. */
  boolean admits(String config, Origin origin) {
    try {
      for (StreamState stream : state.streams.values()) {
        if (stream.engine != null) {
          ModelCache.Key old = stream.engine.key();
          ModelCache.model(
              new ModelCache.Key(config, old.sound(), old.sampleRateHz(), old.frequencyHz()));
        }
      }
      return true;
    } catch (BadInputException e) {
      outbox.reject(origin, Reject.Code.BAD_CONFIG, e.getMessage());
      return false;
    }
  }

  /** Filters what is new in a block that starts at or before the stream's position. */
  void run(StreamState stream, SnapshotBlock block, long index, Origin origin) {
    long end = index + Samples.count(block);
    while (stream.next < end) {
      String config = configOf(stream);
      if (config.isEmpty()) {
        outbox.reject(
            origin,
            Reject.Code.UNKNOWN_ARRAY,
            "no configuration came for this array; send one with 'locsme configure', or add it to"
                + " the job's defaults");
        filter.skip(stream, end);
        return;
      }
      Reject.Code stage = Reject.Code.WRONG_SHAPE;
      try {
        if (stream.engine != null
            && stream.engine.key().sound() != Samples.isSound(block.getFormat())) {
          throw new BadInputException(
              "the stream changed between complex and real samples; start a new stream");
        }
        stage = Reject.Code.BAD_CONFIG;
        StreamState.Engine engine = StreamFilter.engineFor(stream, config, block);
        stage = Reject.Code.WRONG_SHAPE;
        engine.model().spec().checkChannels(block.getChannels());
        filter.filter(
            stream,
            engine,
            block,
            index,
            stream.scheduled.isEmpty() ? end : Math.min(end, stream.scheduled.firstKey()));
      } catch (BadInputException e) {
        outbox.reject(origin, stage, e.getMessage());
        if (block.getEnd() && !block.hasIndex()) {
          stream.end = stream.next;
        }
        return; // its place stays open for a good copy, until the gap timeout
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
}
