package io.locsme.capture;

import static java.util.Objects.requireNonNull;

import io.jhdf.HdfFile;
import io.jhdf.api.Attribute;
import io.jhdf.api.Dataset;
import io.jhdf.api.Node;
import io.jhdf.object.datatype.CompoundDataType;
import java.io.IOException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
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
              Hdf5Values.of(complex ? Hdf5Values.part(data, "real") : data),
              complex ? Hdf5Values.of(Hdf5Values.part(data, "imag")) : null,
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
}
