package io.locsme.capture;

import static java.util.Objects.requireNonNull;

import io.locsme.array.BadInputException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import us.hebi.matlab.mat.format.Mat5;
import us.hebi.matlab.mat.format.Mat5Reader.EntryFilter;
import us.hebi.matlab.mat.types.Array;
import us.hebi.matlab.mat.types.Cell;
import us.hebi.matlab.mat.types.MatFile;
import us.hebi.matlab.mat.types.MatlabType;
import us.hebi.matlab.mat.types.Matrix;
import us.hebi.matlab.mat.types.Source;
import us.hebi.matlab.mat.types.Sources;
import us.hebi.matlab.mat.types.Struct;

/** MATLAB's MAT files up to version 7. What structs and cells hold is named as MATLAB names it. */
final class Mat5Reader {
  private Mat5Reader() {}

  static Capture open(Path file, ReadOptions options) throws IOException {
    Map<String, long[]> shapes = new LinkedHashMap<>();
    for (String container : list(file, shapes)) {
      // Only loading one shows what it holds, so that is spared where the user has said.
      String asked = options.variable();
      if (asked == null || !shapes.containsKey(asked)) {
        try (MatFile mat = load(file, container)) {
          matrices(mat).forEach((name, inner) -> shapes.put(name, shape(inner.getDimensions())));
        }
      }
    }
    List<String> warnings = new ArrayList<>();
    String name = Variables.choose(file, shapes, options, warnings);
    long[] shape = requireNonNull(shapes.get(name));
    StoredArray.checkFits(8 * StoredArray.size(shape));
    try (MatFile mat = load(file, name.split("[.({]", 2)[0])) {
      Matrix matrix = requireNonNull(matrices(mat).get(name), "a variable's name is not valid");
      Path converted =
          StoredArray.convert(
              matrix.getNumElements(),
              matrix::getDouble,
              matrix.isComplex() ? matrix::getImaginaryDouble : null,
              options);
      Region region =
          new StoredArray(
                  converted, 0, StoredArray.converted(matrix.isComplex()), shape, true, true)
              .region(options, warnings);
      return new Capture(region, Metadata.of("MAT v5, variable " + name, 0), warnings);
    }
  }

  /** Notes the shapes of the matrices, and returns the names of the structs and cells. */
  private static List<String> list(Path file, Map<String, long[]> shapes) {
    List<String> containers = new ArrayList<>();
    EntryFilter takesNothing =
        header -> {
          if (isNumeric(header.getType()) && !header.getName().isEmpty()) {
            shapes.put(header.getName(), shape(header.getDimensions()));
          } else if (List.of(MatlabType.Structure, MatlabType.Cell).contains(header.getType())) {
            containers.add(header.getName());
          }
          return false;
        };
    try {
      read(file, takesNothing).close();
    } catch (IOException | IllegalArgumentException e) {
      throw new BadInputException(
          "it is not a whole MAT file of version 5 or later; save it again with -v7", e);
    }
    return containers;
  }

  private static MatFile load(Path file, String variable) throws IOException {
    return read(file, header -> header.getName().equals(variable));
  }

  private static MatFile read(Path file, EntryFilter filter) throws IOException {
    try (Source source = Sources.openFile(file.toFile())) {
      return Mat5.newReader(source).disableSubsystemProcessing().setEntryFilter(filter).readMat();
    }
  }

  private static Map<String, Matrix> matrices(MatFile mat) {
    Map<String, Matrix> found = new LinkedHashMap<>();
    mat.getEntries().forEach(entry -> gather(entry.getName(), entry.getValue(), found));
    return found;
  }

  private static void gather(String name, Array array, Map<String, Matrix> found) {
    if (array instanceof Matrix matrix && isNumeric(matrix.getType())) {
      found.put(name, matrix);
    } else if (array instanceof Cell cell) {
      for (int i = 0; i < cell.getNumElements(); i++) {
        gather(name + "{" + (i + 1) + "}", cell.get(i), found);
      }
    } else if (array instanceof Struct struct && array.getType() == MatlabType.Structure) {
      for (String field : struct.getFieldNames()) {
        for (int i = 0; i < struct.getNumElements(); i++) {
          String element = struct.getNumElements() > 1 ? name + "(" + (i + 1) + ")" : name;
          gather(element + "." + field, struct.get(field, i), found);
        }
      }
    }
  }

  private static boolean isNumeric(MatlabType type) {
    return type.id() >= MatlabType.Double.id() && type.id() <= MatlabType.UInt64.id();
  }

  private static long[] shape(int[] dimensions) {
    return Arrays.stream(dimensions).mapToLong(Integer::toUnsignedLong).toArray();
  }
}
