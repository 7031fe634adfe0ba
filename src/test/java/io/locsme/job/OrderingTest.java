package io.locsme.job;

import static org.assertj.core.api.Assertions.assertThat;

import io.locsme.beamform.Warning;
import io.locsme.wire.Limits;
import io.locsme.wire.Reject;
import io.locsme.wire.Status;
import io.locsme.wire.v1.BeamBlock;
import io.locsme.wire.v1.SnapshotBlock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.flink.runtime.state.hashmap.HashMapStateBackend;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class OrderingTest {
  private static final int LENGTH = 3000;
  private static final float[] SAMPLES = Blocks.samples(2, LENGTH);
  private static final float[] BEAM = Blocks.expectedBeam(Blocks.CONFIG, SAMPLES);

  private Harness job;

  @BeforeEach
  void open() throws Exception {
    job = new Harness();
  }

  @AfterEach
  void close() throws Exception {
    job.close();
  }

  static IntStream seeds() {
    return IntStream.range(0, 40);
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void shuffledRepeatedAndResplitBlocksGiveTheSameBeam(int seed) throws Exception {
    Random random = new Random(seed);
    List<SnapshotBlock> blocks = new ArrayList<>();
    for (int copy = 0; copy <= seed % 3; copy++) {
      for (int from = 0, to; from < LENGTH; from = to) {
        to = Math.min(LENGTH, from + 1 + random.nextInt(400));
        blocks.addAll(Collections.nCopies(1 + random.nextInt(2), Blocks.block(SAMPLES, from, to)));
      }
    }
    Collections.shuffle(blocks, random);
    job.send("a", blocks);
    assertThat(job.beam("a")).isEqualTo(BEAM);
    assertThat(job.rejects()).isEmpty();
    assertThat(job.statuses()).filteredOn(Status::end).hasSize(1);
    assertThat(job.lastStatus().end()).isTrue();
  }

  @Test
  void gapsAreDeclaredAfterOneTimeoutAndALateBlockIsRejected() throws Exception {
    List<SnapshotBlock> blocks = Blocks.split(SAMPLES, 500);
    job.send("a", List.of(blocks.get(0), blocks.get(2), blocks.get(4)));
    job.pass(Harness.GAP_TIMEOUT.minusMillis(1));
    assertThat(job.beams("a")).hasSize(1);
    job.pass(Duration.ofMillis(1));
    assertThat(job.beams("a")).extracting(BeamBlock::getIndex).containsExactly(0L, 1000L, 2000L);
    job.send("a", List.of(blocks.get(1), blocks.get(5)));
    assertThat(job.rejects()).extracting(Reject::code).containsExactly("too_late");
    assertThat(job.lastStatus())
        .extracting(Status::snapshots, one -> one.counts().missingSnapshots(), Status::end)
        .containsExactly(2000L, 1000L, true);
    assertThat(job.lastStatus().warnings()).extracting(Warning::code).contains("gap");
  }

  @Test
  void theEndOfBoundedInputFlushesWhatWaits() throws Exception {
    job.send("a", List.of(Blocks.block(SAMPLES, 0, 100), Blocks.block(SAMPLES, 2900, LENGTH)));
    job.flink.processWatermark(Long.MAX_VALUE);
    assertThat(job.lastStatus())
        .extracting(Status::snapshots, Status::end)
        .containsExactly(200L, true);
  }

  @Test
  void noGapIsDeclaredUntilTheInputHasCaughtUp() throws Exception {
    List<SnapshotBlock> blocks = Blocks.split(SAMPLES, 500);
    SnapshotBlock slow = blocks.remove(1);
    job.send("a", blocks);
    job.passInBacklog(Duration.ofDays(30));
    job.send("a", slow);
    assertThat(job.beam("a")).isEqualTo(BEAM);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4})
  void manyPagesOfWaitingBlocksSurviveAnyOrderAndARestore(int seed) throws Exception {
    List<SnapshotBlock> blocks = Blocks.split(SAMPLES, 1);
    SnapshotBlock first = blocks.remove(0);
    blocks.addAll(Blocks.split(SAMPLES, seed).subList(1, 700));
    Collections.shuffle(blocks.subList(1000 * (seed % 2), blocks.size()), new Random(seed));
    job.send("a", blocks);
    try (Harness after =
        new Harness(
            ArrayDefaults.NONE, new HashMapStateBackend(), job.flink.snapshot(1, 1), 2000)) {
      after.send("a", first);
      assertThat(after.beam("a")).isEqualTo(BEAM);
      after.pass(Harness.EXPIRY.plusDays(1));
      assertThat(after.flink.numKeyedStateEntries()).isZero();
    }
  }

  @Test
  void aBacklogOfManyStreamsClosesNoneWhoseRestIsStillToCome() throws Exception {
    for (int half : List.of(0, 1)) {
      for (int stream = 0; stream < 12; stream++) {
        job.send(
            "a",
            Blocks.block(SAMPLES, half * 100, half * 100 + 100).toBuilder()
                .setStream("s" + stream)
                .setEnd(half == 1)
                .build());
      }
      job.passInBacklog(Duration.ofHours(1));
    }
    assertThat(job.statuses())
        .filteredOn(Status::end)
        .hasSize(12)
        .extracting(Status::snapshots)
        .containsOnly(200L);
  }

  @Test
  void evenABacklogOpensOnlySoManyStreams() throws Exception {
    for (int stream = 0; stream < Limits.OPEN_STREAMS_IN_BACKLOG + 2; stream++) {
      job.send(
          "a",
          Blocks.block(SAMPLES, 10, 20).toBuilder()
              .setStream("s" + stream)
              .setConfig(Blocks.CONFIG)
              .build());
    }
    assertThat(job.statuses())
        .filteredOn(Status::end)
        .extracting(Status::stream)
        .containsExactly("s0", "s1");
  }

  @Test
  void twoReplaysToOneIdMayInterleave() throws Exception {
    for (SnapshotBlock block : Blocks.split(SAMPLES, 400)) {
      job.send("a", List.of(block, block.toBuilder().setStream("again").build()));
    }
    assertThat(
            job.beams("a").stream().collect(Collectors.groupingBy(BeamBlock::getStream)).values())
        .hasSize(2)
        .allSatisfy(beams -> assertThat(Blocks.joined(beams)).isEqualTo(BEAM));
  }

  @Test
  void aProducerThatRestartsKeepsItsConfigurationAndBoundedState() throws Exception {
    job.send("a", Blocks.block(SAMPLES, 0, 100));
    for (int boot = 0; boot < 10; boot++) {
      job.send("a", Blocks.plain(SAMPLES, 0, 100).setStream("boot" + boot).build());
    }
    assertThat(job.beams("a"))
        .filteredOn(beam -> !beam.getEnd())
        .hasSize(11)
        .extracting(BeamBlock::getSamples)
        .containsOnly(job.beams("a").get(0).getSamples());
    job.pass(Harness.GAP_TIMEOUT);
    assertThat(job.statuses()).filteredOn(Status::end).hasSize(11 - Limits.OPEN_STREAMS);
  }

  @Test
  void aRestartUnderTheOldStreamNameIsPointedOut() throws Exception {
    job.send("a", List.of(Blocks.block(SAMPLES, 0, 100), Blocks.block(SAMPLES, 0, 50)));
    assertThat(job.lastStatus().warnings())
        .extracting(Warning::message)
        .anyMatch(message -> message.contains("new stream"));
  }
}
