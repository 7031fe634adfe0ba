package io.locsme.wire;

import com.google.protobuf.ByteOutput;
import com.google.protobuf.ByteString;
import com.google.protobuf.UnsafeByteOperations;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;

/** Gets at the array behind a byte string, which Protobuf shows only to an output. */
final class Backing extends ByteOutput {
  private ByteBuffer piece = ByteBuffer.allocate(0);

  private Backing() {}

  /** The bytes in an array, which must not be changed. They are copied only if they are in none. */
  static ByteBuffer of(ByteString bytes) {
    Backing backing = new Backing();
    try {
      UnsafeByteOperations.unsafeWriteTo(bytes, backing);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    boolean whole = backing.piece.remaining() == bytes.size();
    return whole ? backing.piece : ByteBuffer.wrap(bytes.toByteArray());
  }

  @Override
  public void writeLazy(byte[] value, int offset, int length) {
    piece = ByteBuffer.wrap(value, offset, length);
  }

  @Override
  public void writeLazy(ByteBuffer value) {}

  @Override
  public void write(byte value) {}

  @Override
  public void write(byte[] value, int offset, int length) {}

  @Override
  public void write(ByteBuffer value) {}
}
