package io.locsme.job;

import java.io.IOException;
import java.io.UncheckedIOException;
import org.apache.flink.api.common.typeutils.SimpleTypeSerializerSnapshot;
import org.apache.flink.api.common.typeutils.TypeSerializerSnapshot;
import org.apache.flink.api.common.typeutils.base.TypeSerializerSingleton;
import org.apache.flink.core.memory.DataInputDeserializer;
import org.apache.flink.core.memory.DataInputView;
import org.apache.flink.core.memory.DataOutputSerializer;
import org.apache.flink.core.memory.DataOutputView;

/**
 * The stored form of an array's state. Each value starts with its version, so one reader a version
 * opens whatever a release wrote. Savepoints name this class and its snapshot: do not move them.
 */
public final class ArrayStateSerializer extends TypeSerializerSingleton<ArrayState> {
  static final ArrayStateSerializer INSTANCE = new ArrayStateSerializer();
  private static final long serialVersionUID = 1;
  private static final int VERSION = 2;

  @Override
  public void serialize(ArrayState state, DataOutputView out) throws IOException {
    out.writeInt(VERSION);
    ArrayStateV2.write(state, out);
  }

  @Override
  public ArrayState deserialize(DataInputView in) throws IOException {
    int version = in.readInt();
    if (version == 1) {
      return ArrayStateV2.migrated(ArrayStateV1.read(in));
    }
    if (version != VERSION) {
      throw new IOException(
          "the state has version "
              + version
              + ", from a newer release of locsme; run that release");
    }
    return ArrayStateV2.read(in);
  }

  @Override
  public ArrayState deserialize(ArrayState reuse, DataInputView in) throws IOException {
    return deserialize(in);
  }

  @Override
  public ArrayState copy(ArrayState from) {
    try {
      DataOutputSerializer bytes = new DataOutputSerializer(8192);
      serialize(from, bytes);
      return deserialize(new DataInputDeserializer(bytes.wrapAsByteBuffer()));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public ArrayState copy(ArrayState from, ArrayState reuse) {
    return copy(from);
  }

  @Override
  public void copy(DataInputView in, DataOutputView out) throws IOException {
    serialize(deserialize(in), out);
  }

  @Override
  public boolean isImmutableType() {
    return false;
  }

  @Override
  public ArrayState createInstance() {
    return new ArrayState();
  }

  @Override
  public int getLength() {
    return -1;
  }

  @Override
  public TypeSerializerSnapshot<ArrayState> snapshotConfiguration() {
    return new Snapshot();
  }

  /** Always compatible, since the values carry their own version. */
  public static final class Snapshot extends SimpleTypeSerializerSnapshot<ArrayState> {
    public Snapshot() {
      super(() -> INSTANCE);
    }
  }
}
