package io.locsme.capture;

import static java.util.Objects.requireNonNull;

import io.jhdf.HdfFile;
import io.jhdf.api.Attribute;
import io.jhdf.api.Dataset;
import io.jhdf.api.Node;
import io.jhdf.object.datatype.CompoundDataType;
import io.locsme.array.BadInputException;
import java.io.IOException;
import java.lang.reflect.Array;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** MATLAB's MAT files of version 7.3, which are HDF5 with the dimensions reversed. */
final class Mat73Reader {
  private Mat73Reader() {}

  static Capture open(Path file, ReadOptions options) throws IOException {
    try (HdfFile hdf = new HdfFile(file)) {
      Map<String, long[]> shapes = new LinkedHashMap<>();
      for (Node node : hdf) {
        Attribute kind = node.getAttribute("MATLAB_class");
        if (node instanceof Dataset dataset
            && (kind == null || String.valueOf(kind.getData()).matches("double|single|u?int\\d+"))
            && node.getAttribute("MATLAB_empty") == null) {
          int[] sizes = dataset.getDimensions();
          shapes.put(
              node.getName(),
              IntStream.range(0, sizes.length)
                  .mapToLong(i -> sizes[sizes.length - 1 - i])
                  .toArray());
        }
      }
      String name = Matrices.choose(shapes, options);
      Dataset dataset = (Dataset) hdf.getChild(name);
      Matrices.checkFits(2.0 * dataset.getSizeInBytes());
      boolean complex = dataset.getDataType() instanceof CompoundDataType;
      Object data = complex ? dataset.getData() : dataset.getDataFlat();
      Path converted =
          Matrices.convert(
              Math.toIntExact(dataset.getSize()),
              values(complex ? part(data, "real") : data),
              complex ? values(part(data, "imag")) : null,
              options);
      Region region =
          Matrices.region(
              converted,
              0,
              Matrices.converted(complex),
              requireNonNull(shapes.get(name)),
              true,
              options);
      return new Capture(List.of(region), Metadata.of("MAT v7.3, variable " + name, 0), List.of());
    }
  }

  private static Object part(Object compound, String name) {
    Object part = ((Map<?, ?>) compound).get(name);
    if (part == null) {
      throw new BadInputException(
          "its compound data have no '" + name + "' part; save a plain complex matrix");
    }
    return part;
  }

  /** The i-th number, in stored order, of a flat or nested array. */
  private static IntToDoubleFunction values(Object array) {
    if (array instanceof Object[] rows && rows.length > 0 && rows[0].getClass().isArray()) {
      List<IntToDoubleFunction> inner = Arrays.stream(rows).map(Mat73Reader::values).toList();
      int each = size(rows[0]);
      return i -> inner.get(i / each).applyAsDouble(i % each);
    }
    return i -> ((Number) Array.get(array, i)).doubleValue();
  }

  private static int size(Object array) {
    return array instanceof Object[] rows && rows.length > 0 && rows[0].getClass().isArray()
        ? rows.length * size(rows[0])
        : Array.getLength(array);
  }
}
