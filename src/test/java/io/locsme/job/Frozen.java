package io.locsme.job;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.google.protobuf.ByteString;
import io.locsme.wire.Samples;
import io.locsme.wire.v1.SampleFormat;
import io.locsme.wire.v1.SnapshotBlock;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * What format version 1 wrote, kept as files that are never made again. Each array has one
 * algorithm, and was saved with its first block filtered and its third waiting for the second.
 */
final class Frozen {
  static final Path FOLDER = Path.of("src/test/resources/frozen/v1");
  static final String PREFIX = "frozen";
  static final int SAVED_BLOCKS = 2;

  private Frozen() {}

  static byte[] bytes(String name) {
    try {
      return Files.readAllBytes(FOLDER.resolve(name));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static float[] floats(String name) {
    return Samples.decode(ByteString.copyFrom(bytes(name)), SampleFormat.CF32);
  }

  /** Each array's blocks, in the order of sending. */
  static Map<String, List<SnapshotBlock>> streams() {
    Map<String, String> configs = new TreeMap<>();
    for (String name :
        List.of(
            "locsme-sg",
            "reconstruct",
            "locsme",
            "locsme-sg-paper",
            "smi",
            "sg",
            "worst-case",
            "das")) {
      configs.put(name, Blocks.CONFIG.replace("]}}", "]}, algorithm: " + name + "}"));
    }
    configs.put(
        "sound",
        "{geometry: {line: {sensors: 2, spacing: 0.04}, unit: meters}, sector: {azimuth: [5, 15]},"
            + " sample_rate_hz: 8000, frame: 64}");
    float[] samples = floats("samples.cf32");
    Map<String, List<SnapshotBlock>> streams = new TreeMap<>();
    configs.forEach(
        (id, config) ->
            streams.put(
                id,
                Stream.of(
                        Blocks.plain(samples, 0, 301).setConfig(config),
                        Blocks.plain(samples, 400, 410),
                        Blocks.plain(samples, 301, 400),
                        Blocks.plain(samples, 410, 500).setEnd(true))
                    .map(
                        block ->
                            id.equals("sound")
                                ? block
                                    .setFormat(SampleFormat.RF32)
                                    .setChannels(2)
                                    .setIndex(6 * block.getIndex())
                                : block)
                    .map(SnapshotBlock.Builder::build)
                    .toList()));
    return streams;
  }

  /**
   * A later release may adapt differently, but must go on from what was learnt rather than afresh.
   */
  static void assertContinues(String id, float[] beam) {
    float[] expected = floats(id + ".beam");
    assertThat(beam).as(id).hasSameSizeAs(expected);
    assertThat(Arrays.copyOf(beam, 2))
        .as(id)
        .containsExactly(Arrays.copyOf(expected, 2), within(1e-3f));
    double error =
        IntStream.range(0, beam.length).mapToDouble(i -> Math.pow(beam[i] - expected[i], 2)).sum();
    assertThat(error)
        .as(id)
        .isLessThan(
            0.01
                * IntStream.range(0, beam.length)
                    .mapToDouble(i -> expected[i] * expected[i])
                    .sum());
  }
}
