package io.locsme.capture;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Locale;
import java.util.Map;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import us.hebi.matlab.mat.format.Mat5;
import us.hebi.matlab.mat.types.Matrix;

class MatrixFormatsTest {
  private static final byte[] DATA = Fixtures.encode(Fixtures.values(false), "cf32");

  @TempDir Path folder;
  private Fixtures files;

  @BeforeEach
  void start() {
    files = new Fixtures(folder);
  }

  @ParameterizedTest
  @CsvSource({"1, <c8, cf32", "2, >c8, cf32_be", "3, <c16, cf64", "1, >c16, cf64_be"})
  void numpyInEitherOrderAndEitherWayRound(int version, String type, String datatype)
      throws IOException {
    for (boolean fortran : new boolean[] {false, true}) {
      files.assertReads(
          files.write(
              "a.npy",
              Fixtures.npy(
                  version,
                  type,
                  fortran,
                  "5, 3",
                  Fixtures.encode(Fixtures.values(fortran), datatype))));
      files.assertReads(
          files.write(
              "b.npy",
              Fixtures.npy(
                  version,
                  type,
                  fortran,
                  "3L, 5L",
                  Fixtures.encode(Fixtures.values(!fortran), datatype))));
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "<c8|3, 3|--sensors-in",
        "<c8|99999999999999999999, 3|cut off or damaged",
        "<c8|1, 2, 2, 2|--sensors-in",
        "<U4|5, 3|dtype",
        "<c8|0, 3|no whole snapshot"
      })
  void numpyFaultsAreNamed(String type, String shape, String reason) throws IOException {
    files.assertRefuses(files.write("a.npy", Fixtures.npy(1, type, false, shape, DATA)), reason);
  }

  /**
   * Written by h5py: chunked and compressed in a group, and turned round as big-endian integers.
   */
  @Test
  void hdf5DataSetsAreChosenByTheirPath() {
    Path file = Path.of("src/test/resources/h5py.h5");
    files.assertRefuses(file, "run/iq (5 × 3)");
    Capture iq = files.open(file, "/run/iq", null);
    assertThat(Fixtures.all(iq)).containsExactly(Fixtures.values(false));
    assertThat(iq.metadata().sampleRateHz()).isEqualTo(2000);
    Capture counts = files.open(file, "counts", null);
    assertThat(counts.read(4, 1)).containsExactly(40, 41, 42);
    assertThat(counts.metadata().sampleRateHz()).isZero();
  }

  /** Written by h5py: 400,000 × 3 ones, in compressed chunks. */
  @Test
  void aLongChunkedDataSetIsReadToItsEnd() {
    Capture capture = files.open(Path.of("src/test/resources/chunked.h5"));
    assertThat(capture.length()).isEqualTo(400_000);
    assertThat(capture.read(399_000, 1000)).containsOnly(1);
  }

  /** Written by PyTables, in Acoular's layout. */
  @Test
  void acoularsTimeDataNeedNoChoice() throws IOException {
    Path file = Path.of("src/test/resources/acoular.h5");
    Capture capture = files.open(file);
    assertThat(capture.read(3, 2)).containsExactly(30, 31, 32, 40, 41, 42);
    assertThat(capture.metadata().sampleRateHz()).isEqualTo(51_200);
    files.assertRefuses(
        files.write("cut.h5", Arrays.copyOf(Files.readAllBytes(file), 900)), "damaged");
  }

  @Test
  void aCutOffLastSnapshotIsDroppedWithAWarning() throws IOException {
    Capture capture =
        files.open(
            files.write(
                "a.npy",
                Fixtures.npy(1, "<c8", false, "5, 3", Arrays.copyOf(DATA, DATA.length - 3))));
    assertThat(capture.length()).isEqualTo(4);
    assertThat(capture.warnings()).singleElement().asString().contains("cut off");
  }

  private Path npz(Map<String, String> shapes) throws IOException {
    Path file = folder.resolve("a.npz");
    try (ZipOutputStream zip = new ZipOutputStream(Files.newOutputStream(file))) {
      for (Map.Entry<String, String> entry : shapes.entrySet()) {
        zip.putNextEntry(new ZipEntry(entry.getKey() + ".npy"));
        zip.write(Fixtures.npy(1, "<c8", false, entry.getValue(), DATA));
      }
    }
    return file;
  }

  @Test
  void anArchiveYieldsItsOneCandidateOrAsks() throws IOException {
    files.assertReads(npz(Map.of("rate", "", "angles", "3,", "other", "2, 4", "x", "5, 3")));
    Path two = npz(Map.of("x", "5, 3", "y", "4, 3"));
    files.assertRefuses(two, "--variable");
    assertThat(files.open(two, "y", null).length()).isEqualTo(4);
  }

  @Test
  void matVersion5() throws IOException {
    Matrix matrix = Mat5.newComplex(5, 3);
    float[] values = Fixtures.values(true);
    for (int i = 0; i < 15; i++) {
      matrix.setDouble(i, values[2 * i]);
      matrix.setImaginaryDouble(i, values[2 * i + 1]);
    }
    Path file = folder.resolve("a.mat");
    Mat5.writeToFile(
        Mat5.newMatFile()
            .addArray("note", Mat5.newString("hi"))
            .addArray("rate", Mat5.newScalar(1))
            .addArray("X", matrix),
        file.toFile());
    files.assertReads(file);
    files.assertRefuses(
        files.write("b.mat", Arrays.copyOf(Files.readAllBytes(file), 150)), "b.mat");
  }

  @Test
  void matVersion73() {
    files.assertReads(Path.of("src/test/resources/complex-v73.mat"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "`%.0f%+.0fi`|`,`",
        "` (%.18e%+.18ej)`|`,`",
        "` (%.3e+%.3ej)`|` `",
        "`\"%.1f %+.1fI\"`|`;`",
        "`%.0f%+.0fj`|`\t`"
      })
  void csvAsMatlabAndNumpyWriteIt(String cell, String delimiter) throws IOException {
    float[] values = Fixtures.values(false);
    StringBuilder text =
        new StringBuilder(
            "\uFEFF# by a script\r\n" + String.join(delimiter, "a", "b", "c") + "\r\n");
    for (int i = 0; i < 15; i++) {
      text.append(String.format(Locale.ROOT, cell, values[2 * i], values[2 * i + 1]))
          .append(i % 3 == 2 ? "\r\n" : delimiter);
    }
    files.assertReads(
        files.write(
            "a.csv", delimiter.equals(";") ? text.toString().replace('.', ',') : text + "\n"));
  }

  @Test
  void csvFaultsNameTheLine() throws IOException {
    files.assertRefuses(files.write("a.csv", "1i,2,3\n4,five,6\n"), "line 2 has 'five'");
    files.assertRefuses(files.write("a.csv", "1,2,3\n4,(5),6\n"), "line 2 has '(5)'");
    files.assertRefuses(files.write("a.csv", "1i,2,3\n#N/A,5,6\n"), "line 2 has '#N/A'");
    files.assertRefuses(files.write("a.csv", "1i,2,3\n4,5\n4,5,6\n"), "line 2 has 2 values");
  }
}
