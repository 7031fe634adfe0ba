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
 * @param sentAt its time in Kafka, which version 1 did not store
 * @param value null if the record is left in Kafka
 * @param checksum of such a record's value, since a topic that was made anew has other records at
 *     the same offsets
 */
record InboxEntry(
    Origin origin,
    long sentAt,
    long arrivedAt,
    long readThrough,
    byte @Nullable [] value,
    int checksum) {
  private static final int VERSION = 2;

  static InboxEntry of(
      InputRecord record, boolean kept, long sentAt, long arrivedAt, long readThrough) {
    return kept
        ? new InboxEntry(record.origin(), sentAt, arrivedAt, readThrough, record.value, 0)
        : new InboxEntry(record.origin(), sentAt, arrivedAt, readThrough, null, checksumOf(record));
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
    DataOutputSerializer out = new DataOutputSerializer(keptBytes() + origin.topic().length() + 56);
    out.writeByte(VERSION);
    out.writeUTF(origin.topic());
    out.writeInt(origin.partition());
    out.writeLong(origin.offset());
    out.writeLong(sentAt);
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
    int version = in.readByte();
    if (version != 1 && version != VERSION) {
      throw new IOException("the state is from a newer release of locsme; run that release");
    }
    Origin origin = new Origin(in.readUTF(), in.readInt(), in.readLong());
    long sentAt = version == 1 ? 0 : in.readLong();
    long arrivedAt = in.readLong();
    long readThrough = in.readLong();
    if (!in.readBoolean()) {
      return new InboxEntry(origin, sentAt, arrivedAt, readThrough, null, in.readInt());
    }
    byte[] value = new byte[in.available()];
    in.readFully(value);
    return new InboxEntry(origin, sentAt, arrivedAt, readThrough, value, 0);
  }
}
