package io.locsme.connect;

import java.io.Serializable;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/** Where the source stops: never, at offsets, or when a time has come. */
public sealed interface InputEnd extends Serializable {
  /** Whether this record, and the rest of its partition, is left unread. */
  boolean excludes(ConsumerRecord<?, ?> record);

  /**
   * Whether a reader is done that stands at these offsets of its unfinished partitions, and has
   * read all that was there at this time.
   */
  boolean isReached(Map<Integer, Long> positions, long readThrough);

  record Never() implements InputEnd {
    @Override
    public boolean excludes(ConsumerRecord<?, ?> record) {
      return false;
    }

    @Override
    public boolean isReached(Map<Integer, Long> positions, long readThrough) {
      return false;
    }
  }

  /** The first offset not to read, for each partition. Partitions added later are not read. */
  record AtOffsets(Map<Integer, Long> offsets) implements InputEnd {
    @Override
    public boolean excludes(ConsumerRecord<?, ?> record) {
      return record.offset() >= offsets.getOrDefault(record.partition(), 0L);
    }

    @Override
    public boolean isReached(Map<Integer, Long> positions, long readThrough) {
      return positions.entrySet().stream()
          .allMatch(at -> at.getValue() >= offsets.getOrDefault(at.getKey(), 0L));
    }
  }

  /** A time that had not yet come at submission. */
  record AtTime(long millis) implements InputEnd {
    /** For records that were stamped before the end, and are still on their way. */
    private static final long GRACE_MILLIS = 5000;

    @Override
    public boolean excludes(ConsumerRecord<?, ?> record) {
      // Before the end has come, such a stamp only shows a producer's wrong clock.
      return record.timestamp() >= millis && System.currentTimeMillis() >= millis;
    }

    @Override
    public boolean isReached(Map<Integer, Long> positions, long readThrough) {
      return readThrough >= millis + GRACE_MILLIS;
    }
  }
}
