package io.locsme.store;

import static com.google.protobuf.WireFormat.WIRETYPE_FIXED64;
import static com.google.protobuf.WireFormat.WIRETYPE_LENGTH_DELIMITED;
import static com.google.protobuf.WireFormat.WIRETYPE_VARINT;

import com.google.protobuf.CodedInputStream;
import com.google.protobuf.CodedOutputStream;
import com.google.protobuf.Descriptors.FieldDescriptor;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.DoubleBuffer;
import java.nio.FloatBuffer;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The Java types that a record's component may have, other than records, and the Protobuf type of
 * each.
 */
enum FieldType {
  INT(int.class, FieldDescriptor.Type.SINT32, WIRETYPE_VARINT, 0),
  LONG(long.class, FieldDescriptor.Type.SINT64, WIRETYPE_VARINT, 0L),
  BOOLEAN(boolean.class, FieldDescriptor.Type.BOOL, WIRETYPE_VARINT, false),
  DOUBLE(double.class, FieldDescriptor.Type.DOUBLE, WIRETYPE_FIXED64, 0.0),
  TEXT(String.class, FieldDescriptor.Type.STRING, WIRETYPE_LENGTH_DELIMITED, ""),
  INTS(int[].class, FieldDescriptor.Type.SINT32, WIRETYPE_LENGTH_DELIMITED, new int[0]),
  FLOATS(float[].class, FieldDescriptor.Type.FLOAT, WIRETYPE_LENGTH_DELIMITED, new float[0]),
  DOUBLES(double[].class, FieldDescriptor.Type.DOUBLE, WIRETYPE_LENGTH_DELIMITED, new double[0]),
  /** A matrix, as a repeated {@code bytes} field: one for each column, of little-endian doubles. */
  COLUMNS(double[][].class, FieldDescriptor.Type.BYTES, WIRETYPE_LENGTH_DELIMITED, new double[0][]);

  final int wireType;
  private final Class<?> javaType;
  private final FieldDescriptor.Type storedType;

  @SuppressWarnings("ImmutableEnumChecker") // a number, a text or an empty array
  final Object absent;

  FieldType(Class<?> javaType, FieldDescriptor.Type storedType, int wireType, Object absent) {
    this.javaType = javaType;
    this.storedType = storedType;
    this.wireType = wireType;
    this.absent = absent;
  }

  static @Nullable FieldType of(Class<?> javaType) {
    return Arrays.stream(values()).filter(type -> type.javaType == javaType).findAny().orElse(null);
  }

  boolean isStoredAs(FieldDescriptor field) {
    return field.getType() == storedType && field.isRepeated() == javaType.isArray();
  }

  /** As in proto3, a value that equals the default is left out. */
  private boolean isDefault(Object value) {
    return javaType.isArray()
        ? java.lang.reflect.Array.getLength(value) == 0
        : value.equals(absent);
  }

  int size(int number, Object value) {
    if (isDefault(value)) {
      return 0;
    }
    return switch (this) {
      case INT, LONG -> CodedOutputStream.computeSInt64Size(number, ((Number) value).longValue());
      case BOOLEAN -> CodedOutputStream.computeBoolSize(number, true);
      case DOUBLE -> CodedOutputStream.computeDoubleSize(number, 0);
      case TEXT -> CodedOutputStream.computeStringSize(number, (String) value);
      case INTS -> delimitedSize(number, packedSize((int[]) value));
      case FLOATS -> delimitedSize(number, Float.BYTES * ((float[]) value).length);
      case DOUBLES -> delimitedSize(number, Double.BYTES * ((double[]) value).length);
      case COLUMNS -> columnsSize(number, (double[][]) value);
    };
  }

  private static int columnsSize(int number, double[][] columns) {
    int size = 0;
    for (double[] column : columns) {
      size += delimitedSize(number, Double.BYTES * column.length);
    }
    return size;
  }

  static int delimitedSize(int number, int bytes) {
    return CodedOutputStream.computeTagSize(number)
        + CodedOutputStream.computeUInt32SizeNoTag(bytes)
        + bytes;
  }

  private static int packedSize(int[] values) {
    int size = 0;
    for (int value : values) {
      size += CodedOutputStream.computeSInt32SizeNoTag(value);
    }
    return size;
  }

  void write(int number, Object value, CodedOutputStream out) throws IOException {
    if (isDefault(value)) {
      return;
    }
    switch (this) {
      case INT, LONG -> out.writeSInt64(number, ((Number) value).longValue());
      case BOOLEAN -> out.writeBool(number, true);
      case DOUBLE -> out.writeDouble(number, (Double) value);
      case TEXT -> out.writeString(number, (String) value);
      case INTS -> {
        startDelimited(number, packedSize((int[]) value), out);
        for (int element : (int[]) value) {
          out.writeSInt32NoTag(element);
        }
      }
      case FLOATS -> {
        startDelimited(number, Float.BYTES * ((float[]) value).length, out);
        for (float element : (float[]) value) {
          out.writeFloatNoTag(element);
        }
      }
      case DOUBLES -> writeDoubles(number, (double[]) value, out);
      case COLUMNS -> {
        for (double[] column : (double[][]) value) {
          writeDoubles(number, column, out);
        }
      }
    }
  }

  static void startDelimited(int number, int bytes, CodedOutputStream out) throws IOException {
    out.writeTag(number, WIRETYPE_LENGTH_DELIMITED);
    out.writeUInt32NoTag(bytes);
  }

  private static void writeDoubles(int number, double[] values, CodedOutputStream out)
      throws IOException {
    startDelimited(number, Double.BYTES * values.length, out);
    for (double value : values) {
      out.writeDoubleNoTag(value);
    }
  }

  /** Reads what follows one tag. Of a matrix, that is one column. */
  Object read(CodedInputStream in) throws IOException {
    return switch (this) {
      case INT -> in.readSInt32();
      case LONG -> in.readSInt64();
      case BOOLEAN -> in.readBool();
      case DOUBLE -> in.readDouble();
      case TEXT -> in.readString();
      case INTS -> {
        int outer = in.pushLimit(in.readRawVarint32());
        IntStream.Builder values = IntStream.builder();
        while (!in.isAtEnd()) {
          values.add(in.readSInt32());
        }
        in.popLimit(outer);
        yield values.build().toArray();
      }
      case FLOATS -> {
        FloatBuffer stored = packed(in, Float.BYTES).asFloatBuffer();
        float[] values = new float[stored.remaining()];
        stored.get(values);
        yield values;
      }
      case DOUBLES, COLUMNS -> {
        DoubleBuffer stored = packed(in, Double.BYTES).asDoubleBuffer();
        double[] values = new double[stored.remaining()];
        stored.get(values);
        yield values;
      }
    };
  }

  private static ByteBuffer packed(CodedInputStream in, int elementBytes) throws IOException {
    ByteBuffer bytes = in.readByteBuffer();
    if (bytes.remaining() % elementBytes != 0) {
      throw new IOException("the stored state is corrupt: a list of numbers is cut short");
    }
    return bytes.order(ByteOrder.LITTLE_ENDIAN);
  }
}
