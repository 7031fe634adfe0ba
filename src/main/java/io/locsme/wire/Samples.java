package io.locsme.wire;

import com.google.protobuf.ByteString;
import com.google.protobuf.UnsafeByteOperations;
import io.locsme.array.BadInputException;
import io.locsme.linalg.Kernels;
import io.locsme.wire.v1.BeamBlock;
import io.locsme.wire.v1.SampleFormat;
import io.locsme.wire.v1.SnapshotBlock;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** Converts between a block's bytes and floats. */
public final class Samples {
  private Samples() {}

  public static boolean isSound(SampleFormat format) {
    return format == SampleFormat.RF32 || format == SampleFormat.RI16;
  }

  /** Bytes for one channel of one snapshot. */
  static int width(SampleFormat format) {
    return switch (format) {
      case CF32 -> 8;
      case CI16, RF32 -> 4;
      case RI16 -> 2;
      case UNRECOGNIZED ->
          throw new BadInputException("the sample format is unknown; use CF32, CI16, RF32 or RI16");
    };
  }

  /** How many snapshots a checked block carries. */
  public static int count(SnapshotBlock block) {
    return block.getSamples().isEmpty()
        ? 0
        : block.getSamples().size() / (width(block.getFormat()) * block.getChannels());
  }

  public static int count(BeamBlock block) {
    return block.getSamples().size() / (isSound(block.getFormat()) ? 4 : 8);
  }

  public static float[] decode(ByteString samples, SampleFormat format) {
    return decode(samples, format, new float[0]);
  }

  /** Straight from the record's bytes, and into the buffer if that is of the right length. */
  public static float[] decode(ByteString samples, SampleFormat format, float[] buffer) {
    boolean floats = format == SampleFormat.CF32 || format == SampleFormat.RF32;
    int count = samples.size() / (floats ? 4 : 2);
    float[] values = buffer.length == count ? buffer : new float[count];
    ByteBuffer bytes = Backing.of(samples).order(ByteOrder.LITTLE_ENDIAN);
    if (floats) {
      bytes.asFloatBuffer().get(values);
    } else {
      float scale = format == SampleFormat.RI16 ? 1f / 32768 : 1;
      Kernels.CHOSEN.widen(
          bytes.array(), bytes.arrayOffset() + bytes.position(), count, scale, values);
    }
    return values;
  }

  /** As CF32 or RF32. */
  public static ByteString encode(float[] values) {
    ByteBuffer bytes = ByteBuffer.allocate(4 * values.length).order(ByteOrder.LITTLE_ENDIAN);
    bytes.asFloatBuffer().put(values);
    return UnsafeByteOperations.unsafeWrap(bytes.array());
  }

  /** The snapshots from one of a beam's samples to the next. */
  public static int step(BeamBlock block) {
    return Math.max(1, block.getDecimation());
  }

  /** The number of snapshots that a beam's samples stand for. */
  public static long span(BeamBlock block) {
    return (long) count(block) * step(block);
  }
}
