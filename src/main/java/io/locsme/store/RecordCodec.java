package io.locsme.store;

import com.google.protobuf.CodedInputStream;
import com.google.protobuf.CodedOutputStream;
import com.google.protobuf.Descriptors.Descriptor;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The stored form of a tree of records. Each record is the Protobuf message that the schema gives
 * for its place in the tree, and each component is the field of the same name, in snake case. So
 * the records know nothing of bytes, and the schema alone fixes the format.
 *
 * <p>A field that the bytes lack is read as 0, false, empty or null. One that the schema lacks is
 * skipped.
 */
public final class RecordCodec<R extends Record> {
  /** No state comes near this size, so a larger one is corrupt. */
  private static final int MOST_BYTES = 1 << 30;

  private final Class<R> root;
  private final MessageType type;

  /**
   * Fails at once if a component has no field, or a field no component.
   *
   * @param variants the records that a component of an interface type may hold. Such a component is
   *     a {@code oneof}, whose messages are named after the classes that declare these records.
   */
  public RecordCodec(Class<R> root, Descriptor schema, List<Class<? extends Record>> variants) {
    this.root = root;
    type = new MessageType(root, schema, variants);
  }

  public byte[] encode(R record) throws IOException {
    List<Integer> nestedSizes = new ArrayList<>();
    byte[] bytes = new byte[type.size(record, nestedSizes)];
    CodedOutputStream out = CodedOutputStream.newInstance(bytes);
    type.write(record, nestedSizes.iterator(), out);
    out.checkNoSpaceLeft();
    return bytes;
  }

  public R decode(byte[] bytes) throws IOException {
    return root.cast(type.read(CodedInputStream.newInstance(bytes)));
  }

  /** Writes the message after its length. */
  public void write(R record, DataOutput out) throws IOException {
    byte[] bytes = encode(record);
    out.writeInt(bytes.length);
    out.write(bytes);
  }

  /** Reads what {@link #write} wrote, and no more. */
  public R read(DataInput in) throws IOException {
    int length = in.readInt();
    if (length < 0 || length > MOST_BYTES) {
      throw new IOException("the stored state is corrupt: it claims to have " + length + " bytes");
    }
    // The buffer grows as bytes come, so that a corrupt length cannot exhaust the memory.
    byte[] bytes = new byte[0];
    while (bytes.length < length) {
      int read = bytes.length;
      bytes = Arrays.copyOf(bytes, (int) Math.min(length, Math.max(1 << 20, 8L * read)));
      in.readFully(bytes, read, bytes.length - read);
    }
    return decode(bytes);
  }
}
