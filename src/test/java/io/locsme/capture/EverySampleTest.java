package io.locsme.capture;

import static io.locsme.capture.Fixtures.joined;
import static io.locsme.capture.Fixtures.wavHeader;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Every sample is read, or the user is told. */
class EverySampleTest {
  private static final byte[] LIST = "LIST\4\0\0\0INFO".getBytes(ISO_8859_1);
  private static final byte[] SAMPLES = new byte[6000];

  static {
    new Random(1).nextBytes(SAMPLES);
  }

  @TempDir Path folder;
  private Fixtures files;

  @BeforeEach
  void start() {
    files = new Fixtures(folder);
  }

  @ParameterizedTest
  @CsvSource({
    "6000, false",
    "0, true",
    "1500, true",
    "5994, true",
    "9000, true",
    "0xFFFFFFFF, false",
    "0x7FFFF000, false",
    "0x7FFFFFFF, false",
    "0x80000000, false"
  })
  void aWavIsReadToItsLastSampleWhateverItsHeaderClaims(String claimed, boolean warns)
      throws IOException {
    for (byte[] after : List.of(new byte[0], LIST)) {
      Capture capture =
          files.open(files.write("a.wav", joined(wavHeader(Long.decode(claimed)), SAMPLES, after)));
      assertThat(capture.length()).isEqualTo(1000);
      assertThat(capture.warnings()).hasSize(warns ? 1 : 0);
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "own \2\0\0\0ab",
        "LIST\77\0\0\0cut",
        "ID3\3\0\0\0\0\0\0abcdefgh",
        "odd \1\0\0\0a"
      })
  void whatFollowsTheSamplesIsNone(String after) throws IOException {
    Capture capture =
        files.open(
            files.write("a.wav", joined(wavHeader(6000), SAMPLES, after.getBytes(ISO_8859_1))));
    assertThat(capture.length()).isEqualTo(1000);
    assertThat(capture.warnings()).isEmpty();
  }

  /** The files are sparse. */
  @ParameterizedTest
  @ValueSource(longs = {6_000_000_000L % (1L << 32), 0xFFFFFFFFL, 0x7FFFF000L})
  void aWavOverFourGigabytesIsReadWhole(long claimed) throws IOException {
    Path file = files.write("a.wav", wavHeader(claimed));
    try (RandomAccessFile out = new RandomAccessFile(file.toFile(), "rw")) {
      out.seek(44 + 6_000_000_000L - 6);
      out.write(joined(new byte[] {0, 64, 0, 32, 0, 16}, LIST));
    }
    Capture capture = files.open(file);
    assertThat(capture.length()).isEqualTo(1_000_000_000);
    assertThat(capture.read(999_999_999, 1)).containsExactly(0.5f, 0.25f, 0.125f);
  }

  @Test
  void whatWasAppendedIsNamed() throws IOException {
    byte[] wav = joined(wavHeader(6000), SAMPLES);
    assertThat(files.open(files.write("a.wav", joined(wav, wav))).warnings())
        .singleElement()
        .asString()
        .contains("second recording of 6044 bytes");
    byte[] npy = Fixtures.npy(1, "<i2", false, "1000, 3", SAMPLES);
    assertThat(files.open(files.write("a.npy", joined(npy, npy))).warnings())
        .singleElement()
        .asString()
        .contains(npy.length + " bytes follow");
    Path sac =
        new SacFile(ByteOrder.BIG_ENDIAN, 0, 0, 0).write(folder.resolve("a.sac"), new float[9]);
    assertThat(
            files
                .open(files.write("a.sac", joined(Files.readAllBytes(sac), new byte[40])))
                .warnings())
        .singleElement()
        .asString()
        .contains("10 more samples");
  }

