package io.locsme.job;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.locsme.beamform.ArrayModel;
import io.locsme.beamform.ArrayProcessor;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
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
    out.writeInt(state.streams.size());
    for (StreamState stream : state.streams.values()) {
      writeStream(stream, state.config, out);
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
      StreamState stream = readStream(state.config, in);
      state.streams.put(stream.name, stream);
    }
    return state;
  }

  private static void writeStream(StreamState stream, String arrayConfig, DataOutput out)
      throws IOException {
    writeText(stream.name, out);
    writeConfig(stream.config, arrayConfig, out);
    for (long value :
        new long[] {
          stream.next,
          stream.beamNext,
          stream.end,
          stream.configIndex,
          stream.heldSince,
          stream.missing,
          stream.duplicates,
          stream.earlierInvalid,
          stream.timedIndex,
          stream.timeNs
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
    out.writeInt(stream.waiting.size());
    for (Map.Entry<Long, StreamState.Waiting> entry : stream.waiting.entrySet()) {
      StreamState.Waiting block = entry.getValue();
      out.writeLong(entry.getKey());
      out.writeLong(block.ticket());
      out.writeInt(block.count());
      out.writeInt(block.bytes());
      out.writeLong(block.arrivedAt());
      writeText(block.origin().topic(), out);
      out.writeInt(block.origin().partition());
      out.writeLong(block.origin().offset());
    }
    StreamState.Engine engine = stream.engine;
    out.writeBoolean(engine != null);
    if (engine != null) {
      writeConfig(engine.key().config(), arrayConfig, out);
      out.writeBoolean(engine.key().sound());
      out.writeDouble(engine.key().sampleRateHz());
      out.writeDouble(engine.key().frequencyHz());
      DataOutputSerializer learnt = new DataOutputSerializer(8192);
      engine.processor().save(learnt);
      out.writeInt(learnt.length());
      out.write(learnt.getSharedBuffer(), 0, learnt.length());
    }
  }

  private static StreamState readStream(String arrayConfig, DataInput in) throws IOException {
    StreamState stream = new StreamState(readText(in));
    stream.config = in.readBoolean() ? arrayConfig : readText(in);
    stream.next = in.readLong();
    stream.beamNext = in.readLong();
    stream.end = in.readLong();
    stream.configIndex = in.readLong();
    stream.heldSince = in.readLong();
    stream.missing = in.readLong();
    stream.duplicates = in.readLong();
    stream.earlierInvalid = in.readLong();
    stream.timedIndex = in.readLong();
    stream.timeNs = in.readLong();
    for (int left = in.readInt(); left > 0; left--) {
      stream.scheduled.put(in.readLong(), readText(in));
    }
    for (int left = in.readInt(); left > 0; left--) {
      stream.gaps.put(in.readLong(), in.readLong());
    }
    for (int left = in.readInt(); left > 0; left--) {
      long index = in.readLong();
      StreamState.Waiting block =
          new StreamState.Waiting(
              in.readLong(),
              in.readInt(),
              in.readInt(),
              in.readLong(),
              new Origin(readText(in), in.readInt(), in.readLong()));
      stream.waiting.put(index, block);
      stream.waitingBytes += block.bytes();
    }
    if (in.readBoolean()) {
      ModelCache.Key key =
          new ModelCache.Key(
              in.readBoolean() ? arrayConfig : readText(in),
              in.readBoolean(),
              in.readDouble(),
              in.readDouble());
      ArrayModel model = ModelCache.model(key);
      ArrayProcessor processor = model.newProcessor();
      DataInputDeserializer learnt = new DataInputDeserializer(readBytes(in));
      processor.restore(learnt);
      if (learnt.available() > 0) {
        throw new IOException("the state of stream '" + stream.name + "' has trailing bytes");
      }
      stream.engine = new StreamState.Engine(key, model, processor);
    }
    return stream;
  }

  /** It is nearly always the array's own, which is then not written again. */
  private static void writeConfig(String config, String arrayConfig, DataOutput out)
      throws IOException {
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
