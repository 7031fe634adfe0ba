package io.locsme.job;

import io.locsme.beamform.state.StateFiles;
import io.locsme.beamform.state.StreamState;
import io.locsme.store.RecordCodec;
import io.locsme.store.Schema;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import org.apache.flink.api.common.typeutils.SimpleTypeSerializerSnapshot;
import org.apache.flink.api.common.typeutils.TypeSerializerSnapshot;
import org.apache.flink.api.common.typeutils.base.TypeSerializerSingleton;
import org.apache.flink.core.memory.DataInputView;
import org.apache.flink.core.memory.DataOutputView;

/**
 * The stored form of an array's state. Each value starts with its version, so one reader a version
 * opens whatever a release wrote. Savepoints name this class and its snapshot: do not move them.
 */
public final class ArrayStateSerializer extends TypeSerializerSingleton<ArrayState> {
  static final ArrayStateSerializer INSTANCE = new ArrayStateSerializer();
  private static final long serialVersionUID = 1;

  /** The tagged form. A new field needs no new version. */
  private static final int VERSION = 3;

  private static final RecordCodec<ArrayRecord> CODEC =
      new RecordCodec<>(ArrayRecord.class, Schema.message("ArrayRecord"), StreamState.VARIANTS);

  @Override
  public void serialize(ArrayState state, DataOutputView out) throws IOException {
    out.writeInt(VERSION);
    CODEC.write(ArrayRecord.of(state, true), out);
  }

  @Override
  public ArrayState deserialize(DataInputView in) throws IOException {
    int version = in.readInt();
    try {
      return switch (version) {
        case 1 -> ArrayStateV2.migrated(ArrayStateV1.read(in));
        case 2 -> ArrayStateV2.read(in);
        case VERSION -> CODEC.read(in).restored(Setup::of);
        default ->
            throw new IOException(
                "the state has version "
                    + version
                    + ", from a newer release of locsme; run that release");
      };
    } catch (RuntimeException e) {
      throw StateFiles.unsuitable(e);
    }
  }

  @Override
  public ArrayState deserialize(ArrayState reuse, DataInputView in) throws IOException {
    return deserialize(in);
  }

  @Override
  public ArrayState copy(ArrayState from) {
    Map<ModelCache.Key, Setup> inUse = new HashMap<>(); // the cache may have dropped them
    for (StreamBeam beam : from.beams.values()) {
      if (beam.setup != null) {
        inUse.put(beam.setup.key(), beam.setup);
      }
    }
    ArrayState copy =
        ArrayRecord.of(from, false).restored(key -> inUse.computeIfAbsent(key, Setup::of));
    copy.beams.forEach(
        (name, beam) -> from.beams.getOrDefault(name, new StreamBeam(name)).handOverTo(beam));
    return copy;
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
