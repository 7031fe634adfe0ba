package io.locsme.job;

import io.locsme.kafka.Origin;
import java.io.IOException;
import java.util.zip.CRC32C;
import org.apache.flink.core.memory.DataInputDeserializer;
import org.apache.flink.core.memory.DataOutputSerializer;
import org.jspecify.annotations.Nullable;

/**
 * A record in an {@link Inbox}, with the time and the watermark at which it came. Released bytes
 * must stay readable.
 *
 * @param value null if the record is left in Kafka
 * @param checksum of such a record's value, since a topic that was made anew has other records at
 *     the same offsets
 */
record InboxEntry(
    Origin origin, long arrivedAt, long readThrough, byte @Nullable [] value, int checksum) {
  private static final int VERSION = 1;

  static InboxEntry of(InputRecord record, boolean kept, long arrivedAt, long readThrough) {
    return kept
        ? new InboxEntry(record.origin(), arrivedAt, readThrough, record.value, 0)
        : new InboxEntry(record.origin(), arrivedAt, readThrough, null, checksumOf(record));
  }

  private static int checksumOf(InputRecord record) {
    CRC32C sum = new CRC32C();
    sum.update(record.value);
    return (int) sum.getValue();
  }

  boolean matches(InputRecord reread) {
    return checksumOf(reread) == checksum;
  }

  int keptBytes() {
    return value == null ? 0 : value.length;
  }

  byte[] toBytes() throws IOException {
    DataOutputSerializer out = new DataOutputSerializer(keptBytes() + origin.topic().length() + 48);
    out.writeByte(VERSION);
    out.writeUTF(origin.topic());
    out.writeInt(origin.partition());
    out.writeLong(origin.offset());
    out.writeLong(arrivedAt);
    out.writeLong(readThrough);
    out.writeBoolean(value != null);
    if (value != null) {
      out.write(value);
    } else {
      out.writeInt(checksum);
    }
    return out.getCopyOfBuffer();
  }

  static InboxEntry parse(byte[] bytes) throws IOException {
    DataInputDeserializer in = new DataInputDeserializer(bytes);
    if (in.readByte() != VERSION) {
      throw new IOException("the state is from a newer release of locsme; run that release");
    }
    Origin origin = new Origin(in.readUTF(), in.readInt(), in.readLong());
    long arrivedAt = in.readLong();
    long readThrough = in.readLong();
    if (!in.readBoolean()) {
      return new InboxEntry(origin, arrivedAt, readThrough, null, in.readInt());
    }
    byte[] value = new byte[in.available()];
    in.readFully(value);
    return new InboxEntry(origin, arrivedAt, readThrough, value, 0);
  }
}
