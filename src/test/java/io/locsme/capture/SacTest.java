package io.locsme.capture;

import static java.nio.ByteOrder.BIG_ENDIAN;
import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.locsme.array.BadInputException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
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
      // Near the end, the filter reaches past the last sample.
      double error = snapshot < joined.length() - Timeline.REACH ? 2e-4 : 1e-2;
      assertThat((double) samples[i]).isCloseTo(pressure(0.5 + snapshot / 100.0), within(error));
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
  void threeComponentsOfAStationAreNotThreeSensors() throws IOException {
    List<Capture> parts = new ArrayList<>();
    for (String code : List.of("A.BHE", "A.BHN", "A.BHZ", "B.BHE", "B.BHN", "B.BHZ")) {
      Path file =
          new SacFile(BIG_ENDIAN, code.charAt(0) - 'A', 10, 0)
              .write(folder.resolve(code), new float[100]);
      ByteBuffer named =
          ByteBuffer.wrap(Files.readAllBytes(file))
              .put(440, code.substring(0, 1).getBytes(UTF_8))
              .put(600, code.substring(2).getBytes(UTF_8));
      parts.add(new Fixtures(folder).open(Files.write(file, named.array())));
    }
    Capture joined = Capture.ofChannels(parts, ReadOptions.of(() -> folder, null));
    assertThat(joined.metadata().names()).containsExactly(".A..BHZ", ".B..BHZ");
    assertThat(joined.warnings()).singleElement().asString().contains("components", "--select");
  }

  @Test
  void oneShortFileDoesNotCutTheOthers() throws IOException {
    List<Capture> sac = new ArrayList<>();
    List<Capture> wav = new ArrayList<>();
    Fixtures files = new Fixtures(folder);
    for (int length : new int[] {1000, 400, 1000}) {
      float[] samples = Fixtures.noise(length, sac.size());
      sac.add(
          files.open(
              new SacFile(BIG_ENDIAN, sac.size(), 10, 0)
                  .write(folder.resolve(sac.size() + ".sac"), samples)));
      wav.add(
          files.open(
              files.write(
                  wav.size() + ".npy",
                  Fixtures.npy(
                      1, "<f4", false, length + ", 1", Fixtures.encode(samples, "rf32")))));
    }
    for (List<Capture> parts : List.of(sac, wav)) {
      Capture joined = Capture.ofChannels(parts, ReadOptions.of(() -> folder, null));
      assertThat(joined.length()).isEqualTo(1000);
      assertThat(joined.read(400, 1)[1]).isNaN();
      assertThat(joined.warnings()).singleElement().asString().contains("lacks 600 of 1000");
    }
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
