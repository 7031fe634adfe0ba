package io.locsme.capture;

import static java.util.Objects.requireNonNull;

import io.jhdf.HdfFile;
import io.jhdf.api.Attribute;
import io.jhdf.api.Dataset;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** MATLAB's MAT files of version 7.3, which are HDF5 with the dimensions reversed. */
final class Mat73Reader {
  private Mat73Reader() {}

  static Capture open(Path file, ReadOptions options) throws IOException {
    try (HdfFile hdf = new HdfFile(file)) {
      Map<String, Dataset> datasets = new LinkedHashMap<>();
      Map<String, long[]> shapes = new LinkedHashMap<>();
      Hdf5Reader.datasets(hdf, Mat73Reader::isMatrix)
          .forEach(
              (path, dataset) -> {
                String name = path.replace('/', '.'); // a struct is a group
                int[] sizes = dataset.getDimensions();
                datasets.put(name, dataset);
                shapes.put(
                    name,
                    IntStream.range(0, sizes.length)
                        .mapToLong(i -> sizes[sizes.length - 1 - i])
                        .toArray());
              });
      List<String> warnings = new ArrayList<>();
      String name = Variables.choose(file, shapes, options, warnings);
      Dataset dataset = requireNonNull(datasets.get(name));
      Region region =
          Hdf5Reader.stored(dataset, requireNonNull(shapes.get(name)), true, options, warnings)
              .region(options, warnings);
      return new Capture(region, Metadata.of("MAT v7.3, variable " + name, 0), warnings);
    }
  }

  /** What cells and objects hold lies under #refs#, without its name. */
  private static boolean isMatrix(Dataset dataset) {
    Attribute kind = dataset.getAttribute("MATLAB_class");
    return Hdf5Reader.isNumeric(dataset)
        && !dataset.getPath().startsWith("/#")
        && (kind == null || String.valueOf(kind.getData()).matches("double|single|u?int\\d+"))
        && dataset.getAttribute("MATLAB_empty") == null;
  }
}
