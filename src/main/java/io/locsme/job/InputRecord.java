package io.locsme.job;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.locsme.kafka.Origin;
import io.locsme.wire.Limits;
import java.util.Arrays;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/** A record of the snapshot topic, unparsed. It is a Flink POJO, hence the public fields. */
public final class InputRecord {
  /** Empty if the key is unusable. */
  public String arrayId = "";

  public String topic = "";
  public int partition;
  public long offset;

  /** Why the record is refused unread; empty if it is not. */
  public String fault = "";

  public byte[] value = new byte[0];

  static InputRecord of(ConsumerRecord<byte[], byte[]> source) {
    InputRecord record = new InputRecord();
    record.topic = source.topic();
    record.partition = source.partition();
    record.offset = source.offset();
    byte[] key = source.key();
    if (key == null || key.length == 0) {
      record.fault = "the record has no key; set the key to the array id";
    } else if (key.length > Limits.NAME_BYTES) {
      record.fault =
          "the key is longer than " + Limits.NAME_BYTES + " bytes; choose a shorter array id";
    } else if (!Arrays.equals(key, new String(key, UTF_8).getBytes(UTF_8))) {
      record.fault = "the key is not UTF-8 text; set the key to the array id";
    } else {
      record.arrayId = new String(key, UTF_8);
      if (source.value() == null) {
        record.fault = "the record is a tombstone; to end a stream, send a block with 'end'";
      } else if (source.value().length > Limits.RECORD_BYTES) {
        record.fault =
            "the record is larger than " + Limits.RECORD_BYTES + " bytes; send smaller blocks";
      } else {
        record.value = source.value();
      }
    }
    return record;
  }

  static InputRecord of(String arrayId, Origin origin, byte[] value) {
    InputRecord record = new InputRecord();
    record.arrayId = arrayId;
    record.topic = origin.topic();
    record.partition = origin.partition();
    record.offset = origin.offset();
    record.value = value;
    return record;
  }

  Origin origin() {
    return new Origin(topic, partition, offset);
  }
}
