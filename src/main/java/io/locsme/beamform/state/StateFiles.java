package io.locsme.beamform.state;

import io.locsme.beamform.Algorithm;
import io.locsme.beamform.sources.Sectors;
import io.locsme.beamform.stages.NarrowbandModel;
import io.locsme.beamform.stages.StreamModel;
import io.locsme.beamform.stages.WidebandModel;
import io.locsme.store.RecordCodec;
import io.locsme.store.Schema;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;

/**
 * Writes a stream's state by itself, and reads what any release wrote. The first eight bytes give
 * the version.
 */
public final class StateFiles {
  /**
   * The tagged form. A new field needs no new version. Versions 1 to 5 are lists of numbers without
   * tags.
   */
  private static final long TAGGED = 6;

  private static final RecordCodec<StreamState> CODEC =
      new RecordCodec<>(StreamState.class, Schema.message("StreamState"), StreamState.VARIANTS);

  /** What decides the layout of an untagged beamformer. The noise power is 0 unless it is known. */
  public record Narrowband(Sectors sectors, Algorithm algorithm, double noise) {}

  private StateFiles() {}

  public static void write(StreamState state, DataOutput out) throws IOException {
    out.writeLong(TAGGED);
    CODEC.write(state, out);
  }

  /** Reads the state of a single beamformer. */
  public static StreamState read(DataInput in, Narrowband kind) throws IOException {
    long version = version(in);
    return version == TAGGED
        ? CODEC.read(in)
        : UntaggedStream.ofBeamformer(new UntaggedInput(in, version), kind);
  }

  /** Reads the state of a whole stream. */
  public static StreamState read(DataInput in, StreamModel model) throws IOException {
    long version = version(in);
    if (version == TAGGED) {
      return CODEC.read(in);
    }
    return model instanceof WidebandModel sound
        ? UntaggedSound.read(in, version, sound)
        : UntaggedStream.ofRadio(in, version, (NarrowbandModel) model);
  }

  private static long version(DataInput in) throws IOException {
    long version = in.readLong();
    if (version < 1 || version > TAGGED) {
      throw new IOException(
          "this state has version "
              + version
              + ", from a newer release of locsme; run that release");
    }
    return version;
  }

  /** The error for a state that could be read, but that the stages refuse. */
  public static IOException unsuitable(RuntimeException cause) {
    return new IOException(
        "this state is corrupt, or is that of another array or algorithm ("
            + cause.getMessage()
            + ")",
        cause);
  }
}
