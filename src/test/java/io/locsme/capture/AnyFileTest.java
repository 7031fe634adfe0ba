package io.locsme.capture;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The seeds of {@link FileFuzz} and all that it has found, whole and with some damage. */
class AnyFileTest {
  @ParameterizedTest
  @ValueSource(strings = {"wav", "npy", "csv", "sac", "sigmf", "raw", "positions", "mseed", "xml"})
  void aFileIsReadOrRefused(String kind, @TempDir Path folder) throws IOException {
    Random random = new Random(1);
    for (byte[] bytes : AnyFile.inputs(kind).toList()) {
      AnyFile.check(kind, bytes, folder);
      for (int trial = 0; trial < 10; trial++) {
        byte[] damaged = Arrays.copyOf(bytes, 1 + random.nextInt(2 * bytes.length));
        damaged[random.nextInt(Math.min(damaged.length, 64))] = (byte) random.nextInt();
        AnyFile.check(kind, damaged, folder);
      }
    }
  }
}
