package io.locsme.job;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The seeds of {@link RecordFuzz} and all that it has found, without Jazzer's instrumentation. */
class AnyInputTest {
  private static final Path FOUND = Path.of("src/test/resources/io/locsme/job/RecordFuzzInputs");
  private static final String TYPED_SOUND =
      """
      {"config": {"sector": {"azimuth": [-5, 5.5e0]}}, "index": "12", "time_ns": -1, "end": false,
       "sample_rate_hz": 8e3, "request_id": "\\u00e9", "samples": [[1, -0.5], [1e-3, 2]]}
      """;

  private static Stream<byte[]> found(String target, byte[]... seeds) throws IOException {
    List<byte[]> inputs = new ArrayList<>(List.of(seeds));
    if (Files.isDirectory(FOUND.resolve(target))) {
      try (Stream<Path> files = Files.list(FOUND.resolve(target))) {
        for (Path file : files.sorted().toList()) {
          inputs.add(Files.readAllBytes(file));
        }
      }
    }
    return inputs.stream();
  }

  static Stream<byte[]> records() throws IOException {
    return found(
        "record",
        Frozen.bytes("snapshots.pb"),
        Frozen.bytes("snapshots.json"),
        Frozen.bytes("../job-v2/request.pb"),
        TYPED_SOUND.getBytes(UTF_8));
  }

  static Stream<byte[]> configurations() throws IOException {
    return found("configuration", Frozen.bytes("array.yaml"), Blocks.CONFIG.getBytes(UTF_8));
  }

  static Stream<byte[]> traffics() throws IOException {
    Random random = new Random(1);
    byte[][] seeds = new byte[100][];
    for (int i = 0; i < seeds.length; i++) {
      seeds[i] = new byte[random.nextInt(300)];
      random.nextBytes(seeds[i]);
    }
    return found("traffic", seeds);
  }

  @ParameterizedTest
  @MethodSource("records")
  void aRecordIsWholeOrRefused(byte[] value) {
    AnyInput.record(value);
  }

  @ParameterizedTest
  @MethodSource("configurations")
  void aConfigurationIsStableOrRefused(byte[] text) {
    AnyInput.configuration(text);
  }

  @Test
  void noTrafficWedgesAnArrayOrTellsWhetherItIsBehind() throws Exception {
    for (byte[] moves : traffics().toList()) {
      try (Harness job = new Harness();
          Harness behind = Harness.hurried()) {
        AnyInput.traffic(job, moves);
        AnyInput.traffic(behind, moves);
        assertThat(behind.beams("a")).isEqualTo(job.beams("a"));
        assertThat(behind.rejects()).containsExactlyInAnyOrderElementsOf(job.rejects());
      }
    }
  }
}
