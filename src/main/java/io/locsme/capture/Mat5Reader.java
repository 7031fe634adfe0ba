package io.locsme.capture;

import static java.util.Objects.requireNonNull;

import io.locsme.array.BadInputException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import us.hebi.matlab.mat.format.Mat5;
import us.hebi.matlab.mat.types.MatFile;
import us.hebi.matlab.mat.types.MatlabType;
import us.hebi.matlab.mat.types.Matrix;
import us.hebi.matlab.mat.types.Source;
import us.hebi.matlab.mat.types.Sources;

/** MATLAB's MAT files up to version 7. */
final class Mat5Reader {
  private Mat5Reader() {}

  static Capture open(Path file, ReadOptions options) throws IOException {
    Map<String, long[]> shapes = new LinkedHashMap<>();
    try (Source source = Sources.openFile(file.toFile())) {
      // A filter that takes nothing lists the variables without loading any.
      Mat5.newReader(source)
          .setEntryFilter(
              header -> {
                if (header.getType().id() >= MatlabType.Double.id()
                    && header.getType().id() <= MatlabType.UInt64.id()
                    && !header.getName().isEmpty()) {
                  shapes.put(
                      header.getName(),
                      Arrays.stream(header.getDimensions()).asLongStream().toArray());
                }
                return false;
              })
          .readMat()
          .close();
    } catch (IOException | IllegalArgumentException e) {
      throw new BadInputException(
          "it is not a whole MAT file of version 5 or later; save it again with -v7", e);
    }
    String name = Matrices.choose(shapes, options);
    long[] shape = requireNonNull(shapes.get(name));
    Matrices.checkFits(Arrays.stream(shape).asDoubleStream().reduce(8, (a, b) -> a * b));
    try (Source source = Sources.openFile(file.toFile());
        MatFile mat =
            Mat5.newReader(source)
                .setEntryFilter(header -> header.getName().equals(name))
                .readMat()) {
      Matrix matrix = mat.getMatrix(name);
      Path converted =
          Matrices.convert(
              matrix.getNumElements(),
              matrix::getDouble,
              matrix.isComplex() ? matrix::getImaginaryDouble : null,
              options);
      Region region =
          Matrices.region(
              converted, 0, Matrices.converted(matrix.isComplex()), shape, true, options);
      return new Capture(List.of(region), Metadata.of("MAT v5, variable " + name, 0), List.of());
    }
  }
}
