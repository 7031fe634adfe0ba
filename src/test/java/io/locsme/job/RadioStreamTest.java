package io.locsme.job;

import static io.locsme.job.RadioStream.blocks;
import static io.locsme.job.RadioStream.named;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.within;

import io.locsme.beamform.Air;
import io.locsme.wire.Status;
import io.locsme.wire.v1.BeamBlock;
import io.locsme.wire.v1.SnapshotBlock;
import java.util.ArrayList;
import java.util.List;
import org.apache.flink.runtime.checkpoint.OperatorSubtaskState;
import org.apache.flink.runtime.state.hashmap.HashMapStateBackend;
import org.junit.jupiter.api.Test;

/** Channels and sub-bands in the keyed function. */
class RadioStreamTest {
  private static final int DECIMATION = 32;

  /** Each stretch of snapshots that these blocks cover without a break, as its two ends. */
  private static List<Long> stretches(List<BeamBlock> blocks) {
    List<Long> ends = new ArrayList<>();
    for (BeamBlock block : blocks) {
      if (!ends.remove((Long) block.getIndex())) {
        ends.add(block.getIndex());
      }
      ends.add(
          block.getIndex() + block.getSamples().size() / 8L * Math.max(1, block.getDecimation()));
    }
    return ends;
  }

  @Test
  void aRestoreInMidStreamGivesTheLibrarysBeamsWithTheirRatesAndFrequencies() throws Exception {
    List<BeamBlock> beams = new ArrayList<>();
    OperatorSubtaskState saved;
    try (Harness job = new Harness()) {
      job.send("a", blocks(0, 50_001, 7001));
      saved = job.flink.snapshot(1, 1);
      beams.addAll(job.beams("a"));
    }
    try (Harness job = new Harness(ArrayDefaults.NONE, new HashMapStateBackend(), saved, 2000)) {
      job.send("a", blocks(50_001, Air.LENGTH, 333));
      beams.addAll(job.beams("a"));
      assertThat(job.lastStatus().details().sources())
          .filteredOn(Status.Source::wanted)
          .anySatisfy(source -> assertThat(source.frequencyHz()).isCloseTo(433.909e6, within(1e3)));
    }
    RadioStream.assertUndisturbed(beams);
    assertThat(named(beams, "a"))
        .extracting(BeamBlock::getSampleRateHz, BeamBlock::getFrequencyHz, BeamBlock::getDecimation)
        .containsOnly(tuple(7500.0, 433.895e6, DECIMATION));
    assertThat(stretches(named(beams, "a"))).containsExactly(0L, (long) Air.LENGTH);
    assertThat(stretches(named(beams, "whole"))).containsExactly(0L, (long) Air.LENGTH);
  }

  @Test
  void afterAGapAChannelHasTheSamePhaseAndKeepsItsNull() throws Exception {
    try (Harness job = new Harness()) {
      job.send("a", blocks(0, 60_001, 5000));
      job.send(
          "a", SnapshotBlock.newBuilder().setStream("s").setIndex(60_001).setLost(10_000).build());
      job.send("a", blocks(70_001, Air.LENGTH, 5000));
      List<BeamBlock> channel = named(job.beams("a"), "a");
      assertThat(stretches(channel)).containsExactly(0L, 60_032L, 70_016L, (long) Air.LENGTH);
      assertThat(stretches(named(job.beams("a"), "whole")))
          .containsExactly(0L, 60_001L, 70_001L, (long) Air.LENGTH);
      float[] beam = Blocks.joined(channel);
      float[] unbroken = RadioStream.expected("a");
      double error = 0;
      double energy = 0;
      for (int i = 2 * (70_016 / DECIMATION + 50); i < unbroken.length; i++) {
        error += Math.pow(beam[i - unbroken.length + beam.length] - unbroken[i], 2);
        energy += Math.pow(unbroken[i], 2);
      }
      assertThat(error).isLessThan(1e-3 * energy);
    }
  }

  @Test
  void configureMovesAChannelAndTheOtherBeamsDoNotChangeByABit() throws Exception {
    try (Harness job = new Harness()) {
      job.send("a", blocks(0, 60_001, 5000));
      job.send(
          "a",
          SnapshotBlock.newBuilder().setConfig(RadioStream.config(6)).setRequestId("r").build());
      job.send("a", blocks(60_001, Air.LENGTH, 5000));
      for (String beam : List.of("a", "whole")) {
        assertThat(Blocks.joined(named(job.beams("a"), beam)))
            .isEqualTo(RadioStream.expected(beam));
      }
      List<BeamBlock> moved = named(job.beams("a"), "b");
      assertThat(stretches(moved)).containsExactly(0L, (long) Air.LENGTH);
      assertThat(moved)
          .allSatisfy(
              block ->
                  assertThat(block.getFrequencyHz())
                      .isEqualTo(block.getIndex() < 60_001 ? 433.965e6 : 433.979e6));
      assertThat(job.rejects()).isEmpty();
    }
  }

  @Test
  void aChannelOutsideTheRecordingIsRefusedAndTheOldOnesStay() throws Exception {
    try (Harness job = new Harness()) {
      job.send("a", blocks(0, 60_001, 5000));
      job.send(
          "a",
          SnapshotBlock.newBuilder()
              .setConfig(RadioStream.CONFIG.replace("[4339", "[4329"))
              .setRequestId("r")
              .build());
      job.send("a", blocks(60_001, Air.LENGTH, 5000));
      assertThat(job.rejects())
          .singleElement()
          .satisfies(
              reject ->
                  assertThat(reject.reason())
                      .contains("beams.b.band_hz", "433.88 MHz to 434.12 MHz"));
      RadioStream.assertUndisturbed(job.beams("a"));
    }
  }
}
