package io.locsme.job;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.locsme.array.ArraySpec;
import io.locsme.array.BadInputException;
import io.locsme.beamform.ArrayModel;
import io.locsme.wire.BlockParser;
import io.locsme.wire.Reject;
import io.locsme.wire.Samples;
import io.locsme.wire.v1.BeamBlock;
import io.locsme.wire.v1.SnapshotBlock;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** What must hold whatever the bytes are. */
final class AnyInput {
  private static final int MOVE_BYTES = 3;
  private static final List<String> STREAMS = List.of("s", "", "t", "u", "v", "w");
  private static final List<String> CONFIGS =
      List.of(
          "",
          Blocks.CONFIG,
          Blocks.config(20, 30),
          Blocks.CONFIG.replace("6", "5"),
          "{",
          banded("band_offset_hz: [-100, 0]"),
          banded("band_offset_hz: [0, 200], subbands: 4"),
          banded("subbands: 4"));
  private static final float[] SAMPLES = Blocks.samples(1, 40);

  private AnyInput() {}

  private static String banded(String keys) {
    return Blocks.CONFIG.replace("sector", "sample_rate_hz: 1000, " + keys + ", sector");
  }

  /** It is refused in words, or it is a block whose samples are as many as it says. */
  static void record(byte[] value) {
    SnapshotBlock block;
    try {
      block = BlockParser.parse("a", value);
    } catch (BadInputException e) {
      assertThat(e.getMessage()).isNotBlank().hasSizeLessThan(1000);
      return;
    }
    if (Samples.count(block) > 0) {
      int parts = Samples.isSound(block.getFormat()) ? 1 : 2;
      assertThat(Samples.decode(block.getSamples(), block.getFormat()).length)
          .isEqualTo(Samples.count(block) * block.getChannels() * parts);
    }
    // A block that waits is stored as Protobuf.
    assertThat(BlockParser.parse("a", block.toByteArray())).isEqualTo(block);
  }

  /** It is refused in words, or its compact form, which the state keeps, opens as the same. */
  static void configuration(byte[] text) {
    ArraySpec spec;
    try {
      spec = ArrayModel.parse(new String(text, UTF_8));
    } catch (BadInputException e) {
      assertThat(e.getMessage()).isNotBlank().hasSizeLessThan(1000);
      return;
    }
    ArraySpec again = ArrayModel.parse(spec.text());
    assertThat(again.text()).isEqualTo(spec.text());
    assertThat(again.sector()).usingRecursiveComparison().isEqualTo(spec.sector());
    assertThat(again.tuning()).usingRecursiveComparison().isEqualTo(spec.tuning());
  }

  /**
   * Takes the bytes as blocks, configurations and pauses in any order. No beam may go back on
   * itself, and in the end no state may be left.
   */
  static void traffic(byte[] moves) throws Exception {
    try (Harness job = moves.length % 2 == 0 ? new Harness() : Harness.hurried()) {
      traffic(job, moves);
    }
  }

  static void traffic(Harness job, byte[] moves) throws Exception {
    for (ByteBuffer in = ByteBuffer.wrap(moves); in.remaining() >= MOVE_BYTES; ) {
      move(job, in.get() & 0xFF, in.get() & 0xFF, in.get() & 0xFF);
    }
    job.pass(Harness.EXPIRY.multipliedBy(2));
    job.letFinish();
    assertThat(job.flink.numKeyedStateEntries()).isZero();
    assertThat(job.rejects()).extracting(Reject::code).doesNotContain("internal_error");
    Map<String, Long> next = new HashMap<>();
    for (BeamBlock beam : job.beams("a")) {
      assertThat(beam.getIndex()).isGreaterThanOrEqualTo(next.getOrDefault(beam.getStream(), 0L));
      next.put(
          beam.getStream(), beam.getEnd() ? 0 : beam.getIndex() + beam.getSamples().size() / 8);
    }
    assertThat(next.values()).as("streams without an end").allMatch(index -> index == 0);
  }

  private static void move(Harness job, int flags, int place, int names) throws Exception {
    if (flags >= 0xF0) {
      job.pass(Duration.ofSeconds(place % 40));
      return;
    }
    int from = place % 32;
    SnapshotBlock.Builder block =
        Blocks.plain(SAMPLES, from, from + place / 32)
            .setStream(STREAMS.get(names % 16 % STREAMS.size()))
            .setConfig(CONFIGS.get(names / 16 % CONFIGS.size()))
            .setEnd((flags & 3) == 3)
            .setRequestId((flags & 12) == 12 ? "r" : "");
    job.send("a", ((flags & 48) == 48 ? block.clearIndex() : block).build());
  }
}
