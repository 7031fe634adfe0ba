package io.locsme.job;

import static org.assertj.core.api.Assertions.assertThat;

import io.locsme.wire.Reject;
import io.locsme.wire.v1.SnapshotBlock;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class DirectJobTest {
  static Stream<List<SnapshotBlock>> streams() {
    float[] samples = Blocks.samples(1, 9000);
    SnapshotBlock last = Blocks.block(samples, 5000, 9000);
    return Stream.of(
        List.of(
            SnapshotBlock.newBuilder().setStream("s").setIndex(0).setLost(100).build(),
            Blocks.plain(samples, 100, 5000).setConfig(Blocks.CONFIG).build(),
            last),
        List.of(
            Blocks.block(samples, 0, 4000),
            Blocks.plain(samples, 4000, 5000).setChannels(5).build(),
            last));
  }

  /** One stream starts with a loss, and the other has a block of the wrong shape. */
  @ParameterizedTest(name = "{index}")
  @MethodSource("streams")
  void itWritesWhatTheKeyedFunctionWrites(List<SnapshotBlock> blocks) throws Exception {
    DirectJob direct = new DirectJob();
    List<DirectJob.Output> outputs =
        blocks.stream().map(block -> direct.process("a", block)).toList();
    try (Harness job = new Harness()) {
      job.send("a", blocks);
      job.pass(Harness.GAP_TIMEOUT.multipliedBy(2));
      assertThat(outputs.stream().flatMap(output -> output.beams().stream()))
          .isNotEmpty()
          .containsExactlyElementsOf(job.beams("a"));
      assertThat(outputs.stream().flatMap(output -> output.statuses().stream()).toList())
          .usingRecursiveComparison()
          .ignoringFields("madeAt")
          .isEqualTo(job.statuses());
      assertThat(outputs.stream().flatMap(output -> output.rejects().stream()).map(Reject::reason))
          .containsExactlyElementsOf(job.rejects().stream().map(Reject::reason).toList());
    }
  }
}
