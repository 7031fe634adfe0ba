package io.locsme.capture;

import static java.nio.ByteOrder.BIG_ENDIAN;
import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.locsme.array.BadInputException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SacTest {
  @TempDir Path folder;

  private static double pressure(double seconds) {
    return 50 + Math.sin(2 * Math.PI * 13 * seconds);
  }

  private Capture station(String name, SacFile header) throws IOException {
    float[] samples = new float[70_000];
    IntStream.range(0, samples.length)
        .forEach(t -> samples[t] = (float) pressure(header.begin() + t / 100.0));
    return new Fixtures(folder).open(header.write(folder.resolve(name), samples));
  }

  @Test
  void stationsAreAlignedByTheirStartsToAFractionOfASample() throws IOException {
    Capture joined =
        Capture.ofChannels(
            List.of(
                station("a.SAC", new SacFile(LITTLE_ENDIAN, 39.4727, -110.7409, 0)),
                station("b.BDF", new SacFile(BIG_ENDIAN, 39.4738, -110.7405, 0.5)),
                station("c.sac", new SacFile(LITTLE_ENDIAN, 39.4729, -110.7391, 0.0037))),
            ReadOptions.of(() -> folder, null));
    assertThat(joined.metadata().sampleRateHz()).isEqualTo(100);
    assertThat(joined.metadata().start()).hasToString("2020-02-01T03:04:06.100Z");
    assertThat(joined.metadata().coordinates().get(1)).containsExactly(39.4738, -110.7405, 0);
    assertThat(joined.length()).isEqualTo(69_950);
    float[] samples = Fixtures.all(joined);
    for (int i = 0; i < samples.length - 3 * 16; i++) {
      int snapshot = i / 3;
      assertThat((double) samples[i]).isCloseTo(pressure(0.5 + snapshot / 100.0), within(1e-3));
    }
  }

  @Test
  void missingPlacesAndTimesThatDoNotMeetAreNamed() throws IOException {
    Capture first = station("a.sac", new SacFile(BIG_ENDIAN, 10, 10, 0));
    Capture nowhere = station("b.sac", new SacFile(BIG_ENDIAN, SacFile.UNDEFINED, 10, 0));
    Capture joined =
        Capture.ofChannels(List.of(first, nowhere), ReadOptions.of(() -> folder, null));
    assertThat(joined.metadata().hasGeometry()).isFalse();
    assertThat(joined.warnings()).singleElement().asString().contains("STLA");
    Capture later = station("c.sac", new SacFile(BIG_ENDIAN, 10, 10, 86_400));
    assertThatThrownBy(
            () -> Capture.ofChannels(List.of(first, later), ReadOptions.of(() -> folder, null)))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("a.sac ends before");
  }

  @Test
  void damagedFilesAreNamed() throws IOException {
    Fixtures files = new Fixtures(folder);
    byte[] whole =
        Files.readAllBytes(
            new SacFile(LITTLE_ENDIAN, 0, 0, 0).write(folder.resolve("a.sac"), new float[100]));
    assertThat(files.open(files.write("cut.sac", Arrays.copyOf(whole, 700))).warnings())
        .singleElement()
        .asString()
        .contains("17 of 100");
    files.assertRefuses(files.write("text.sac", "0.01 ".repeat(200)), "alphanumeric");
    whole[420] = 0;
    files.assertRefuses(files.write("uneven.sac", whole), "evenly sampled");
  }
}
