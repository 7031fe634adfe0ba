package io.locsme.live;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/**
 * What one of GNU Radio's ZeroMQ sinks has sent.
 *
 * @param index of the first item, or −1 if the sink passes no tags
 */
record RadioMessage(long index, List<Tag> tags, ByteBuffer samples) {
  private static final int HEADER_BYTES = 19;

  record Tag(long index, Object key, Object value) {}

  /** What only starts like a header of tags is samples. */
  static RadioMessage parse(byte[] bytes) {
    RadioMessage plain = new RadioMessage(-1, List.of(), ByteBuffer.wrap(bytes));
    ByteBuffer in = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    if (bytes.length < HEADER_BYTES || in.getShort() != 0x5FF0 || in.get() != 1) {
      return plain;
    }
    long index = in.getLong();
    long count = in.getLong();
    if (index < 0 || count < 0 || count > in.remaining()) {
      return plain;
    }
    List<Tag> tags = new ArrayList<>();
    try {
      while (tags.size() < count) {
        tags.add(new Tag(in.order(ByteOrder.LITTLE_ENDIAN).getLong(), Pmt.read(in), Pmt.read(in)));
        Pmt.read(in); // the block that made it
      }
    } catch (RuntimeException malformed) {
      return plain;
    }
    tags.sort(Comparator.comparingLong(Tag::index));
    return new RadioMessage(index, tags, in.slice());
  }
}
