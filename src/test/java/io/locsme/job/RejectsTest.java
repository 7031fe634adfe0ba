package io.locsme.job;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import io.locsme.array.ArraySpec;
import io.locsme.wire.Limits;
import io.locsme.wire.Reject;
import io.locsme.wire.v1.SampleFormat;
import io.locsme.wire.v1.SnapshotBlock;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class RejectsTest {
  private static final float[] SAMPLES = Blocks.samples(3, 600);
  private static final float[] BEAM = Blocks.expectedBeam(Blocks.CONFIG, SAMPLES);
  private static final byte[] KEY = "a".getBytes(UTF_8);

  private static Arguments bad(SnapshotBlock.Builder block, String code, String reason) {
    return Arguments.of(KEY, block.build().toByteArray(), code, reason);
  }

  private static Arguments bad(String text, String reason) {
    return Arguments.of(KEY, text.getBytes(UTF_8), "bad_record", reason);
  }

  private static SnapshotBlock.Builder next() {
    return Blocks.plain(SAMPLES, 300, 400);
  }

  static Stream<Arguments> badRecords() {
    byte[] good = next().build().toByteArray();
    return Stream.of(
        Arguments.of(null, good, "bad_key", "no key"),
        Arguments.of(new byte[2_000_000], good, "bad_key", "longer than"),
        Arguments.of(new byte[] {-1, -2}, good, "bad_key", "UTF-8"),
        Arguments.of(KEY, null, "bad_record", "tombstone"),
        Arguments.of(KEY, Arrays.copyOf(good, 100), "bad_record", "cut off"),
        Arguments.of(KEY, new byte[Limits.RECORD_BYTES + 1], "bad_record", "larger than"),
        bad("", "no samples"),
        bad("hello world", "not a SnapshotBlock"),
        bad("{\"samples\": [[1, 2], [3]]}", "equally long"),
        bad("{\"sample\": []}", "did you mean 'samples'"),
        bad("{\"samples\": " + "[".repeat(100_000), "not valid JSON"),
        bad(next().setArrayId("b"), "bad_record", "differs"),
        bad(next().setChannels(7), "bad_record", "whole snapshots"),
        bad(next().setChannels(-1), "bad_record", "channels must be"),
        bad(next().setFormatValue(9), "bad_record", "format is unknown"),
        bad(next().setIndex(-1), "bad_record", "index"),
        bad(next().setSampleRateHz(Double.NaN), "bad_record", "finite"),
        bad(
            next().setChannels(1).setSamples(ByteString.copyFrom(new byte[8 * 65_537])),
            "bad_record",
            "smaller blocks"),
        bad(next().setChannels(4), "wrong_shape", "4 channels"),
        bad(next().setFormat(SampleFormat.RF32), "wrong_shape", "complex and real"),
        bad(next().setConfig("geometry: " + "x".repeat(2_000_000)), "bad_config", "at most"),
        bad(next().setConfig(Blocks.CONFIG.replace("6", "100000")), "bad_config", "2 to 256"),
        bad(
            next().setConfig(Blocks.CONFIG.replace("]}}", "]}, algorithm: magic}")),
            "bad_config",
            "unknown algorithm"),
        bad(
            SnapshotBlock.newBuilder().setConfig(Blocks.CONFIG.replace("wavelengths", "meters")),
            "bad_config",
            "frequency_hz"),
        bad(
            SnapshotBlock.newBuilder().setConfig(Blocks.CONFIG.replace("0.5", "1e300")),
            "bad_config",
            "wavelengths across"));
  }

  @ParameterizedTest(name = "{2}: {3}")
  @MethodSource("badRecords")
  void aBadRecordIsRejectedAndItsOwnArrayCarriesOn(
      byte[] key, byte[] value, String code, String reason) throws Exception {
    try (Harness job = new Harness()) {
      job.send("a", Blocks.block(SAMPLES, 0, 300));
      job.send(key, value);
      job.send("a", Blocks.block(SAMPLES, 300, 600));
      assertThat(job.rejects())
          .singleElement()
          .extracting(Reject::topic, Reject::partition, Reject::offset, Reject::code)
          .containsExactly("in", 3, 1L, code);
      assertThat(job.rejects().get(0).reason()).contains(reason).hasSizeLessThan(1001);
      assertThat(job.beam("a")).isEqualTo(BEAM);
    }
  }

  @Test
  void anUnknownArrayIsRejectedAfterTheWaitAndMayBeConfiguredLater() throws Exception {
    try (Harness job = new Harness()) {
      job.send(
          "a",
          List.of(Blocks.plain(SAMPLES, 0, 100).build(), Blocks.plain(SAMPLES, 100, 200).build()));
      job.pass(Harness.GAP_TIMEOUT);
      assertThat(job.rejects())
          .extracting(Reject::code)
          .containsExactly("unknown_array", "unknown_array");
      job.send(
          "a",
          List.of(
              SnapshotBlock.newBuilder().setConfig(Blocks.CONFIG).build(),
              Blocks.block(SAMPLES, 200, 600)));
      assertThat(job.beam("a"))
          .isEqualTo(Blocks.expectedBeam(Blocks.CONFIG, Blocks.slice(SAMPLES, 200, 600)));
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4, 5, 6})
  void mutatedRecordsYieldRejectsOrBeamsButNeverAFault(int seed) throws Exception {
    Random random = new Random(seed);
    byte[] json =
        ("{\"stream\":\"j\",\"index\":2,\"samples\":[[[1,2],[3,4],[5,6],[7,8],[9,1],[2,3]]],\"config\":"
                + ArraySpec.parse(Blocks.CONFIG).text()
                + "}")
            .getBytes(UTF_8);
    try (Harness job = new Harness()) {
      for (SnapshotBlock block : Blocks.split(SAMPLES, 2)) {
        job.send("sound", block);
        for (int copy = 0; copy < 6; copy++) {
          byte[] bytes =
              copy == 0
                  ? json.clone()
                  : block.toBuilder()
                      .setConfig(copy == 1 ? Blocks.CONFIG : "")
                      .build()
                      .toByteArray();
          for (int flips = random.nextInt(4); flips > 0; flips--) {
            bytes[random.nextInt(random.nextBoolean() ? 12 : bytes.length)] ^=
                (byte) (1 << random.nextInt(8));
          }
          job.send(
              ("fuzz" + copy % 3).getBytes(UTF_8),
              random.nextInt(8) == 0 ? Arrays.copyOf(bytes, random.nextInt(bytes.length)) : bytes);
        }
        job.pass(Duration.ofSeconds(random.nextInt(3)));
      }
      job.pass(Harness.EXPIRY.plusDays(1));
      assertThat(job.rejects())
          .isNotEmpty()
          .noneMatch(
              reject ->
                  reject.code().equals("internal_error") || reject.reason().contains("Exception"));
      assertThat(job.beam("sound")).isEqualTo(BEAM);
      assertThat(job.flink.numKeyedStateEntries()).isZero();
    }
  }
}
