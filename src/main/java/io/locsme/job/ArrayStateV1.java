package io.locsme.job;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.locsme.beamform.ArrayProcessor;
import io.locsme.kafka.Origin;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import org.apache.flink.core.memory.DataInputDeserializer;
import org.apache.flink.core.memory.DataOutputSerializer;

/**
 * Version 1 of the stored state. Released bytes must stay readable: add a version, never edit one.
 */
final class ArrayStateV1 {
  private ArrayStateV1() {}

  static void write(ArrayState state, DataOutput out) throws IOException {
    writeText(state.config, out);
    out.writeLong(state.nextTicket);
    out.writeLong(state.lastHeard);
    out.writeLong(state.timer);
    out.writeInt(state.finished.size());
    for (Map.Entry<String, Long> entry : state.finished.entrySet()) {
      writeText(entry.getKey(), out);
      out.writeLong(entry.getValue());
    }
    out.writeInt(state.orders.size());
    for (StreamOrder stream : state.orders.values()) {
      writeStream(stream, state.beamOf(stream), state.config, out);
    }
  }

  static ArrayState read(DataInput in) throws IOException {
    ArrayState state = new ArrayState();
    state.config = readText(in);
    state.nextTicket = in.readLong();
    state.lastHeard = in.readLong();
    state.timer = in.readLong();
    for (int left = in.readInt(); left > 0; left--) {
      state.finished.put(readText(in), in.readLong());
    }
    for (int left = in.readInt(); left > 0; left--) {
      readStream(state, in);
    }
    return state;
  }

  private static void writeStream(
      StreamOrder stream, StreamBeam beam, String arrayConfig, DataOutput out) throws IOException {
    writeText(stream.name, out);
    writeConfig(stream.config, arrayConfig, out);
    for (long value :
        new long[] {
          stream.next, beam.beamNext, stream.end, stream.configIndex, stream.progressAt,
          beam.missing, beam.duplicates, beam.earlierInvalid, beam.timedIndex, beam.timeNs
        }) {
      out.writeLong(value);
    }
    out.writeInt(stream.scheduled.size());
    for (Map.Entry<Long, String> entry : stream.scheduled.entrySet()) {
      out.writeLong(entry.getKey());
      writeText(entry.getValue(), out);
    }
    out.writeInt(stream.gaps.size());
    for (Map.Entry<Long, Long> gap : stream.gaps.entrySet()) {
      out.writeLong(gap.getKey());
      out.writeLong(gap.getValue());
    }
    writeBlocks(stream.waiting.front.values(), out);
    StreamBeam.Engine engine = beam.engine;
    out.writeBoolean(engine != null);
    if (engine != null) {
      ModelCache.Key key = engine.setup().key();
      writeConfig(key.config(), arrayConfig, out);
      out.writeBoolean(key.sound());
      out.writeDouble(key.sampleRateHz());
      out.writeDouble(key.frequencyHz());
      DataOutputSerializer learnt = new DataOutputSerializer(8192);
      engine.processor().save(learnt);
      out.writeInt(learnt.length());
      out.write(learnt.getSharedBuffer(), 0, learnt.length());
    }
  }

  private static void readStream(ArrayState state, DataInput in) throws IOException {
    StreamOrder stream = new StreamOrder(readText(in));
    StreamBeam beam = new StreamBeam(stream.name);
    state.orders.put(stream.name, stream);
    state.beams.put(stream.name, beam);
    stream.config = readConfig(state.config, in);
    stream.next = in.readLong();
    beam.next = stream.next;
    beam.beamNext = in.readLong();
    stream.end = in.readLong();
    stream.configIndex = in.readLong();
    stream.progressAt = in.readLong();
    beam.missing = in.readLong();
    beam.duplicates = in.readLong();
    beam.earlierInvalid = in.readLong();
    beam.timedIndex = in.readLong();
    beam.timeNs = in.readLong();
    for (int left = in.readInt(); left > 0; left--) {
      stream.scheduled.put(in.readLong(), readText(in));
    }
    for (int left = in.readInt(); left > 0; left--) {
      stream.gaps.put(in.readLong(), in.readLong());
    }
    readBlocks(in).forEach(block -> stream.waiting.front.put(block.index(), block));
    if (in.readBoolean()) {
      Setup setup =
          Setup.of(
              new ModelCache.Key(
                  readConfig(state.config, in),
                  in.readBoolean(),
                  in.readDouble(),
                  in.readDouble()));
      ArrayProcessor processor = setup.model().newProcessor();
      DataInputDeserializer learnt = new DataInputDeserializer(readBytes(in));
      processor.restore(learnt);
      if (learnt.available() > 0) {
        throw new IOException("the state of stream '" + stream.name + "' has trailing bytes");
      }
      stream.setup = setup;
      beam.engine = new StreamBeam.Engine(setup, processor);
    }
  }

  static void writeBlocks(Collection<WaitingBlocks.Block> blocks, DataOutput out)
      throws IOException {
    out.writeInt(blocks.size());
    for (WaitingBlocks.Block block : blocks) {
      out.writeLong(block.index());
      out.writeLong(block.ticket());
      out.writeInt(block.count());
      out.writeInt(block.bytes());
      out.writeLong(block.arrivedAt());
      writeText(block.origin().topic(), out);
      out.writeInt(block.origin().partition());
      out.writeLong(block.origin().offset());
    }
  }

  static List<WaitingBlocks.Block> readBlocks(DataInput in) throws IOException {
    List<WaitingBlocks.Block> blocks = new ArrayList<>();
    for (int left = in.readInt(); left > 0; left--) {
      blocks.add(
          new WaitingBlocks.Block(
              in.readLong(),
              in.readLong(),
              in.readInt(),
              in.readInt(),
              in.readLong(),
              new Origin(readText(in), in.readInt(), in.readLong())));
    }
    return blocks;
  }

  static String readConfig(String arrayConfig, DataInput in) throws IOException {
    return in.readBoolean() ? arrayConfig : readText(in);
  }

  /** It is nearly always the array's own, which is then not written again. */
  static void writeConfig(String config, String arrayConfig, DataOutput out) throws IOException {
    out.writeBoolean(config.equals(arrayConfig));
    if (!config.equals(arrayConfig)) {
      writeText(config, out);
    }
  }

  private static void writeText(String text, DataOutput out) throws IOException {
    byte[] bytes = text.getBytes(UTF_8);
    out.writeInt(bytes.length);
    out.write(bytes);
  }

  private static String readText(DataInput in) throws IOException {
    return new String(readBytes(in), UTF_8);
  }

  private static byte[] readBytes(DataInput in) throws IOException {
    int length = in.readInt();
    if (length < 0 || length > 1 << 28) {
      throw new IOException("the state is corrupt: it claims a field of " + length + " bytes");
    }
    byte[] bytes = new byte[length];
    in.readFully(bytes);
    return bytes;
  }
}
