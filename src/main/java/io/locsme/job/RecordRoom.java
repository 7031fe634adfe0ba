package io.locsme.job;

import io.locsme.kafka.Origin;
import io.locsme.kafka.Rereader;
import io.locsme.wire.Limits;
import java.io.IOException;
import java.util.Properties;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.flink.metrics.Counter;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

/**
 * The room that a subtask has for records which must wait. Their bytes go into the state while
 * there is room. Beyond that only their offsets do, and they are read from Kafka again.
 */
final class RecordRoom implements AutoCloseable {
  /** What all subtasks of a TaskManager have put into their state since they started. */
  private static final AtomicLong KEPT_BY_ALL = new AtomicLong();

  private static final long ROOM_FOR_ALL = Runtime.getRuntime().maxMemory() / 4;

  private final Rereader kafka;
  private final Counter rereads;
  private long kept;

  RecordRoom(Properties kafka, Counter rereads) {
    this.kafka = new Rereader(kafka);
    this.rereads = rereads;
  }

  /** Takes room for more bytes beside those that an array has kept. False if there is none. */
  boolean take(int bytes, long keptByArray) {
    boolean fits =
        keptByArray + bytes <= Limits.WAITING_BYTES && KEPT_BY_ALL.get() + bytes <= ROOM_FOR_ALL;
    if (fits) {
      kept += bytes;
      KEPT_BY_ALL.addAndGet(bytes);
    }
    return fits;
  }

  void release(long bytes) {
    long counted = Math.min(bytes, kept); // restored records never were
    kept -= counted;
    KEPT_BY_ALL.addAndGet(-counted);
  }

  /** Null if Kafka no longer has a record of this array there. */
  @Nullable InputRecord reread(String arrayId, Origin origin) throws IOException {
    rereads.inc();
    ConsumerRecord<byte[], byte[]> found = kafka.read(origin);
    InputRecord record = found == null ? null : InputRecord.of(found);
    return record != null && record.arrayId.equals(arrayId) ? record : null;
  }

  @Override
  public void close() {
    release(kept);
    kafka.close();
  }
}