  private Path sigmf(String name, String global, String segments) throws IOException {
    float[] counting = new float[80];
    for (int i = 0; i < counting.length; i++) {
      counting[i] = i / 2;
    }
    files.write(name + ".sigmf-data", Fixtures.encode(counting, "cf32"));
    return files.write(
        name + ".sigmf-meta",
        "{'global': {'core:datatype': 'cf32_le', 'core:sample_rate': 10%s}, 'captures': [%s]}"
            .formatted(global, segments)
            .replace("START", "'core:sample_start'")
            .replace('\'', '"'));
  }

  @Test
  void eachSegmentHasItsOwnFrequencyTimeAndPhasesAndCalibrationIsLeftOut() throws IOException {
    String segments =
        """
        {START: 0, 'core:frequency': 1e9, 'core:datetime': '2026-01-31T12:00:00Z', 'spatial:calibration': {}},
        {START: 5, 'core:frequency': 1e9, 'spatial:phase_offset': %d},
        {START: 10, 'spatial:calibration': {'caltype': 'tone'}},
        {START: 20, 'core:frequency': 6e8, 'core:global_index': 120},
        {START: 30, 'core:datetime': '2026-01-31T13:00:00Z', 'spatial:phase_offset': -%<d}
        """;
    Capture capture =
        Capture.ofChannels(
            List.of(
                files.open(sigmf("a", "", segments.formatted(1))),
                files.open(sigmf("b", "", segments.formatted(70)))),
            ReadOptions.of(() -> folder, null));
    assertThat(capture.stretches())
        .map(
            s ->
                "%d %.0e %s %s"
                    .formatted(
                        s.first(),
                        s.metadata().frequencyHz(),
                        s.metadata().start(),
                        s.metadata().phasesDeg()))
        .containsExactly(
            "0 1e+09 2026-01-31T12:00:00.500Z [1.0, 70.0]",
            "5 6e+08 2026-01-31T12:00:12Z [0.0, 0.0]",
            "15 6e+08 2026-01-31T13:00:00Z [-1.0, -70.0]");
    assertThat(capture.length()).isEqualTo(25);
    assertThat(capture.read(4, 2)).containsExactly(9, 9, 9, 9, 20, 20, 20, 20);
    assertThat(capture.warnings())
        .hasSize(2)
        .anyMatch(w -> w.contains("100 samples were lost"))
        .anyMatch(w -> w.contains("2 of its 5"));
  }

  @Test
  void segmentsMayCountFromAnEarlierFileButNotBackward() throws IOException {
    assertThat(
            files
                .open(sigmf("a", ", 'core:offset': 500", "{START: 500}, {START: 510}"))
                .stretches())
        .map(Capture.Stretch::length)
        .containsExactly(10L, 30L);
    assertThat(files.open(sigmf("a", "", "{START: 0}, {START: 50}")).warnings())
        .singleElement()
        .asString()
        .contains("cut off");
    files.assertRefuses(sigmf("a", "", "{START: 9}, {START: 5}"), "out of order");
    files.assertRefuses(sigmf("a", "", "{'spatial:calibration': {}}"), "holds no data");
  }

  @Test
  void aBeamKeepsAJumpInTimeAndARateUnderOneHertz() throws IOException {
    BeamFile beam = new BeamFile(folder.resolve("beam"), false, 0.25, Duration.ZERO, "");
    for (int block = 0; block < 3; block++) {
      beam.add(
          2L * block,
          ByteBuffer.allocate(16),
          Instant.ofEpochSecond(block < 2 ? 8 * block : 100),
          0);
    }
    beam.flush();
    JsonNode meta = new ObjectMapper().readTree(folder.resolve("beam.sigmf-meta").toFile());
    assertThat(meta.get("global").has("core:sample_rate")).isFalse();
    Capture read = files.open(folder.resolve("beam.sigmf-meta"));
    assertThat(read.metadata().sampleRateHz()).isEqualTo(0.25);
    assertThat(read.stretches())
        .map(s -> s.metadata().start().getEpochSecond())
        .containsExactly(0L, 100L);
  }
}
