package io.locsme.capture;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import java.util.function.IntUnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class Unsigned24Test {
  @TempDir Path folder;

  /** It starts with a long silence. */
  private Capture open(String datatype, double size, IntUnaryOperator stored) throws IOException {
    Random random = new Random(1);
    ByteBuffer bytes = ByteBuffer.allocate(4 * 80_000).order(ByteOrder.LITTLE_ENDIAN);
    while (bytes.hasRemaining()) {
      double value = bytes.position() < 100_000 ? 0 : size * random.nextGaussian();
      bytes.putInt(stored.applyAsInt((int) Math.max(-8e6, Math.min(8e6, value))));
    }
    return Capture.open(
        Files.write(Files.createTempFile(folder, "take", ".bin"), bytes.array()),
        new ReadOptions(() -> folder, null, null, datatype, 4, null, false));
  }

  private static float[] samples(Capture capture) {
    return capture.read(0, (int) capture.length());
  }

  @ParameterizedTest
  @CsvSource({"ri32, 10", "ri32, 2.5e6", "ci32, 1e4"})
  void theSignsAreRestored(String datatype, double size) throws IOException {
    Capture signed = open(datatype, size, value -> value);
    Capture cut = open(datatype, size, value -> value & 0xFFFFFF);
    assertThat(Arrays.mismatch(samples(cut), samples(signed))).isEqualTo(-1);
    assertThat(cut.warnings()).singleElement().asString().contains("24 bits", "top byte");
    assertThat(signed.warnings()).isEmpty();
  }

  @Test
  void samplesThatArePositiveByRightStayAsTheyAre() throws IOException {
    for (int offset : new int[] {1 << 20, 1 << 23, 15 << 20}) {
      Capture capture = open("ri32", 1e5, value -> value + offset);
      assertThat(capture.warnings()).isEmpty();
      assertThat(samples(capture)[0]).isEqualTo(offset * 0x1p-31f);
    }
  }
}
