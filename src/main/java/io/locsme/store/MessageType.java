package io.locsme.store;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.CodedInputStream;
import com.google.protobuf.CodedOutputStream;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.OneofDescriptor;
import com.google.protobuf.WireFormat;
import java.io.IOException;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.RecordComponent;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** One record class, matched with the fields of its Protobuf message. */
final class MessageType {
  /**
   * A field of the message. Its {@code message} is null unless it holds records. It is {@code
   * repeated} if each element has a tag of its own.
   */
  private record Slot(
      int number,
      int position,
      Field component,
      @Nullable FieldType value,
      @Nullable MessageType message,
      boolean repeated) {}

  private final Class<?> type;
  private final Constructor<?> constructor;

  /** Each component's value where the bytes lack its field. */
  private final @Nullable Object[] absent;

  /** In the order of their numbers. */
  private final Slot[] slots;

  private final int[] numbers;

  MessageType(Class<?> type, Descriptor schema, List<Class<? extends Record>> variants) {
    this.type = type;
    RecordComponent[] declared = type.getRecordComponents();
    absent = new Object[declared.length];
    Map<Integer, Slot> byNumber = new TreeMap<>();
    try {
      constructor =
          type.getDeclaredConstructor(
              Arrays.stream(declared).map(RecordComponent::getType).toArray(Class<?>[]::new));
      constructor.setAccessible(true);
      for (int position = 0; position < declared.length; position++) {
        Field component = type.getDeclaredField(declared[position].getName());
        component.setAccessible(true);
        for (FieldDescriptor field : fieldsOf(component, schema)) {
          byNumber.put(field.getNumber(), slot(position, component, field, variants));
        }
      }
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException(e);
    }
    slots = byNumber.values().toArray(Slot[]::new);
    numbers = Arrays.stream(slots).mapToInt(Slot::number).toArray();
    for (Slot slot : slots) {
      absent[slot.position] =
          slot.value != null ? slot.value.absent : slot.repeated ? List.of() : null;
    }
    if (slots.length != schema.getFields().size()) {
      throw new IllegalStateException(
          "the message "
              + schema.getName()
              + " has a field that "
              + type.getName()
              + " lacks; reserve its number instead");
    }
  }

  private static List<FieldDescriptor> fieldsOf(Field component, Descriptor schema) {
    String name = component.getName().replaceAll("([A-Z])", "_$1").toLowerCase(Locale.ROOT);
    for (OneofDescriptor choice : schema.getOneofs()) {
      if (choice.getName().equals(name)) {
        return choice.getFields();
      }
    }
    FieldDescriptor field = schema.findFieldByName(name);
    if (field == null) {
      throw new IllegalStateException(
          "add the field " + name + " to the message " + schema.getName());
    }
    return List.of(field);
  }

  private static Slot slot(
      int position,
      Field component,
      FieldDescriptor field,
      List<Class<? extends Record>> variants) {
    FieldType value = FieldType.of(component.getType());
    boolean list = component.getType() == List.class;
    boolean matches =
        value != null
            ? value.isStoredAs(field)
            : field.getType() == FieldDescriptor.Type.MESSAGE && field.isRepeated() == list;
    if (!matches) {
      throw new IllegalStateException(
          "the field " + field.getFullName() + " cannot hold " + component.getGenericType());
    }
    if (value != null) {
      return new Slot(
          field.getNumber(), position, component, value, null, value == FieldType.COLUMNS);
    }
    Class<?> held =
        list
            ? (Class<?>)
                ((ParameterizedType) component.getGenericType()).getActualTypeArguments()[0]
            : component.getType();
    if (!held.isRecord()) {
      held = variant(field.getMessageType().getName(), variants);
    }
    return new Slot(
        field.getNumber(),
        position,
        component,
        null,
        new MessageType(held, field.getMessageType(), variants),
        list);
  }

  private static Class<?> variant(String message, List<Class<? extends Record>> variants) {
    return variants.stream()
        .filter(variant -> variant.getNestHost().getSimpleName().equals(message))
        .findFirst()
        .orElseThrow(
            () -> new IllegalStateException("no record is listed for the message " + message));
  }

  /**
   * The message's size. It also notes the sizes of the nested messages, in the order in which
   * {@link #write} needs them.
   */
  int size(Object record, List<Integer> nestedSizes) {
    int size = 0;
    for (Slot slot : slots) {
      Object value = valueOf(slot, record);
      if (slot.value != null) {
        size += slot.value.size(slot.number, requireNonNull(value));
      } else {
        for (Object nested : recordsOf(slot, value)) {
          int place = nestedSizes.size();
          nestedSizes.add(0);
          nestedSizes.set(place, requireNonNull(slot.message).size(nested, nestedSizes));
          size += FieldType.delimitedSize(slot.number, nestedSizes.get(place));
        }
      }
    }
    return size;
  }

  void write(Object record, Iterator<Integer> nestedSizes, CodedOutputStream out)
      throws IOException {
    for (Slot slot : slots) {
      Object value = valueOf(slot, record);
      if (slot.value != null) {
        slot.value.write(slot.number, requireNonNull(value), out);
      } else {
        MessageType message = requireNonNull(slot.message);
        for (Object nested : recordsOf(slot, value)) {
          FieldType.startDelimited(slot.number, nestedSizes.next(), out);
          message.write(nested, nestedSizes, out);
        }
      }
    }
  }

  private static @Nullable Object valueOf(Slot slot, Object record) {
    try {
      return slot.component.get(record);
    } catch (IllegalAccessException e) {
      throw new IllegalStateException(e);
    }
  }

  /** There are none if the component is null, or holds another variant of a {@code oneof}. */
  private static List<?> recordsOf(Slot slot, @Nullable Object value) {
    if (value instanceof List<?> list) {
      return list;
    }
    return value != null && requireNonNull(slot.message).type.isInstance(value)
        ? List.of(value)
        : List.of();
  }

  /** Reads up to the stream's limit. */
  Object read(CodedInputStream in) throws IOException {
    @Nullable Object[] values = absent.clone();
    IdentityHashMap<Slot, List<Object>> lists = new IdentityHashMap<>(2);
    for (int tag = in.readTag(); tag != 0; tag = in.readTag()) {
      int place = Arrays.binarySearch(numbers, WireFormat.getTagFieldNumber(tag));
      if (place < 0) {
        if (!in.skipField(tag)) {
          throw corrupt(null);
        }
      } else if (slots[place].repeated) {
        lists
            .computeIfAbsent(slots[place], slot -> new ArrayList<>())
            .add(readOne(slots[place], tag, in));
      } else {
        values[slots[place].position] = readOne(slots[place], tag, in);
      }
    }
    lists.forEach(
        (slot, parts) ->
            values[slot.position] =
                slot.value != null ? parts.toArray(new double[0][]) : List.copyOf(parts));
    try {
      return constructor.newInstance(values);
    } catch (ReflectiveOperationException e) {
      throw corrupt(e);
    }
  }

  private Object readOne(Slot slot, int tag, CodedInputStream in) throws IOException {
    int wireType = slot.value != null ? slot.value.wireType : WireFormat.WIRETYPE_LENGTH_DELIMITED;
    if (WireFormat.getTagWireType(tag) != wireType) {
      throw corrupt(null);
    }
    if (slot.value != null) {
      return slot.value.read(in);
    }
    int outer = in.pushLimit(in.readRawVarint32());
    Object nested = requireNonNull(slot.message).read(in);
    in.popLimit(outer);
    return nested;
  }

  private IOException corrupt(@Nullable Exception cause) {
    return new IOException("the stored state is corrupt in " + type.getName(), cause);
  }
}
