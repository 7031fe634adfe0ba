package io.locsme.job;

import io.locsme.array.BadInputException;
import io.locsme.kafka.Origin;
import io.locsme.wire.BlockParser;
import io.locsme.wire.Reject;
import io.locsme.wire.Samples;
import io.locsme.wire.v1.SnapshotBlock;
import org.jspecify.annotations.Nullable;

/**
 * A record that has been parsed and checked.
 *
 * @param config the block's, in compact form
 * @param sentAt the record's time in Kafka, in milliseconds since 1970; 0 if unknown
 */
record Arrival(SnapshotBlock block, String config, Origin origin, long sentAt) {
  /** Null, and a reject in the outbox, if the record is unusable. */
  static @Nullable Arrival parse(InputRecord record, Outbox outbox) {
    Reject.Code stage = record.arrayId.isEmpty() ? Reject.Code.BAD_KEY : Reject.Code.BAD_RECORD;
    try {
      if (!record.fault.isEmpty()) {
        throw new BadInputException(record.fault);
      }
      SnapshotBlock block = BlockParser.parse(record.arrayId, record.value);
      stage = Reject.Code.BAD_CONFIG;
      return of(block, record.origin());
    } catch (RuntimeException e) {
      outbox.reject(
          record.origin(),
          stage,
          e instanceof BadInputException bad
              ? bad.getMessage()
              : "the record cannot be read: " + e);
      return null;
    }
  }

  static Arrival of(SnapshotBlock block, Origin origin) {
    return new Arrival(
        block, block.getConfig().isEmpty() ? "" : ModelCache.checked(block.getConfig()), origin, 0);
  }

  Arrival withTime(long millis) {
    return new Arrival(block, config, origin, millis);
  }

  /** The snapshots that it holds, or declares lost. */
  int count() {
    return block.getLost() > 0 ? block.getLost() : Samples.count(block);
  }
}
