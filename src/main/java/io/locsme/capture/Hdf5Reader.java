package io.locsme.capture;

import static java.util.Objects.requireNonNull;

import io.jhdf.HdfFile;
import io.jhdf.api.Attribute;
import io.jhdf.api.Dataset;
import io.jhdf.api.Group;
import io.jhdf.api.Node;
import io.jhdf.dataset.chunked.ChunkedDatasetBase;
import io.jhdf.exceptions.HdfException;
import io.jhdf.exceptions.HdfFilterException;
import io.jhdf.exceptions.UnsupportedHdfException;
import io.jhdf.object.datatype.CompoundDataType;
import io.jhdf.object.datatype.FixedPoint;
import io.jhdf.object.datatype.FloatingPoint;
import io.jhdf.object.message.DataLayout;
import io.locsme.array.BadInputException;
import io.locsme.array.UserText;
import java.io.BufferedOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;

/** A data set of a plain HDF5 file, as h5py and Acoular write them. */
final class Hdf5Reader {
  static final String TO_REPACK = "copy the samples to a plain data set, or save them as npy";

  private static final String ACOULAR = "time_data";
  private static final Set<String> RATES =
      Set.of("sample_freq", "sample_rate", "sample_rate_hz", "sampling_rate", "samplerate", "fs");

  /** Numbers that are converted at a time. */
  private static final int SLICE = 1 << 20;

  private Hdf5Reader() {}

  static Capture open(Path file, ReadOptions options) throws IOException {
    try (HdfFile hdf = new HdfFile(file)) {
      Map<String, Dataset> datasets = datasets(hdf, Hdf5Reader::isNumeric);
      Map<String, long[]> shapes = new LinkedHashMap<>();
      datasets.forEach(
          (name, set) ->
              shapes.put(name, Arrays.stream(set.getDimensions()).asLongStream().toArray()));
      List<String> warnings = new ArrayList<>();
      String name =
          options.variable() == null && shapes.containsKey(ACOULAR)
              ? ACOULAR
              : Variables.choose(file, shapes, options, warnings);
      Dataset dataset = requireNonNull(datasets.get(name));
      if (dataset.getSize() < 2
          || (!(dataset instanceof ChunkedDatasetBase) && dataset.isEmpty())) {
        throw new BadInputException(
            "its data set '" + UserText.shortened(name, 60) + "' holds no samples");
      }
      Region region =
          stored(dataset, requireNonNull(shapes.get(name)), false, options, warnings)
              .region(options, warnings);
      return new Capture(region, Metadata.of("HDF5, data set " + name, rate(dataset)), warnings);
    } catch (HdfException e) {
      throw explained(e);
    }
  }

  /** A refusal that names what the library cannot read, or else the same exception. */
  static RuntimeException explained(HdfException failure) {
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof HdfFilterException) {
        return new BadInputException(
            "its compression cannot be read; write it with gzip, lzf or none", failure);
      }
      if (cause instanceof UnsupportedHdfException) {
        return new BadInputException(
            "it uses a part of HDF5 that cannot be read ("
                + UserText.shortened(String.valueOf(cause.getMessage()), 100)
                + "); "
                + TO_REPACK,
            failure);
      }
    }
    return failure;
  }

  /** By their paths. Links are not followed, since they may lead to other files. */
  static Map<String, Dataset> datasets(HdfFile hdf, Predicate<Dataset> wanted) {
    Map<String, Dataset> found = new LinkedHashMap<>();
    Set<Long> entered = new HashSet<>(); // hard links can make a group its own ancestor
    Deque<Group> groups = new ArrayDeque<>(List.of(hdf));
    while (!groups.isEmpty()) {
      for (Node node : groups.remove()) {
        if (node.isLink()) {
          continue;
        }
        if (node instanceof Group inner && entered.add(inner.getAddress())) {
          groups.add(inner);
        } else if (node instanceof Dataset dataset && wanted.test(dataset)) {
          found.put(dataset.getPath().substring(1), dataset);
        }
      }
    }
    return found;
  }

  private static boolean isComplex(Dataset dataset) {
    return dataset.getDataType() instanceof CompoundDataType;
  }

  static boolean isNumeric(Dataset dataset) {
    return dataset.getDataType() instanceof FloatingPoint
        || dataset.getDataType() instanceof FixedPoint
        || (dataset.getDataType() instanceof CompoundDataType compound
            && compound.getMembers().size() == 2);
  }

  /** From an attribute of the data set or of a group above it; 0 if there is none. */
  private static double rate(Dataset dataset) {
    for (Node node = dataset; ; node = node.getParent()) {
      for (Attribute attribute : node.getAttributes().values()) {
        if (RATES.contains(attribute.getName().toLowerCase(Locale.ROOT))
            && attribute.getSize() == 1
            && attribute.getJavaType() != String.class) {
          Object value = attribute.getData();
          double rate =
              value instanceof Number number
                  ? number.doubleValue()
                  : Hdf5Values.of(value).applyAsDouble(0);
          return rate > 0 && Double.isFinite(rate) ? rate : 0;
        }
      }
      if (node.getPath().equals("/")) {
        return 0;
      }
    }
  }

  /** Converts a data set to floats. MATLAB's have the reverse of their HDF5 shape. */
  static StoredArray stored(
      Dataset dataset, long[] shape, boolean fromMatlab, ReadOptions options, List<String> warnings)
      throws IOException {
    boolean complex = isComplex(dataset);
    Path file = options.temporaryFile();
    if (dataset instanceof ChunkedDatasetBase chunked) {
      Hdf5Unchunker.write(chunked, complex, file, warnings);
    } else {
      convert(dataset, complex, file);
    }
    return new StoredArray(file, 0, StoredArray.converted(complex), shape, fromMatlab, fromMatlab);
  }

  private static void convert(Dataset dataset, boolean complex, Path file) throws IOException {
    try (DataOutputStream out =
        new DataOutputStream(new BufferedOutputStream(Files.newOutputStream(file), 1 << 16))) {
      if (dataset.getDataLayout() == DataLayout.CONTIGUOUS && dataset.getDimensions().length == 2) {
        convertInSlices(dataset, complex, out);
      } else {
        StoredArray.checkFits(2.0 * dataset.getSizeInBytes());
        Object data = complex ? dataset.getData() : dataset.getDataFlat();
        write(data, complex, Math.toIntExact(dataset.getSize()), out);
      }
    }
  }

  /** In stored order, some whole rows at a time, or parts of a row that is long. */
  private static void convertInSlices(Dataset dataset, boolean complex, DataOutputStream out)
      throws IOException {
    int[] sizes = dataset.getDimensions();
    int rows = Math.max(1, SLICE / sizes[1]);
    for (long row = 0; row < sizes[0]; row += rows) {
      for (long column = 0; column < sizes[1]; column += SLICE) {
        int[] slice = {
          (int) Math.min(rows, sizes[0] - row), (int) Math.min(SLICE, sizes[1] - column)
        };
        write(dataset.getData(new long[] {row, column}, slice), complex, slice[0] * slice[1], out);
      }
    }
  }

  private static void write(Object data, boolean complex, int count, DataOutputStream out)
      throws IOException {
    StoredArray.write(
        out,
        count,
        Hdf5Values.of(complex ? Hdf5Values.part(data, "real") : data),
        complex ? Hdf5Values.of(Hdf5Values.part(data, "imag")) : null);
  }
}
