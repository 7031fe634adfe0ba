package io.locsme.capture;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveOutputStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class StreamFormatsTest {
  @TempDir Path folder;
  private Fixtures files;

  @BeforeEach
  void start() {
    files = new Fixtures(folder);
  }

  private Path sigmf(String name, String datatype, float[] values, String global, String capture)
      throws IOException {
    files.write(name + ".sigmf-data", Fixtures.encode(values, datatype));
    return files.write(
        name + ".sigmf-meta",
        "{'global': {'core:datatype': '%s', %s}, 'captures': [{%s}]}"
            .formatted(datatype, global, capture)
            .replace('\'', '"'));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "cf32_le", "cf32_be", "cf64_le", "cf64_be", "ci32_le", "ci32_be", "ci16_le", "ci16_be",
        "ci8", "cu32_le", "cu16_be", "cu8"
      })
  void sigmfInEveryDatatype(String datatype) throws IOException {
    Capture capture =
        files.open(
            sigmf(
                "a",
                datatype,
                Fixtures.values(false),
                "'core:num_channels': 3, 'core:sample_rate': 2e6",
                "'core:frequency': 1e9, 'core:datetime': '2026-01-31T12:00:00.5Z'"));
    assertThat(Fixtures.all(capture))
        .containsExactly(Fixtures.values(false), within(datatype.contains("u") ? 0.5f : 0));
    assertThat(capture.metadata())
        .extracting(Metadata::sampleRateHz, Metadata::frequencyHz, Metadata::start)
        .containsExactly(2e6, 1e9, Instant.parse("2026-01-31T12:00:00.5Z"));
  }

  @Test
  void aCollectionAndItsArchiveBringTheirGeometry() throws IOException {
    for (int c = 0; c < 3; c++) {
      sigmf(
          "ch" + c,
          "ci16_le",
          Arrays.copyOfRange(Fixtures.values(true), 10 * c, 10 * c + 10),
          "'spatial:channel_index': " + c,
          "'spatial:element_geometry': [{'point': [0, "
              + c
              + ", 0]}], 'spatial:phase_offset': "
              + 10 * c);
    }
    Path collection =
        files.write(
            "all.sigmf-collection",
            "{\"collection\": {\"core:streams\": [{\"name\": \"ch2\"}, [\"ch0\", \"\"], {\"name\":"
                + " \"ch1\"}]}}");
    List<Path> members;
    try (Stream<Path> listed = Files.list(folder)) {
      members = listed.toList();
    }
    Path archive = folder.resolve("all.sigmf");
    try (TarArchiveOutputStream tar = new TarArchiveOutputStream(Files.newOutputStream(archive))) {
      for (Path member : members) {
        tar.putArchiveEntry(new TarArchiveEntry(member, "../inner/" + member.getFileName()));
        Files.copy(member, tar);
        tar.closeArchiveEntry();
      }
    }
    for (Path file : List.of(collection, archive)) {
      files.assertReads(file);
      assertThat(files.open(file).metadata().positions())
          .extracting(point -> point[1])
          .containsExactly(0.0, 1.0, 2.0);
      assertThat(files.open(file).metadata().phasesDeg()).containsExactly(0.0, 10.0, 20.0);
    }
  }

  @Test
  void sigmfFaultsAreNamed() throws IOException {
    files.assertRefuses(
        sigmf("a", "cf32_le", new float[6], "'core:num_channels': 99999999999", ""),
        "99999999999 channels");
    Files.delete(folder.resolve("a.sigmf-data"));
    files.assertRefuses(folder.resolve("a.sigmf-meta"), "a.sigmf-data is missing");
    files.assertRefuses(files.write("b.sigmf-meta", "{"), "not valid JSON");
  }

  @ParameterizedTest
  @CsvSource({
    "RIFF, ru8, false",
    "RIFF, ri16, false",
    "RIFX, ri24_be, false",
    "RIFF, ri32, true",
    "RF64, ri24, true",
    "RIFF, rf32, false",
    "RIFX, rf64_be, true"
  })
  void wavInEveryContainerAndDepth(String container, String datatype, boolean extensible)
      throws IOException {
    int bits = Integer.parseInt(datatype.replaceAll("\\D", ""));
    int coding = datatype.contains("f") ? 3 : 1;
    byte[] data = Fixtures.encode(Fixtures.values(false), datatype);
    ByteBuffer wav =
        ByteBuffer.allocate(500)
            .order(container.equals("RIFX") ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
    wav.put((container + "....WAVE").getBytes(UTF_8));
    wav.put((container.equals("RF64") ? "ds64" : "LIST").getBytes(UTF_8))
        .putInt(27)
        .putLong(0)
        .putLong(data.length)
        .put(new byte[12]);
    wav.put("fmt ".getBytes(UTF_8))
        .putInt(40)
        .putShort((short) (extensible ? 0xFFFE : coding))
        .putShort((short) 3)
        .putInt(8000)
        .putInt(0);
    wav.putShort((short) (3 * bits / 8))
        .putShort((short) bits)
        .putLong(0)
        .putInt(coding)
        .put(new byte[12]);
    wav.put("data".getBytes(UTF_8)).putInt(container.equals("RF64") ? -1 : data.length).put(data);
    Capture capture = files.open(files.write("a.wav", wav.array()));
    float[] read = Fixtures.all(capture);
    assertThat(
            IntStream.range(0, read.length)
                .mapToObj(i -> read[i] * (coding == 3 ? 1 : (float) (1L << (bits - 1)))))
        .containsExactlyElementsOf(
            IntStream.range(0, 30).mapToObj(i -> Fixtures.values(false)[i]).toList());
    assertThat(capture.metadata().sampleRateHz()).isEqualTo(8000);
  }

  @Test
  void rawValuesBetrayAWrongDatatype() throws IOException {
    float[] noise = new float[6000];
    Random random = new Random(1);
    IntStream.range(0, noise.length).forEach(i -> noise[i] = (float) (15 * random.nextGaussian()));
    List<String> types = List.of("cf32", "ci16", "cu8");
    for (String stored : types) {
      Path file = files.write("a.bin", Fixtures.encode(noise, stored));
      assertThat(Fixtures.all(files.open(file, null, stored))).containsExactly(noise, within(1.5f));
      types.stream()
          .filter(type -> !type.equals(stored))
          .forEach(
              type ->
                  assertThatThrownBy(() -> files.open(file, null, type))
                      .hasMessageContainingAll("make no sense", "(" + stored));
    }
  }

  @Test
  void aBeamWithARepeatAndAGapReadsBack() throws IOException {
    for (boolean sound : new boolean[] {false, true}) {
      BeamFile beam = new BeamFile(folder.resolve("beam"), sound, 8000, Duration.ZERO, "test");
      for (long index : new long[] {0, 0, 6}) {
        beam.add(
            index,
            ByteBuffer.wrap(Fixtures.encode(new float[] {1, 2, 3, 4}, "cf32")),
            Instant.EPOCH,
            1e9);
        beam.flush();
      }
      assertThat(Fixtures.all(files.open(BeamFile.paths(folder.resolve("beam"), sound).get(0))))
          .isEqualTo(
              sound
                  ? new float[] {1, 2, 3, 4, 0, 0, 1, 2, 3, 4}
                  : new float[] {1, 2, 3, 4, 1, 2, 3, 4});
    }
    assertThat(
            new ObjectMapper()
                .readTree(folder.resolve("beam.sigmf-meta").toFile())
                .at("/captures/1")
                .toString())
        .contains("\"core:sample_start\":2", "\"core:global_index\":6");
  }
}
