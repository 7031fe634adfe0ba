package io.locsme.capture;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.locsme.array.BadInputException;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Each kind of HDF5's chunk indexes gives what h5py reads. */
class ChunkIndexTest {
  @TempDir static Path folder;

  @BeforeAll
  static void writeFiles() throws Exception {
    Process python =
        new ProcessBuilder("/usr/bin/python3", "src/test/scripts/chunked.py", folder.toString())
            .redirectErrorStream(true)
            .start();
    String said = new String(python.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    assertThat(python.waitFor()).as(said).isZero();
  }

  private static Capture open(Path file) {
    Integer axis = file.toString().contains("cube") ? 0 : null;
    return Capture.open(file, new ReadOptions(() -> folder, null, null, null, 0, axis, false));
  }

  private static float[] samples(Capture capture) {
    return capture.read(0, (int) capture.length());
  }

  @Test
  void everyIndexGivesWhatH5pyReads() throws IOException {
    try (Stream<Path> all = Files.list(folder)) {
      List<Path> files = all.filter(file -> file.toString().endsWith(".h5")).toList();
      assertThat(files)
          .hasSize(43)
          .allSatisfy(
              file -> {
                Capture read = open(file);
                Capture expected = open(Path.of(file.toString().replace(".h5", ".npy")));
                assertThat(read.channels()).isEqualTo(expected.channels());
                assertThat(Arrays.mismatch(samples(read), samples(expected))).isEqualTo(-1);
                assertThat(String.join("", read.warnings()).contains("never written"))
                    .isEqualTo(file.toString().contains("holes"));
              });
    }
  }

  @ParameterizedTest
  @CsvSource({"virtual, Virtual storage", "scaled, compression", "unwritten, hardly any"})
  void whatCannotBeReadIsRefusedByName(String name, String words) {
    assertThatThrownBy(() -> open(folder.resolve(name + ".hdf5")))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(words);
  }

  /** A changed byte of an index is noticed, unless nothing reads it. */
  @ParameterizedTest
  @ValueSource(strings = {"FAHD", "FADB", "EAHD", "EAIB", "EADB", "EASB"})
  void aDamagedIndexIsNeverMisread(String block) throws IOException {
    Path file = folder.resolve((block.startsWith("F") ? "fixed" : "extensible-rows") + "-lzf.h5");
    float[] whole = samples(open(file));
    byte[] bytes = Files.readAllBytes(file);
    int start = new String(bytes, StandardCharsets.ISO_8859_1).indexOf(block);
    assertThat(start).isPositive();
    Random random = new Random(1);
    for (int trial = 0; trial < 40; trial++) {
      byte[] damaged = bytes.clone();
      damaged[start + random.nextInt(28)] ^= (byte) random.nextInt(1, 256);
      try {
        assertThat(samples(open(Files.write(folder.resolve("damaged.hdf5"), damaged))))
            .isEqualTo(whole);
      } catch (BadInputException e) {
        assertThat(e).hasMessageContaining("damaged");
      }
    }
  }
}
