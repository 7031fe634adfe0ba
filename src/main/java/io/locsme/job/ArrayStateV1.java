package io.locsme.job;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.locsme.beamform.StreamProcessor;
import io.locsme.beamform.state.StateFiles;
import io.locsme.beamform.state.StreamState;
import io.locsme.kafka.Origin;
import java.io.DataInput;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.flink.core.memory.DataInputDeserializer;

/** Reads version 1 of the stored state. Users have stored it, so this reader must never change. */
final class ArrayStateV1 {
  private ArrayStateV1() {}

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

  private static void readStream(ArrayState state, DataInput in) throws IOException {
    StreamOrder stream = new StreamOrder(readText(in));
    StreamBeam beam = new StreamBeam(stream.name);
    state.orders.put(stream.name, stream);
    state.beams.put(stream.name, beam);
    stream.config = readConfig(state.config, in);
    stream.next = in.readLong();
    beam.next = stream.next;
    in.readLong(); // the index of the beam's next sample, which the processor's lag gives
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

      DataInputDeserializer learnt = new DataInputDeserializer(readBytes(in));
      StreamState stored = StateFiles.read(learnt, setup.model().stream());
      if (learnt.available() > 0) {
        throw new IOException("the state of stream '" + stream.name + "' has trailing bytes");
      }
      stream.setup = setup;
      beam.use(setup, StreamProcessor.restored(setup.model(), stored));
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
