package io.locsme.job;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.locsme.beamform.Warning;
import io.locsme.wire.Limits;
import io.locsme.wire.Reject;
import io.locsme.wire.Status;
import io.locsme.wire.v1.BeamBlock;
import io.locsme.wire.v1.SnapshotBlock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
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
        .extracting(Status::snapshots, Status::missingSnapshots, Status::end)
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
  void tooManyWaitingBlocksForceAGap() throws Exception {
    float[] samples = Blocks.samples(1, Limits.WAITING_BLOCKS + 10);
    List<SnapshotBlock> blocks = Blocks.split(samples, 1);
    blocks.remove(1);
    job.send("a", blocks);
    assertThat(job.lastStatus())
        .extracting(Status::missingSnapshots, Status::end)
        .containsExactly(1L, true);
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
    assertThat(job.statuses()).filteredOn(Status::end).hasSize(11 - Limits.OPEN_STREAMS);
  }

  @Test
  void aRestartUnderTheOldStreamNameIsPointedOut() throws Exception {
    job.send("a", List.of(Blocks.block(SAMPLES, 0, 100), Blocks.block(SAMPLES, 0, 50)));
    assertThat(job.lastStatus().warnings())
        .extracting(Warning::message)
        .anyMatch(message -> message.contains("new stream"));
  }

  @Test
  void aConfigurationWithoutSamplesServesLaterStreams() throws Exception {
    job.send("a", SnapshotBlock.newBuilder().setIndex(0).setConfig(Blocks.CONFIG).build());
    job.send("a", Blocks.plain(SAMPLES, 0, LENGTH).build());
    assertThat(job.beam("a")).isEqualTo(BEAM);
  }

  @Test
  void samplesWaitForALateConfiguration() throws Exception {
    job.send("a", Blocks.plain(SAMPLES, 0, LENGTH).setEnd(true).build());
    job.send("a", SnapshotBlock.newBuilder().setConfig(Blocks.CONFIG).build());
    assertThat(job.beam("a")).isEqualTo(BEAM);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aNewConfigurationReSteersAtItsPlace(boolean byIndex) throws Exception {
    String other = Blocks.config(45, 55);
    SnapshotBlock.Builder change = SnapshotBlock.newBuilder().setConfig(other);
    if (byIndex) {
      job.send(
          "a",
          List.of(change.setStream("s").setIndex(1000).build(), Blocks.block(SAMPLES, 0, LENGTH)));
    } else {
      job.send(
          "a",
          List.of(
              Blocks.block(SAMPLES, 0, 1000),
              change.build(),
              Blocks.block(SAMPLES, 0, 1000),
              Blocks.block(SAMPLES, 1000, LENGTH)));
    }
    assertThat(job.beam("a"))
        .startsWith(Arrays.copyOf(BEAM, 2000))
        .endsWith(Blocks.expectedBeam(other, Blocks.slice(SAMPLES, 1000, LENGTH)))
        .hasSameSizeAs(BEAM);
    assertThat(job.lastStatus().azimuthDeg()).isCloseTo(50, within(0.5));
  }
}
