package io.locsme.job;

import io.locsme.wire.Limits;
import io.locsme.wire.Samples;
import io.locsme.wire.v1.SnapshotBlock;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Decides which configuration holds for which snapshots of an array. */
final class Steering {
  private final ArrayState state;
  private final ArrayDefaults defaults;
  private final String arrayId;

  Steering(ArrayState state, ArrayDefaults defaults, String arrayId) {
    this.state = state;
    this.defaults = defaults;
    this.arrayId = arrayId;
  }

  /** For the stream's next snapshot; "" if there is none yet. */
  String inForce(StreamOrder stream) {
    applyDue(stream);
    return stream.config.isEmpty() ? defaults.find(arrayId) : stream.config;
  }

  private void applyDue(StreamOrder stream) {
    while (!stream.scheduled.isEmpty() && stream.scheduled.firstKey() <= stream.next) {
      Map.Entry<Long, String> due = stream.scheduled.pollFirstEntry();
      stream.config = due.getValue();
      stream.configIndex = due.getKey();
      state.config = due.getValue();
    }
    if (stream.config.isEmpty()) {
      stream.config = state.config;
    }
  }

  /**
   * The configuration of a block whose turn has come. A producer's repeat undoes no re-steering.
   */
  void carry(StreamOrder stream, long index, String config) {
    if (!config.isEmpty() && !config.equals(stream.carried)) {
      stream.carried = config;
      schedule(stream, index, config);
    }
  }

  /** Where the start of a stream is gone, a configuration that its producer repeated serves. */
  void fallBack(StreamOrder stream) {
    if (inForce(stream).isEmpty()) {
      carry(stream, stream.next, stream.offered);
    }
    stream.offered = "";
  }

  /** False if a later one is already in force. */
  boolean schedule(StreamOrder stream, long index, String config) {
    if (index < stream.configIndex) {
      return false;
    }
    stream.scheduled.put(index, config);
    applyDue(stream);
    return true;
  }

  /** For all that comes from now on, and for blocks that wait for want of any. */
  void onArrival(String config) {
    for (StreamOrder stream : state.orders.values()) {
      long index = inForce(stream).isEmpty() ? stream.next : stream.endOfKnown();
      boolean full = stream.scheduled.size() >= Limits.SCHEDULED_CONFIGS;
      Long replaced = full ? stream.scheduled.floorKey(index) : null;
      schedule(stream, replaced == null ? index : replaced, config);
    }
    state.config = config;
  }

  /** Refuses a configuration that makes no sense for the running streams. */
  void check(String config) {
    for (StreamOrder stream : state.orders.values()) {
      if (stream.setup != null) {
        ModelCache.Key old = stream.setup.key();
        ModelCache.model(
            new ModelCache.Key(config, old.sound(), old.sampleRateHz(), old.frequencyHz()));
      }
    }
  }

  /** The stream's setup, or a new one if the configuration, rate or frequency has changed. */
  static Setup setupFor(StreamOrder stream, String config, SnapshotBlock block) {
    Setup old = stream.setup;
    // A rate or frequency holds until a block states another.
    ModelCache.Key key =
        new ModelCache.Key(
            config,
            Samples.isSound(block.getFormat()),
            block.getSampleRateHz() > 0 || old == null
                ? block.getSampleRateHz()
                : old.key().sampleRateHz(),
            block.getFrequencyHz() > 0 || old == null
                ? block.getFrequencyHz()
                : old.key().frequencyHz(),
            heading(old == null ? null : old.key().headingDeg(), block));
    return old != null && old.key().equals(key) ? old : Setup.of(key);
  }

  /**
   * The heading for which sectors in bearings are placed. It is a whole number of degrees, and
   * stays while the array's is within one of it, so a compass that jitters makes no new models.
   */
  private static @Nullable Double heading(@Nullable Double former, SnapshotBlock block) {
    if (!block.hasHeadingDeg()
        || (former != null
            && Math.abs(Math.IEEEremainder(block.getHeadingDeg() - former, 360)) < 1)) {
      return former;
    }
    return (double) Math.floorMod(Math.round(block.getHeadingDeg()), 360);
  }
}
