package io.locsme.capture;

import io.locsme.array.BadInputException;
import java.lang.reflect.Array;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The numbers in what the HDF5 library returns. */
final class Hdf5Values {
  private Hdf5Values() {}

  /** The member of compound data that has this name, or its first letter, or its first two. */
  static Object part(Object compound, String name) {
    Object part =
        Stream.of(name, name.substring(0, 1), name.substring(0, 2))
            .<@Nullable Object>map(((Map<?, ?>) compound)::get)
            .filter(Objects::nonNull)
            .findFirst()
            .orElse(null);
    if (part == null) {
      throw new BadInputException(
          "its compound data have no '" + name + "' part; save a plain complex matrix");
    }
    return part;
  }

  /** The i-th number, in stored order, of a flat or nested array. */
  static IntToDoubleFunction of(Object array) {
    if (array instanceof Object[] rows && rows.length > 0 && rows[0].getClass().isArray()) {
      List<IntToDoubleFunction> inner = Arrays.stream(rows).map(Hdf5Values::of).toList();
      int each = size(rows[0]);
      return i -> inner.get(i / each).applyAsDouble(i % each);
    }
    if (array instanceof float[] floats) {
      return i -> floats[i];
    }
    if (array instanceof double[] doubles) {
      return i -> doubles[i];
    }
    return i -> ((Number) Array.get(array, i)).doubleValue();
  }

  private static int size(Object array) {
    return array instanceof Object[] rows && rows.length > 0 && rows[0].getClass().isArray()
        ? rows.length * size(rows[0])
        : Array.getLength(array);
  }
}
