package io.locsme.job;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.util.Collection;
import java.util.List;
import org.apache.flink.core.memory.DataInputDeserializer;
import org.apache.flink.core.memory.DataOutputSerializer;

/** The stored form of a page of waiting blocks. Released bytes must stay readable. */
final class BlockPages {
  private BlockPages() {}

  static byte[] write(Collection<WaitingBlocks.Block> blocks) throws IOException {
    DataOutputSerializer out = new DataOutputSerializer(64 * blocks.size());
    out.writeInt(blocks.size());
    for (WaitingBlocks.Block block : blocks) {
      byte[] topic = block.origin().topic().getBytes(UTF_8);
      out.writeLong(block.index());
      out.writeLong(block.ticket());
      out.writeInt(block.count());
      out.writeInt(block.bytes());
      out.writeLong(block.arrivedAt());
      out.writeInt(topic.length);
      out.write(topic);
      out.writeInt(block.origin().partition());
      out.writeLong(block.origin().offset());
    }
    return out.getCopyOfBuffer();
  }

  /** Version 1 of the state holds its blocks in the same form. */
  static List<WaitingBlocks.Block> read(byte[] page) throws IOException {
    return ArrayStateV1.readBlocks(new DataInputDeserializer(page));
  }
}
